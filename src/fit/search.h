// The best sound coefficients from many starts.
#pragma once

#include "base/notes.h"
#include "fit/minimax.h"

#define CLEARLY_BETTER 0.999 // Of another start's error.

typedef struct {
    const Graph *graph;
    const Interval *domain;
    Descent descent;    // With the objective's power.
    Exchange *exchange; // Optional.
    const double *start;
    int starts;
    uint32_t seed;
    Notes *notes; // Optional.
} Search;

// The solution's parameters are floats. It fails, with the cause, unless the best has converged,
// has no idle parameter, and is finite on the whole domain.
bool search_run(const Search *search, Arena *arena, Solution *solution, Error *error);
