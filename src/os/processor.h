// What this machine's processor offers.
#pragma once

#include "base/common.h"

int processor_core_count(void); // Those that this process may use.

bool processor_has_avx2(void);
bool processor_has_avx512(void);
bool processor_has_neon(void);
