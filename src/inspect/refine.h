// The second, fine half of the search: the grid, the shifts, the term and the transfer.
#pragma once

#include "inspect/predict.h"
#include "inspect/ranking.h"

typedef struct {
    const Evidence *evidence;
    Predictor predictor;
    const Estimator *textbook[NOISE_COUNT];
    Ranking ranking;
} Refiner;

// NULL when memory runs out.
Refiner *refiner_create(const Storage *storage, Isa isa, Arena *arena, Error *error);

// Descends from a reading of the survey's, and ranks all that it meets on the way.
void refiner_descend(Refiner *refiner, const Reading *start);

// The score of just this reading, under the noise that suits it best.
Trial refiner_assess(const Refiner *refiner, const Reading *reading);

// No further assumption could make it fit better.
bool trial_leaves_nothing(const Trial *trial, const Evidence *evidence);

// For each slot of the trial's, how far it is from its channel; 1 where it has none.
void refiner_misfits(const Refiner *refiner, const Trial *trial, double misfits[MAX_CHANNELS]);
