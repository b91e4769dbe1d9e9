// Weighted sums of rows, which interpolate a table from its nodes.
#pragma once

#include "support/compute/isa.h"

enum {
    BLEND_BLOCK = 2 * MAX_LANES,
    MAX_BLEND_LENGTH = 4096,
    BLEND_OUTPUTS = 4, // Made together, so that each row is loaded once for all of them.
};

typedef struct {
    const float *values;
    int count;
    int length; // A multiple of BLEND_BLOCK.
} Rows;

// outputs[k] = the sum over n of weights[k][n] times row n.
typedef void BlendRows(const Rows *rows, const float *const weights[BLEND_OUTPUTS],
                       float *const outputs[BLEND_OUTPUTS]);
DECLARE_KERNEL(BlendRows, blend_rows);

// The same for one output, summed in double precision.
typedef void BlendRowsPrecisely(const Rows *rows, const double *weights, float *out);
DECLARE_KERNEL(BlendRowsPrecisely, blend_rows_precisely);
