// The best hypotheses found so far.
//
// A score is the logarithm of the residual, so that only ratios count, plus a penalty for each
// assumption. A mistake is therefore reported only if it reduces the residual substantially.
#pragma once

#include "tool/inspect/probes.h"

enum {
    MAX_RANKED = 24
};

typedef struct {
    Hypothesis hypothesis;
    int noise;       // Which textbook estimator's error the table has, or 0 for none. See refine.h.
    double residual; // The geometric mean over the scored slots.
    double score;    // Lower is better.
} Trial;

typedef struct {
    // Of two that are the same, the better is kept.
    bool (*is_same)(const Hypothesis *a, const Hypothesis *b);
    int count;
    Trial trials[MAX_RANKED]; // Sorted by score; ties keep their order of arrival.
} Ranking;

void ranking_add(Ranking *ranking, const Trial *trial);

double trial_penalty(const Trial *trial, const ProbeSet *probes);
