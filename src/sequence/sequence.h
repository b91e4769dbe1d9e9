// Stage 1: points in the unit square.
#pragma once

#include "base/catalog.h"
#include "base/random.h"

typedef struct {
    double u, w; // Both in [0, 1).
} Point;

typedef struct {
    int count;
    bool centred; // Moves Hammersley's points from the corners of their cells to the centres.
    Random random;
} PointSet;

typedef struct {
    Entry entry;
    // Points are asked for in order. NULL for `gauss`, whose nodes come with weights
    // (gauss_legendre.h) and need no importance sampling.
    Point (*point)(PointSet *set, int index);
    bool is_seeded;
} Sequence;

extern const Catalog SEQUENCES;
