// The least maximum error, from the least-squares solution.
#pragma once

#include "fit/solver.h"

// Training samples that gain the points of a denser set where the error is worse than on them.
typedef struct {
    const Samples *dense;
    Samples chosen; // The training samples, then those gained.
} Exchange;

bool exchange_create(const Graph *graph, const Samples *training, const Samples *dense,
                     Arena *arena, Exchange *exchange, Error *error);

// Goes on from a power of 2 to the descent's. `exchange` is NULL to keep to the descent's samples.
void minimax_descend(Solver *solver, const Descent *descent, Exchange *exchange,
                     Solution *solution);
