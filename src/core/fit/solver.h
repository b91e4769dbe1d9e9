// The solver applied to a graph: its residuals are the graph's errors on some samples.
#pragma once

#include "core/expr/evaluate.h"
#include "core/fit/samples.h"
#include "core/solver/gauss_newton.h"
#include "support/compute/compute.h"

enum {
    DEFAULT_ITERATIONS = 1000
};

#define DEFAULT_TOLERANCE 1e-9

typedef struct {
    const Graph *graph;
    Evaluator evaluator;
    GaussNewton gauss_newton;
} Solver;

// Tikhonov regularisation: each parameter adds the residual weight * (centre - parameter).
typedef struct {
    double centres[MAX_PARAMETERS];
    double weights[MAX_PARAMETERS];
} Regularisation;

typedef struct {
    const Samples *samples;
    int power; // 2 for least squares, or a higher power of 2.
    int max_iterations;
    double tolerance; // Stop when ten iterations lower the error by less than this fraction.
    Buffer *log;      // Optional.
    const Regularisation *regularisation; // Optional. With it, the first steps are damped.
    bool is_cautious;                     // As in Minimisation.
    const Compute *compute; // Optional. Once it is cancelled, every error is infinite.
} SolverSettings;

bool solver_create(const Graph *graph, Arena *arena, Solver *solver, Error *error);

// Switches to another graph. It must have no branches, and no more nodes or parameters than the one
// that the solver was created for.
void solver_set_graph(Solver *solver, const Graph *graph);

// As gauss_newton_minimise and gauss_newton_improve.
void solver_minimise(Solver *solver, const SolverSettings *settings, Solution *solution);
void solver_improve(Solver *solver, const SolverSettings *settings, Solution *solution);

double solver_error(Solver *solver, const SolverSettings *settings, const double *parameters,
                    Precision precision);

// Whether the error could still fall, but even a tiny step in that direction gives NaN.
bool solver_is_blocked(Solver *solver, const SolverSettings *settings, const double *parameters);

// The least-squares Jacobian, scaled so that a column's length is a root mean square.
const LinearSystem *solver_jacobian(Solver *solver, const Samples *samples,
                                    const double *parameters);
