// Minimises the maximum error, starting from the least-squares solution.
#pragma once

#include "core/fit/solver.h"

// A training set that grows by the worst points of a denser set.
typedef struct {
    const Samples *dense;
    Samples chosen; // The training samples, then the added points.
} Exchange;

bool exchange_create(const Samples *training, const Samples *dense, Arena *arena,
                     Exchange *exchange, Error *error);

// Raises the power from 2 to that of `settings`. With a NULL `exchange`, no points are added.
void minimax_minimise(Solver *solver, const SolverSettings *settings, Exchange *exchange,
                      Solution *solution);
