// The JSON that the page's scripts read. It is not an interface: --json is.
#pragma once

#include "report/report.h"

bool page_write_data(const Report *report, const Compute *compute, Buffer *out, Error *error);
