// Gauss-Newton with Levenberg-Marquardt damping, from one start.
#pragma once

#include "fit/linear.h"
#include "fit/samples.h"

enum {
    DEFAULT_ITERATIONS = 1000
};

#define DEFAULT_TOLERANCE 1e-9

typedef struct {
    const Graph *graph;
    Evaluator evaluator;
    LinearSystem system, scratch;
} Solver;

// Each parameter's distance from its anchor, times its stiffness, counts as one more error.
typedef struct {
    double anchors[MAX_PARAMETERS];
    double stiffnesses[MAX_PARAMETERS];
} Springs;

typedef struct {
    const Samples *samples;
    int power; // 2 for least squares, or a higher power of 2.
    int max_iterations;
    double tolerance; // It stops when ten iterations lower the error by less than this part of it.
    Buffer *log;      // Optional.
    const Springs *springs; // Optional. With them, the first steps are short.
} Descent;

typedef struct {
    double parameters[MAX_PARAMETERS];
    double error; // The mean of |error|^power, to the power 1 / power. Infinite for NaN.
    int iterations;
    bool has_converged;
} Solution;

bool solver_create(const Graph *graph, Arena *arena, Solver *solver, Error *error);

// Starts from the solution's parameters, and adds to its iterations.
void solver_descend(Solver *solver, const Descent *descent, Solution *solution);

double solver_error(Solver *solver, const Descent *descent, const double *parameters,
                    Precision precision);

// Whether the error could still fall, but the least step that way gives NaN.
bool solver_is_blocked(Solver *solver, const Descent *descent, const double *parameters);

// The least-squares Jacobian, scaled so that a column's length is a root mean square.
const LinearSystem *solver_jacobian(Solver *solver, const Samples *samples,
                                    const double *parameters);
