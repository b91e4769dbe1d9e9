// The best readings so far.
//
// A score is the logarithm of a misfit, so that only ratios count, plus a penalty for each thing
// that a reading has to assume. A mistake is thus reported only where it explains much.
#pragma once

#include "inspect/evidence.h"
#include "inspect/noise.h"

enum {
    MAX_RANKED = 24
};

typedef struct {
    Reading reading;
    Noise noise;
    double misfit; // The geometric mean over the deciding slots.
    double score;  // Lower is better.
} Trial;

typedef struct {
    bool (*is_same)(const Reading *a, const Reading *b); // Of those, only the best is kept.
    int count;
    Trial trials[MAX_RANKED]; // The best first; of equals, the earlier.
} Ranking;

void ranking_add(Ranking *ranking, const Trial *trial);

double trial_penalty(const Trial *trial, const Evidence *evidence);
