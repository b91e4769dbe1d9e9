// One way to read an image as a table: a convention, and the mistakes made in baking it.
#pragma once

#include "image/encoding.h"
#include "integrate/table.h"

// What a stored value stands for.
typedef enum {
    TRANSFER_LINEAR,
    TRANSFER_SRGB,
    TRANSFER_RGBD,
    TRANSFER_GAMMA,
    TRANSFER_SRGB_DECODED,
    TRANSFER_GAMMA_DECODED,
    TRANSFER_COUNT,
} TransferId;

// Which alpha went into the visibility term.
typedef enum {
    MASKING_RIGHT,
    MASKING_DIRECT_LIGHT,
    MASKING_UNSQUARED,
    MASKING_SQUARED_TWICE,
    MASKING_COUNT,
} MaskingId;

typedef struct {
    // What the baker meant. A channel that is not recognised is NULL.
    Convention convention;
    TransferId transfer;

    MaskingId masking;
    bool squared_twice; // The roughness axis was squared, and then squared again for alpha.
    bool mirror_x;
    double shift_x, shift_y; // In texels, toward the axis's larger values.
} Reading;
