// The best sound coefficients from many starts.
#pragma once

#include "base/notes.h"
#include "fit/solver.h"

typedef struct {
    const Graph *graph;
    const Interval *domain;
    Descent descent; // With the objective's power.
    const double *start;
    int starts;
    uint32_t seed;
    Notes *notes; // Optional. Hears of parameters that repeat what others do.
} Search;

// The solution's parameters are floats. It fails, with the cause, unless the best has converged,
// has no idle parameter, and is finite on the whole domain.
bool search_run(const Search *search, Arena *arena, Solution *solution, Error *error);
