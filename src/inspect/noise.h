// The textbook estimator's error is no random noise, but a pattern that can be reproduced.
#pragma once

#include "integrate/estimate.h"

enum {
    NOISE_COUNT = 9 * 4 // Doublings of the samples, by quarter turns.
};

typedef struct {
    int samples;       // 0: the table has no such pattern.
    int quarter_turns; // Of the tangent frame, from Karis's.
} Noise;

Noise noise_at(int index); // The fewest samples first.

// It has no visibility term yet. NULL when memory runs out.
const Estimator *noise_estimator(Noise noise, Isa isa, Arena *arena, Error *error);
