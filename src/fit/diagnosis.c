#include "fit/diagnosis.h"

#include <float.h>
#include <math.h>

static const double IDLE_BELOW = 1e-8; // Of the target's magnitude: too little to change a float.

static bool check_convergence(const Search *search, const Solution *solution, Error *error)
{
    const Graph *graph = search->graph;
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
        if (fabs(solution->parameters[j] - search->start[j]) >
            fabs(solution->parameters[furthest] - search->start[furthest])) {
            furthest = j;
        }
    }
    return FAIL_CHECK(error,
                      "the fit did not converge in %d iterations: its error is %.3g and still "
                      "falling, and \"%s\" has gone from %.6g to %.6g; if that runs away, simplify "
                      "the model, and otherwise start nearer or raise \"max_iterations\"",
                      search->descent.max_iterations, solution->error,
                      graph_parameter_name(graph, furthest), search->start[furthest],
                      solution->parameters[furthest]);
}

// A slope may be tiny for its units alone, as that of c / x^4 for x in nanometres. Then a move that
// should plainly change the error does so. One that has cancelled or faded away does not.
static bool responds_to_move(const Search *search, Solver *solver, const Solution *solution,
                             int parameter, double slope)
{
    Descent squares = {.samples = search->descent.samples, .power = 2};
    double present = solver_error(solver, &squares, solution->parameters, PRECISION_DOUBLE);
    double expected = 4 * present + IDLE_BELOW * samples_magnitude(squares.samples);
    Solution moved = *solution;
    moved.parameters[parameter] += expected / slope;
    double found = solver_error(solver, &squares, moved.parameters, PRECISION_DOUBLE);
    return fabs(moved.parameters[parameter]) <= (double)FLT_MAX && found > expected / 2 &&
           found < expected * 2;
}

static bool check_effects(const Search *search, Solver *solver, const Solution *solution,
                          Error *error)
{
    const Samples *samples = search->descent.samples;
    const LinearSystem *jacobian = solver_jacobian(solver, samples, solution->parameters);
    double least = IDLE_BELOW * samples_magnitude(samples) + (double)FLT_MIN;
    for (int j = 0; j < search->graph->parameter_count; j++) {
        double value = solution->parameters[j];
        double slope = linear_column_length(jacobian, j);
        bool has_effect = slope * fmax(fabs(value), 1) > least ||
                          (slope > 0 && responds_to_move(search, solver, solution, j, slope));
        if (!has_effect) {
            return FAIL_CHECK(
                error,
                "parameter \"%s\" has no effect: at %.6g its term cancels, vanishes, or is cut off "
                "by a min, max or saturate; remove it, or start it where it counts",
                graph_parameter_name(search->graph, j), value);
        }
    }
    return true;
}

bool diagnose_faults(const Search *search, Solver *solver, const Solution *solution, Error *error)
{
    return check_convergence(search, solution, error) &&
           check_effects(search, solver, solution, error);
}

static void note_redundancy(const Search *search, Solver *solver, const double *parameters)
{
    const LinearSystem *jacobian = solver_jacobian(solver, search->descent.samples, parameters);
    for (int j = 0; j < search->graph->parameter_count; j++) {
        if (linear_is_dependent(jacobian, j)) {
            notes_add(search->notes,
                      "parameter \"%s\" has no effect that the others do not have, so its value is "
                      "arbitrary; remove it, or make it a constant",
                      graph_parameter_name(search->graph, j));
        }
    }
}

void diagnose_flaws(const Search *search, Solver *solver, const Solution *solution)
{
    note_redundancy(search, solver, solution->parameters);
    if (solver_is_blocked(solver, &search->descent, solution->parameters)) {
        notes_add(search->notes,
                  "the fit stopped where a step further gives NaN; for a closer one, put the "
                  "argument of each sqrt, pow or log in a max()");
    }
}
