// The JSON that the page's scripts read. Unlike --json, it is private and may change.
#pragma once

#include "tool/report/report.h"

bool page_write_data(const Report *report, const Compute *compute, Buffer *out, Error *error);
