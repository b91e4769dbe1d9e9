// The error that a shader sees: a table filtered and clamped as its lookup does, against the true
// integrals between the texels too.
#pragma once

#include "core/table/table.h"

// The error is measured at the centres of so many cells along n_dot_v, and along roughness.
enum {
    SAMPLED_GRID = 256,
    // A table of several slices is measured more coarsely, in a few of them, to take a second or
    // so.
    SAMPLED_SLICE_GRID = 64,
    SAMPLED_SLICES = 8,
};

// That grid, with the table's channels.
Layout sampled_layout(const Layout *layout);

// The true values on it.
bool sampled_truth(const Layout *layout, const Compute *compute, Arena *arena, Table *truth,
                   Error *error);

// Pooled over the channels, with a and b standing for a pair of a, b and e. An error is relative
// where an unbounded channel exceeds 1.
typedef struct {
    double rms, max;
    ShadingPoint where; // Of the largest.
    const Channel *channel;
} SampledError;

// Over those texels of `truth` that lie within the grid's outermost points. `truth` has the table's
// channels, in any layout. For the error as stored, round the table's values first.
SampledError table_sampled_error(const Table *table, const Table *truth);

// The largest error that a search of about a hundred points finds, in a fraction of a millisecond.
// The rms is NaN.
bool table_estimate_sampled_error(const Table *table, Isa isa, SampledError *estimate,
                                  Error *error);
