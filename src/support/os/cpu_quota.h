// The share of the processor that a Linux container, or any other control group, is allowed.
#pragma once

#include "support/base/common.h"

// In cores, rounded up, or INT_MAX where there is no quota. `root` is the folder that holds proc
// and sys: "" for the real ones.
int cpu_quota_cores(const char *root);
