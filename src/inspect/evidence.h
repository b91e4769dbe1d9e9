// The few texels that stand witness for a whole image, and how far they are from a prediction.
#pragma once

#include "inspect/storage.h"

enum {
    MAX_WITNESS_SIDE = 16,
    MAX_WITNESSES = MAX_WITNESS_SIDE * MAX_WITNESS_SIDE,
};

// Chosen columns by chosen rows. Each list is symmetric, so a flip only reorders the witnesses.
typedef struct {
    int width, height; // Of the image.
    int column_count, row_count;
    int columns[MAX_WITNESS_SIDE], rows[MAX_WITNESS_SIDE];
} Lattice;

// Sparse and clear of the edges: enough to tell which way a table lies.
Lattice lattice_coarse(const Image *image);

// Crowded toward the edges, where the table is steepest and a shift of half a texel shows.
Lattice lattice_fine(const Image *image);

int lattice_size(const Lattice *lattice);
TexelPlace lattice_texel(const Lattice *lattice, int witness);

// One slot of each witness, under one transfer.
typedef struct {
    float value[MAX_WITNESSES]; // NaN where the pixel is not finite.
    float low[MAX_WITNESSES], high[MAX_WITNESSES];
} Testimony;

typedef struct {
    Storage storage;
    Lattice lattice;
    Testimony slots[TRANSFER_COUNT][2][MAX_CHANNELS]; // The second index is `rounded_down`.
} Evidence;

// NULL when memory runs out.
const Evidence *evidence_gather(const Storage *storage, Lattice lattice, Arena *arena,
                                Error *error);

const Testimony *evidence_slot(const Evidence *evidence, const Reading *reading, int slot);

// How far the predicted values typically lie outside the ranges that the pixels allow; relative
// above 1. `predicted` is one channel's true value at each witness.
double evidence_misfit(const Evidence *evidence, const Reading *reading, int slot,
                       const float *predicted);

// The same for a flat image, and for the best of them: how much there is to explain.
double evidence_misfit_to_flat(const Evidence *evidence, const Reading *reading, int slot,
                               float value);
double evidence_spread(const Evidence *evidence, const Reading *reading, int slot);

// The misfit that noise from texel to texel would cause by itself. Whatever is smooth has none.
double evidence_grain(const Evidence *evidence, const Reading *reading, int slot);

// `zero` or `one` for a slot that holds nothing else, or NULL.
const Channel *evidence_padding(const Evidence *evidence, int slot);
