// The search's second pass, which finds the grid, shifts, visibility term and transfer.
#pragma once

#include "tool/inspect/predict.h"
#include "tool/inspect/ranking.h"

// The textbook estimator (Hammersley points, GGX sampling) always makes the same error for a given
// sample count and tangent frame. Noise 0 is none, and the others are 32 to 8192 samples, in powers
// of 2, each in 4 frames a quarter turn apart.
enum {
    NOISE_COUNT = 1 + 9 * 4
};

static inline int noise_samples(int noise)
{
    return noise > 0 ? 32 << (noise - 1) / 4 : 0;
}

typedef struct {
    const ProbeSet *probes;
    const Estimator *estimators[NOISE_COUNT];
    Ranking ranking;
} Refiner;

// NULL when memory runs out.
Refiner *refiner_create(const Storage *storage, Isa isa, Arena *arena, Error *error);

// Runs a coordinate descent from a result of the coarse search, and ranks every hypothesis tried.
void refiner_descend(Refiner *refiner, const Hypothesis *start);

// Scores one hypothesis, with the sampling noise that fits it best.
Trial refiner_assess(const Refiner *refiner, const Hypothesis *hypothesis);

// Whether the residual is below the floor, so that no further assumption could improve it.
bool trial_is_exact(const Trial *trial, const ProbeSet *probes);

// The residual of each slot against its channel, or 1 for a slot without a channel.
void refiner_residuals(const Refiner *refiner, const Trial *trial, double residuals[MAX_CHANNELS]);
