#include "core/fit/diagnosis.h"

#include <float.h>
#include <math.h>

// Relative to the target's magnitude. A smaller effect cannot change a float.
static const double NO_EFFECT_BELOW = 1e-8;

static bool check_convergence(const Multistart *multistart, const Solution *solution, Error *error)
{
    const Graph *graph = multistart->graph;
    if (isinf(solution->error)) {
        return FAIL_CHECK(
            error,
            "with the start values, the error is too large for a float; start nearer the target");
    }
    if (solution->has_converged) {
        return true;
    }
    int furthest = 0;
    for (int j = 1; j < graph->parameter_count; j++) {
        if (fabs(solution->parameters[j] - multistart->start[j]) >
            fabs(solution->parameters[furthest] - multistart->start[furthest])) {
            furthest = j;
        }
    }
    return FAIL_CHECK(error,
                      "the fit did not converge in %d iterations: its error is %.3g and still "
                      "falling, and \"%s\" has gone from %.6g to %.6g; if that runs away, simplify "
                      "the model, and otherwise start nearer or raise \"max_iterations\"",
                      multistart->settings.max_iterations, solution->error,
                      graph_parameter_name(graph, furthest), multistart->start[furthest],
                      solution->parameters[furthest]);
}

// A derivative can be tiny only because of its units, like that of c / x^4 with x in nanometres.
// This moves the parameter far enough to change the error and checks that it does. A parameter that
// cancels, or whose term has vanished, fails the check.
static bool responds_to_move(const Multistart *multistart, Solver *solver, const Solution *solution,
                             int parameter, double slope)
{
    SolverSettings squares = {.samples = multistart->settings.samples, .power = 2};
    double present = solver_error(solver, &squares, solution->parameters, PRECISION_DOUBLE);
    // Four times the present error, so that the move's effect stands out from it.
    double expected = 4 * present + NO_EFFECT_BELOW * samples_magnitude(squares.samples);
    Solution moved = *solution;
    moved.parameters[parameter] += expected / slope;
    double found = solver_error(solver, &squares, moved.parameters, PRECISION_DOUBLE);
    return fabs(moved.parameters[parameter]) <= (double)FLT_MAX && found > expected / 2 &&
           found < expected * 2;
}

static bool check_effects(const Multistart *multistart, Solver *solver, const Solution *solution,
                          Error *error)
{
    const Samples *samples = multistart->settings.samples;
    const LinearSystem *jacobian = solver_jacobian(solver, samples, solution->parameters);
    double least = NO_EFFECT_BELOW * samples_magnitude(samples) + (double)FLT_MIN;
    for (int j = 0; j < multistart->graph->parameter_count; j++) {
        double value = solution->parameters[j];
        double slope = linear_column_length(jacobian, j);
        bool has_effect = slope * fmax(fabs(value), 1) > least ||
                          (slope > 0 && responds_to_move(multistart, solver, solution, j, slope));
        if (!has_effect) {
            return FAIL_CHECK(
                error,
                "parameter \"%s\" has no effect: at %.6g its term cancels, vanishes, or is cut off "
                "by a min, max or saturate; remove it, or start it where it counts",
                graph_parameter_name(multistart->graph, j), value);
        }
    }
    return true;
}

bool diagnose_failures(const Multistart *multistart, Solver *solver, const Solution *solution,
                       Error *error)
{
    return check_convergence(multistart, solution, error) &&
           (multistart->allows_no_effect || check_effects(multistart, solver, solution, error));
}

static void note_redundancy(const Multistart *multistart, Solver *solver, const double *parameters)
{
    const LinearSystem *jacobian =
        solver_jacobian(solver, multistart->settings.samples, parameters);
    for (int j = 0; j < multistart->graph->parameter_count; j++) {
        if (linear_is_dependent(jacobian, j)) {
            notes_add(multistart->notes,
                      "parameter \"%s\" has no effect that the others do not have, so its value is "
                      "arbitrary; remove it, or make it a constant",
                      graph_parameter_name(multistart->graph, j));
        }
    }
}

void diagnose_warnings(const Multistart *multistart, Solver *solver, const Solution *solution)
{
    note_redundancy(multistart, solver, solution->parameters);
    if (solution->is_drifting && multistart->settings.power == 2) {
        notes_add(multistart->notes,
                  "the parameters did not converge: after %d iterations they still drift, though "
                  "the error falls by under 0.001%% in ten; the code has the stated error, but "
                  "other values fit as well, so use fewer parameters if the values matter",
                  solution->iterations);
    }
    if (solver_is_blocked(solver, &multistart->settings, solution->parameters)) {
        notes_add(multistart->notes,
                  "the fit stopped where a step further gives NaN; for a closer one, put the "
                  "argument of each sqrt, pow or log in a max()");
    }
}
