// Seeded pseudo-random numbers: SplitMix64 (Steele, Lea and Flood 2014).
#pragma once

#include "support/base/common.h"

typedef struct {
    uint64_t state;
} Random; // Starts as {seed}.

uint64_t random_bits(Random *random);
double random_unit(Random *random);          // In the open interval (0, 1).
int random_below(Random *random, int bound); // In [0, bound).
