// A graph's values and exact derivatives, for a batch of points at a time.
#pragma once

#include "core/expr/graph.h"
#include "support/base/arena.h"

enum {
    BATCH_SIZE = 64
};

// What every input, constant and intermediate value is rounded to.
typedef enum {
    PRECISION_DOUBLE,
    PRECISION_FLOAT,
    PRECISION_HALF,
} Precision;

static inline double round_to_float(double x)
{
    return (double)(float)x;
}

typedef double Batch[BATCH_SIZE];

typedef struct {
    const Graph *graph;
    Precision precision;
    bool has_branches;
    int count;       // Of points in the batch.
    Batch *values;   // Each node's value.
    Batch *partials; // Each node's derivative with respect to each of its arguments.
    Batch *adjoints; // One output's derivative with respect to each node.
} Evaluator;

bool evaluator_create(const Graph *graph, Arena *arena, Evaluator *evaluator, Error *error);

void evaluator_set(Evaluator *evaluator, const double *parameters, Precision precision);

// Evaluates the points from `first` on, as many of the `count` as fit a batch. Each point is the
// graph's inputs, in order.
void evaluator_run(Evaluator *evaluator, const double *points, int first, int count);

const double *evaluator_output(const Evaluator *evaluator, int output);

// After a run, prepares for evaluator_gradient.
void evaluator_linearise(Evaluator *evaluator);

// An output's derivative with respect to each parameter. Valid until the next call.
Batch *evaluator_gradient(Evaluator *evaluator, int output);
