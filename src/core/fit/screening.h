// Predicts the error that each of many edits would leave once the parameters are fitted again, at a
// small part of the cost of fitting them.
#pragma once

#include "core/expr/evaluate.h"
#include "core/fit/candidate.h"
#include "core/fit/samples.h"
#include "support/base/random.h"

enum {
    MAX_PROPOSALS = 48
};

typedef struct {
    Edit edit;
    int cost;         // The cost of the edited candidate.
    double predicted; // Its error, divided by the present one.
} Proposal;

// A column has a value for each output at each sample, padded to whole batches.
typedef struct {
    const Samples *samples;
    const Interval *domain;
    int batches, rows;
    Evaluator evaluator;
    Batch *values;         // Each node's value on all samples.
    double *residuals;     // One column.
    double *basis;         // Orthonormal columns that span the Jacobian's.
    int rank;              // The number of those columns.
    double *sensitivities; // For each proposal, the residuals' derivatives by its site's value.
    double *changes;       // Three columns for the proposal at hand.
} Screening;

// `largest` is a graph of the greatest size that will be screened.
bool screening_create(const Graph *largest, const Samples *samples, const Interval *domain,
                      Arena *arena, Screening *screening, Error *error);

// Draws or solves the parameters of each proposal's edit, and sets its `predicted`.
void screening_run(Screening *screening, const Candidate *candidate, Proposal *proposals, int count,
                   Random *random);
