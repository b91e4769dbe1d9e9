// Probes are a small grid of texels that represent the image during the search. This file reads
// them and measures their distance from a prediction.
#pragma once

#include "tool/inspect/storage.h"

enum {
    MAX_PROBE_SIDE = 16,
    MAX_GRID_PROBES = MAX_PROBE_SIDE * MAX_PROBE_SIDE,
};

// The probes lie where these columns and rows cross. Both lists are symmetric, so flipping the
// image only reorders the probes.
typedef struct {
    int width, height; // Of the image.
    int column_count, row_count;
    int columns[MAX_PROBE_SIDE], rows[MAX_PROBE_SIDE];
} ProbeGrid;

typedef enum {
    PROBES_COARSE, // Evenly spaced and away from the edges: enough to find the table's orientation.
    PROBES_FINE,   // Denser toward the edges, where a shift of half a texel shows.
} ProbeSpacing;

int probe_grid_size(const ProbeGrid *grid);
TexelPlace probe_grid_texel(const ProbeGrid *grid, int probe);

// One slot of every probe, decoded with one transfer, and the range that rounds to each value.
typedef struct {
    float value[MAX_GRID_PROBES]; // NaN where the pixel is not finite.
    float low[MAX_GRID_PROBES], high[MAX_GRID_PROBES];
} SlotValues;

typedef struct {
    Storage storage;
    ProbeGrid grid;
    SlotValues slots[TRANSFER_COUNT][2][MAX_CHANNELS]; // The second index is `rounded_down`.
} ProbeSet;

// NULL when memory runs out.
const ProbeSet *probes_read(const Storage *storage, ProbeSpacing spacing, Arena *arena,
                            Error *error);

const SlotValues *probes_slot(const ProbeSet *probes, const Hypothesis *hypothesis, int slot);

// The typical distance of `predicted` (a plain value for each probe) from the ranges that round to
// the stored pixels. The distance is relative where the prediction is above 1.
double probes_residual(const ProbeSet *probes, const Hypothesis *hypothesis, int slot,
                       const float *predicted);

// The residual against a constant, and against the slot's mean. The latter measures how much the
// slot varies.
double probes_residual_to_flat(const ProbeSet *probes, const Hypothesis *hypothesis, int slot,
                               float value);
double probes_spread(const ProbeSet *probes, const Hypothesis *hypothesis, int slot);

// The residual that independent noise in each texel would cause alone. It is 0 for a smooth table.
double probes_texel_noise(const ProbeSet *probes, const Hypothesis *hypothesis, int slot);

// The channel `zero` or `one` if nearly all of the slot holds that constant, or else NULL.
const Channel *probes_padding(const ProbeSet *probes, int slot);
