// Finds the best valid coefficients from several starts.
#pragma once

#include "core/fit/minimax.h"
#include "support/base/notes.h"

#define CLEARLY_BETTER 0.999 // To win, a start must lower the error by 0.1%.

typedef struct {
    const Graph *graph;
    const Interval *domain;
    SolverSettings settings; // With the objective's power.
    Exchange *exchange;      // Optional.
    const double *start;
    int starts;
    uint32_t seed;
    bool allows_no_effect; // A parameter may have no effect.
    Notes *notes;          // Optional.
} Multistart;

// The solution's parameters are rounded to floats. Fails unless the best solution has converged,
// every parameter has an effect, and the model is finite on the whole domain.
bool multistart_run(const Multistart *multistart, Arena *arena, Solution *solution, Error *error);
