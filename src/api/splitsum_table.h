// What stands behind an ss_table.
#pragma once

#include "api/splitsum_call.h"

// `table` comes first, so that the caller's pointer leads to the rest.
typedef struct {
    ss_table table;
    ss_layout layout;
    LutConfig config;
    BakedLut baked;
} TableResult;
