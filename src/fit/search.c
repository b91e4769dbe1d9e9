// The given start is refined on all the samples. The most promising of the scouts are refined too,
// and so are fits on springs, where the closest has a pole or is too delicate for floats. Each
// replaces the best so far only where it is clearly better, as float code.
#include "fit/search.h"

#include <math.h>
#include <string.h>

#include "expr/finite.h"
#include "fit/diagnosis.h"
#include "fit/scouts.h"

enum {
    REFINED_SCOUTS = 3
};

static const double FAULT_HANDICAP = 2; // A sound fit beats a faulty one with half its error.
static const double FLOAT_NOISE = 1e-7; // Of the target's magnitude.
static const double PULLS[] = {0.01, 0.04, 0.16, 0.64}; // Of the error with the pole.
// Relative to a term: what rounding a float costs, once and after many steps.
static const double ROUNDINGS[] = {0x1p-24, 0x1p-22, 0x1p-20};

typedef struct {
    Solution solution;
    double score;
    bool has_pole;    // Or NaN.
    bool is_delicate; // Rounding to floats adds a tenth to its error, or more.
    Error fault;      // STATUS_OK where it is sound.
} Candidate;

static void judge(const Search *search, Solver *solver, Candidate *candidate)
{
    Solution *solution = &candidate->solution;
    Error *fault = &candidate->fault;
    for (int j = 0; j < search->graph->parameter_count; j++) {
        solution->parameters[j] = round_to_float(solution->parameters[j]);
    }
    candidate->has_pole =
        !graph_check_finite(search->graph, solution->parameters, search->domain, fault);
    if (candidate->has_pole && isinf(solution->error)) {
        error_prefix(fault, "with the start values");
    }
    double noise = FLOAT_NOISE * samples_magnitude(search->descent.samples);
    if (candidate->has_pole || !diagnose_faults(search, solver, solution, fault)) {
        candidate->score = (solution->error + noise) * FAULT_HANDICAP;
        return;
    }
    Descent trial = search->descent;
    trial.samples = search->exchange ? search->exchange->dense : trial.samples;
    double error = solver_error(solver, &trial, solution->parameters, PRECISION_FLOAT);
    candidate->score = error + noise;
    candidate->is_delicate = error - solution->error > solution->error / 10 + 10 * noise;
}

// `springs` may be NULL.
static Candidate refine(const Search *search, Solver *solver, const double *start,
                        const Springs *springs)
{
    Candidate candidate = {0};
    memcpy(candidate.solution.parameters, start,
           (size_t)search->graph->parameter_count * sizeof *start);
    Descent descent = search->descent;
    descent.springs = springs;
    Descent squares = descent;
    squares.power = 2;
    solver_descend(solver, &squares, &candidate.solution);
    minimax_descend(solver, &descent, search->exchange, &candidate.solution);
    judge(search, solver, &candidate);
    return candidate;
}

static bool keep_if_better(Candidate *best, const Candidate *candidate)
{
    bool is_better = candidate->score < CLEARLY_BETTER * best->score;
    if (is_better) {
        *best = *candidate;
    }
    return is_better;
}

// A ratio often gains a little by hiding a pole between the samples, next to a zero. Pulled toward
// start values that have none, ever harder, it gives that up.
static void pull_from_pole(const Search *search, Solver *solver, Candidate *best)
{
    Error ignored;
    if (!graph_check_finite(search->graph, search->start, search->domain, &ignored)) {
        return;
    }
    for (size_t i = 0; best->has_pole && i < COUNT_OF(PULLS); i++) {
        if (search->descent.log) {
            buffer_print(search->descent.log, "start 1, pulled away from a pole:\n");
        }
        Springs springs;
        for (int j = 0; j < search->graph->parameter_count; j++) {
            double anchor = search->start[j];
            springs.anchors[j] = anchor;
            springs.stiffnesses[j] =
                PULLS[i] * best->solution.error / (anchor == 0 ? 1 : fabs(anchor));
        }
        Candidate candidate = refine(search, solver, search->start, &springs);
        if (!candidate.has_pole && keep_if_better(best, &candidate) && search->notes) {
            notes_add(search->notes, "the closest fit has a pole, so this one is held nearer its "
                                     "start values; other start values may do better");
        }
    }
}

// Rounding a parameter p moves the model in proportion to p times its slope by p. That ruins a fit
// whose large terms cancel, as a long polynomial's do. With a spring of that stiffness from each
// parameter to 0, the descent minimises the error after rounding (ridge regression).
static void pull_from_cancellation(const Search *search, Solver *solver, Candidate *best)
{
    const Samples *samples = search->descent.samples;
    const Solution closest = best->solution;
    int count = search->graph->parameter_count;
    for (size_t i = 0; i < COUNT_OF(ROUNDINGS); i++) {
        if (search->descent.log) {
            buffer_print(search->descent.log, "start 1, pulled toward smaller terms:\n");
        }
        const LinearSystem *jacobian = solver_jacobian(solver, samples, closest.parameters);
        Springs springs = {0};
        for (int j = 0; j < count; j++) {
            springs.stiffnesses[j] = ROUNDINGS[i] * linear_column_length(jacobian, j) * sqrt(count);
        }
        Candidate candidate = refine(search, solver, search->start, &springs);
        if (!candidate.fault.status) {
            keep_if_better(best, &candidate);
        }
    }
    double noise = FLOAT_NOISE * samples_magnitude(samples);
    if (search->notes && best->score > 2 * closest.error + 100 * noise) {
        notes_add(search->notes, "large terms cancel, so most of the error comes from rounding to "
                                 "floats; use fewer terms, or centre the inputs on 0 with a let");
    }
}

static bool try_other_starts(const Search *search, Solver *solver, Arena *arena, Candidate *best,
                             Error *error)
{
    const Solution *scouts = scouts_send(search, solver, arena, error);
    if (!scouts) {
        return false;
    }
    Interval untried = {-1, scouts[0].error * (best->fault.status ? FAULT_HANDICAP : 1)};
    for (int tries = 0; tries < REFINED_SCOUTS; tries++) {
        int index = scouts_best_within(scouts, search->starts, untried);
        if (index == 0) {
            break;
        }
        if (search->descent.log) {
            buffer_printf(search->descent.log, "start %d, on all points:\n", index + 1);
        }
        Candidate candidate = refine(search, solver, scouts[index].parameters, NULL);
        keep_if_better(best, &candidate);
        if (!candidate.fault.status) {
            break;
        }
        untried.low = scouts[index].error;
    }
    return true;
}

bool search_run(const Search *search, Arena *arena, Solution *solution, Error *error)
{
    Solver solver;
    if (!solver_create(search->graph, arena, &solver, error)) {
        return false;
    }
    Candidate best = refine(search, &solver, search->start, NULL);
    if (search->starts > 1 && !try_other_starts(search, &solver, arena, &best, error)) {
        return false;
    }
    if (best.has_pole) {
        pull_from_pole(search, &solver, &best);
    }
    if (best.fault.status) {
        *error = best.fault;
        return false;
    }
    if (best.is_delicate) {
        pull_from_cancellation(search, &solver, &best);
    }
    if (search->notes) {
        diagnose_flaws(search, &solver, &best.solution);
    }
    *solution = best.solution;
    return true;
}
