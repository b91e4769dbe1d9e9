// Checks texels of prefiltered levels against a sum over every pixel of the source.
#pragma once

#include "environment/tree.h"

// Relative, in luminance.
typedef struct {
    int probe_count; // 0 at roughness 0, which is resampled and not convolved.
    double rms, max;
} ProbeError;

typedef struct {
    const Image *faces;
    double roughness;
    ProbeError *error; // Filled in.
} ProbedLevel;

// Takes up to MAX_LEVELS + 1 levels, in one pass over the source. Of the tree, it uses only the
// source and its total energy.
bool probe_levels(const Tree *tree, const ProbedLevel *levels, int level_count,
                  const Compute *compute, Error *error);
