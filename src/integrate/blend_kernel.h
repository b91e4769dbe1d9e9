#pragma once

#include "compute/isa.h"

enum {
    BLEND_BLOCK = 4 * MAX_LANES
};

typedef struct {
    const float *values;
    int count;
    int length; // A multiple of BLEND_BLOCK.
} Rows;

// out = the sum over n of weights[n] times row n.
typedef void BlendRows(const Rows *rows, const float *weights, float *out);
DECLARE_KERNEL(BlendRows, blend_rows);
