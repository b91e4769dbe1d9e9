// Stage 1: points in the unit square.
#pragma once

#include "base/catalog.h"
#include "base/random.h"

typedef struct {
    double u, w;
} Point;

typedef struct {
    Entry entry;
    // Point `index` of `count`, asked for in order. NULL for `gauss`, whose nodes come with weights
    // (gauss_legendre.h) and need no importance sampling.
    Point (*point)(int index, int count, Random *random);
    bool is_seeded;
} Sequence;

extern const Catalog SEQUENCES;
