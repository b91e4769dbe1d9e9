// Divides a source's pixels, for a cube that is finer than the source.
#pragma once

#include "compute/compute.h"
#include "environment/source.h"

typedef struct {
    int factor;  // Along each side.
    bool smooth; // Otherwise each pixel is repeated.
} Enlargement;

// Keeps each pixel's energy, and keeps a constant constant.
bool source_enlarge(const Source *source, Enlargement how, const Compute *compute, Arena *arena,
                    Source *enlarged, Error *error);
