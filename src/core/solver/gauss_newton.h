// Gauss-Newton with Levenberg-Marquardt damping, from one start. It knows a problem only through
// one function that gives its residuals.
#pragma once

#include "core/solver/residuals.h"

typedef struct {
    double parameters[MAX_UNKNOWNS];
    double error; // (sum of weight * |residual|^power)^(1 / power). Infinite for NaN.
    int iterations;
    bool has_converged;
    // After hundreds of iterations the error has almost stopped falling, but the parameters move
    // on.
    bool is_drifting;
} Solution;

typedef struct {
    // Calls residuals_add for each residual. It may skip the derivatives unless
    // `residuals->jacobian` is set.
    void (*residuals)(void *context, const double *parameters, Residuals *residuals);
    void *context;
    int power; // 2 for least squares, or a higher power of 2.
    int max_iterations;
    double tolerance;   // Stop when ten iterations lower the error by less than this fraction.
    double good_error;  // Stop at this error too. May be 0.
    bool starts_damped; // Take short steps at first, to stay near the start.
    bool is_cautious;   // The same, and measure each parameter's step against its own size.
    bool is_thorough; // For power 2: spend more steps to cross valleys and to find the last digits.
    // Optional. Called at the start and after each iteration.
    void (*observe)(void *context, const Solution *solution, double damping);
} Minimisation;

// The memory for any number of solves, one at a time. A solve allocates nothing, and its result
// does not depend on earlier ones.
typedef struct {
    LinearSystem system, scratch;
} GaussNewton;

bool gauss_newton_create(int unknowns, Arena *arena, GaussNewton *solver, Error *error);

// Starts from the solution's parameters, and adds to its iterations.
void gauss_newton_minimise(GaussNewton *solver, const Minimisation *problem, Solution *solution);

// A rough, quick version, to rank many problems. It stops at the first step that gains less than
// the tolerance.
void gauss_newton_improve(GaussNewton *solver, const Minimisation *problem, Solution *solution);

// The error at these parameters, as Solution defines it.
double gauss_newton_error(const Minimisation *problem, const double *parameters);

// Factorises the Jacobian into `solver->system`, with the residuals divided by `unit`.
void gauss_newton_linearise(GaussNewton *solver, const Minimisation *problem,
                            const double *parameters, double unit);

// Whether the error could still fall, but even a tiny step in that direction gives NaN.
bool gauss_newton_is_blocked(GaussNewton *solver, const Minimisation *problem,
                             const double *parameters);
