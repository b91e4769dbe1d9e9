// Solves from the given start on all samples, and then from the most promising random restarts. If
// the best solution has a pole, or loses accuracy when rounded to floats, it is solved again with
// regularisation. A solution replaces the best only if its error as float code is clearly lower.
#include "core/fit/multistart.h"

#include <math.h>
#include <string.h>

#include "core/expr/finite.h"
#include "core/fit/diagnosis.h"
#include "core/fit/restarts.h"

// These and the strengths below are empirical.
enum {
    REFINED_RESTARTS = 3 // The most that are solved on all samples, if the better ones fail.
};

static const double FAILURE_PENALTY = 2; // A valid fit beats an invalid one with half its error.
static const double FLOAT_NOISE = 1e-7;  // Relative to the target's magnitude: about FLT_EPSILON.
// Regularisation strengths to try in turn, relative to the error of the fit that has the pole.
static const double POLE_STRENGTHS[] = {0.01, 0.04, 0.16, 0.64};
// Relative rounding errors to try: that of one float operation, and of several.
static const double ROUNDINGS[] = {0x1p-24, 0x1p-22, 0x1p-20};

typedef struct {
    Solution solution;
    double score;  // Lower is better: the error as float code, or a penalised one if it is invalid.
    bool has_pole; // Or NaN.
    bool is_ill_conditioned; // Rounding to floats adds over 10% to its error.
    Error failure;           // STATUS_OK if the solution is valid.
} Attempt;

static void score_attempt(const Multistart *multistart, Solver *solver, Attempt *attempt)
{
    Solution *solution = &attempt->solution;
    Error *failure = &attempt->failure;
    for (int j = 0; j < multistart->graph->parameter_count; j++) {
        solution->parameters[j] = round_to_float(solution->parameters[j]);
    }
    attempt->has_pole =
        !graph_check_finite(multistart->graph, solution->parameters, multistart->domain, failure);
    if (attempt->has_pole && isinf(solution->error)) {
        error_prefix(failure, "with the start values");
    }
    double noise = FLOAT_NOISE * samples_magnitude(multistart->settings.samples);
    if (attempt->has_pole || !diagnose_failures(multistart, solver, solution, failure)) {
        attempt->score = (solution->error + noise) * FAILURE_PENALTY;
        return;
    }
    SolverSettings trial = multistart->settings;
    trial.samples = multistart->exchange ? multistart->exchange->dense : trial.samples;
    double error = solver_error(solver, &trial, solution->parameters, PRECISION_FLOAT);
    attempt->score = error + noise;
    attempt->is_ill_conditioned = error - solution->error > solution->error / 10 + 10 * noise;
}

// `regularisation` may be NULL.
static Attempt refine(const Multistart *multistart, Solver *solver, const double *start,
                      const Regularisation *regularisation)
{
    Attempt attempt = {0};
    memcpy(attempt.solution.parameters, start,
           (size_t)multistart->graph->parameter_count * sizeof *start);
    SolverSettings settings = multistart->settings;
    settings.regularisation = regularisation;
    SolverSettings squares = settings;
    squares.power = 2;
    solver_minimise(solver, &squares, &attempt.solution);
    minimax_minimise(solver, &settings, multistart->exchange, &attempt.solution);
    score_attempt(multistart, solver, &attempt);
    return attempt;
}

static bool keep_if_better(Attempt *best, const Attempt *attempt)
{
    bool is_better = attempt->score < CLEARLY_BETTER * best->score;
    if (is_better) {
        *best = *attempt;
    }
    return is_better;
}

// A rational model often lowers its error slightly by placing a pole between the samples, next to a
// zero. Regularising toward pole-free start values, with increasing strength, removes it.
static void regularise_pole(const Multistart *multistart, Solver *solver, Attempt *best)
{
    if (!graph_check_finite(multistart->graph, multistart->start, multistart->domain, NULL)) {
        return;
    }
    for (size_t i = 0; best->has_pole && i < COUNT_OF(POLE_STRENGTHS); i++) {
        if (multistart->settings.log) {
            buffer_print(multistart->settings.log,
                         "start 1, regularised toward the start values to avoid a pole:\n");
        }
        Regularisation regularisation;
        for (int j = 0; j < multistart->graph->parameter_count; j++) {
            double centre = multistart->start[j];
            regularisation.centres[j] = centre;
            regularisation.weights[j] =
                POLE_STRENGTHS[i] * best->solution.error / (centre == 0 ? 1 : fabs(centre));
        }
        Attempt attempt = refine(multistart, solver, multistart->start, &regularisation);
        if (!attempt.has_pole && keep_if_better(best, &attempt) && multistart->notes) {
            notes_add(multistart->notes,
                      "the fit with the least error has a pole, so it was replaced "
                      "by one whose parameters stay nearer their start values; "
                      "other start values may give a smaller error");
        }
    }
}

