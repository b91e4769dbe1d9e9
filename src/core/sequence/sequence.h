// Stage 1: points in the unit square.
#pragma once

#include "support/base/catalog.h"
#include "support/base/random.h"

typedef struct {
    double u, w; // Both in [0, 1).
} Point;

// Variants of Hammersley's points.
typedef enum {
    POINTS_AT_CORNERS, // Of their cells, as in the textbook.
    POINTS_AT_CENTRES,
    POINTS_WITH_FLIPPED_DIGITS, // At centres too.
} PointPlacement;

typedef struct {
    int count;
    PointPlacement placement;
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
