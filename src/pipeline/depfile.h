// A rule for Make and Ninja: every output depends on every input.
#pragma once

#include "pipeline/delivery.h"

// Call it when all other files are declared. It adds the depfile as one more output.
bool depfile_add(Delivery *delivery, const char *path, Error *error);