// Rounding a parameter p changes the model in proportion to p times the derivative by p. This ruins
// a fit whose large terms cancel, as a long polynomial's do. Regularising each parameter toward 0
// with that weight (ridge regression) minimises the error after rounding.
static void regularise_cancellation(const Multistart *multistart, Solver *solver, Attempt *best)
{
    const Samples *samples = multistart->settings.samples;
    const Solution closest = best->solution;
    int count = multistart->graph->parameter_count;
    for (size_t i = 0; i < COUNT_OF(ROUNDINGS); i++) {
        if (multistart->settings.log) {
            buffer_print(multistart->settings.log,
                         "start 1, regularised toward 0 to lessen rounding errors:\n");
        }
        const LinearSystem *jacobian = solver_jacobian(solver, samples, closest.parameters);
        Regularisation regularisation = {0};
        for (int j = 0; j < count; j++) {
            regularisation.weights[j] =
                ROUNDINGS[i] * linear_column_length(jacobian, j) * sqrt(count);
        }
        Attempt attempt = refine(multistart, solver, multistart->start, &regularisation);
        if (!attempt.failure.status) {
            keep_if_better(best, &attempt);
        }
    }
    double noise = FLOAT_NOISE * samples_magnitude(samples);
    if (multistart->notes && best->score > 2 * closest.error + 100 * noise) {
        notes_add(multistart->notes,
                  "large terms cancel, so most of the error comes from rounding to "
                  "floats; use fewer terms, or centre the inputs on 0 with a let");
    }
}

// A long first step can move a parameter to where it has no effect, or across a pole.
static void retry_cautiously(const Multistart *multistart, Solver *solver, Attempt *best)
{
    if (multistart->settings.log) {
        buffer_print(multistart->settings.log, "start 1, again with short steps:\n");
    }
    Multistart cautious = *multistart;
    cautious.settings.is_cautious = true;
    Attempt attempt = refine(&cautious, solver, multistart->start, NULL);
    if (!attempt.failure.status) {
        keep_if_better(best, &attempt);
    }
}

static bool try_restarts(const Multistart *multistart, Solver *solver, Arena *arena, Attempt *best,
                         Error *error)
{
    const Solution *restarts = restarts_run(multistart, solver, arena, error);
    if (!restarts) {
        return false;
    }
    Interval untried = {-1, restarts[0].error * (best->failure.status ? FAILURE_PENALTY : 1)};
    for (int tries = 0; tries < REFINED_RESTARTS; tries++) {
        int index = restarts_best_within(restarts, multistart->starts, untried);
        if (index == 0) {
            break;
        }
        if (multistart->settings.log) {
            buffer_printf(multistart->settings.log, "start %d, on all points:\n", index + 1);
        }
        Attempt attempt = refine(multistart, solver, restarts[index].parameters, NULL);
        keep_if_better(best, &attempt);
        if (!attempt.failure.status) {
            break;
        }
        untried.low = restarts[index].error;
    }
    return true;
}

bool multistart_run(const Multistart *multistart, Arena *arena, Solution *solution, Error *error)
{
    Solver solver;
    if (!solver_create(multistart->graph, arena, &solver, error)) {
        return false;
    }
    Attempt best = refine(multistart, &solver, multistart->start, NULL);
    if (best.failure.status) {
        retry_cautiously(multistart, &solver, &best);
    }
    if (multistart->starts > 1 && !try_restarts(multistart, &solver, arena, &best, error)) {
        return false;
    }
    if (best.has_pole) {
        regularise_pole(multistart, &solver, &best);
    }
    if (best.failure.status) {
        *error = best.failure;
        return false;
    }
    if (best.is_ill_conditioned) {
        regularise_cancellation(multistart, &solver, &best);
    }
    if (multistart->notes) {
        diagnose_warnings(multistart, &solver, &best.solution);
    }
    *solution = best.solution;
    return true;
}
