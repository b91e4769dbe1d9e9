// What this machine's processor offers.
#pragma once

#include "support/base/common.h"

int processor_core_count(void); // Those that this process may use, within its CPU quota.

// These are false, too, where the compiler could not build the kernels.
bool processor_has_avx2(void);
bool processor_has_avx512(void);
bool processor_has_neon(void);
