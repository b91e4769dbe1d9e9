// The given start is refined on all the samples. Further starts, scattered about it, only scout: a
// short descent on a few of the samples. The most promising are refined too, and replace the given
// start's result only where they are clearly better.
//
// Minimax is the limit of minimising ever higher powers of the errors (Pólya's algorithm), each
// from the solution for the last.
#include "fit/search.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/portable_math.h"
#include "base/random.h"
#include "expr/finite.h"

enum {
    SCOUT_POINTS = 256, // And more for each parameter.
    SCOUT_POINTS_PER_PARAMETER = 16,
    SCOUT_ITERATIONS = 60,
    REFINED_SCOUTS = 3,
    POWER_GROWTH = 4,
};

static const double CLEARLY_BETTER = 0.999;
static const double FAULT_HANDICAP = 2; // A sound fit beats a faulty one with half its error.
static const double FLOAT_NOISE = 1e-7; // Of the target's magnitude.
static const double IDLE_BELOW = 1e-8;  // Likewise: too little to change a float.
static const double PULLS[] = {0.01, 0.04, 0.16, 0.64}; // Of the error with the pole.

typedef struct {
    Solution solution;
    double score;
    bool has_pole; // Or NaN.
    Error fault;   // STATUS_OK where it is sound.
} Candidate;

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

static bool check_effects(const Search *search, Solver *solver, const double *parameters,
                          Error *error)
{
    const Samples *samples = search->descent.samples;
    const LinearSystem *jacobian = solver_jacobian(solver, samples, parameters);
    double least = IDLE_BELOW * samples_magnitude(samples) + (double)FLT_MIN;
    for (int j = 0; j < search->graph->parameter_count; j++) {
        if (linear_column_length(jacobian, j) * fmax(fabs(parameters[j]), 1) <= least) {
            return FAIL_CHECK(
                error,
                "parameter \"%s\" has no effect: at %.6g its term cancels, vanishes, or is cut off "
                "by a min, max or saturate; remove it, or start it where it counts",
                graph_parameter_name(search->graph, j), parameters[j]);
        }
    }
    return true;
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
    bool is_sound = !candidate->has_pole && check_convergence(search, solution, fault) &&
                    check_effects(search, solver, solution->parameters, fault);
    double error =
        is_sound ? solver_error(solver, &search->descent, solution->parameters, PRECISION_FLOAT)
                 : solution->error;
    double noise = FLOAT_NOISE * samples_magnitude(search->descent.samples);
    candidate->score = (error + noise) * (is_sound ? 1 : FAULT_HANDICAP);
}

static Candidate refine(const Search *search, Solver *solver, const double *start, double pull)
{
    Candidate candidate = {0};
    memcpy(candidate.solution.parameters, start,
           (size_t)search->graph->parameter_count * sizeof *start);
    Descent descent = search->descent;
    descent.anchors = start;
    descent.pull = pull;
    descent.power = 2;
    solver_descend(solver, &descent, &candidate.solution);
    while (descent.power < search->descent.power) {
        descent.power = min_int(descent.power * POWER_GROWTH, search->descent.power);
        solver_descend(solver, &descent, &candidate.solution);
    }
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
        Candidate candidate =
            refine(search, solver, search->start, PULLS[i] * best->solution.error);
        if (!candidate.has_pole && keep_if_better(best, &candidate) && search->notes) {
            notes_add(search->notes, "the closest fit has a pole, so this one is held nearer its "
                                     "start values; other start values may do better");
        }
    }
}

// One point from each of equal runs of the samples: at random, as a stride could follow a grid
// line.
static bool thin_samples(const Search *search, Random *random, Arena *arena, Samples *few,
                         Error *error)
{
    const Samples *all = search->descent.samples;
    int count = min_int(all->count,
                        SCOUT_POINTS + SCOUT_POINTS_PER_PARAMETER * search->graph->parameter_count);
    if (!samples_create(search->graph, count, arena, few, error)) {
        return false;
    }
    few->is_relative = all->is_relative;
    for (int i = 0; i < count; i++) {
        int first = (int)((int64_t)i * all->count / count);
        int end = (int)((int64_t)(i + 1) * all->count / count);
        int point = first + random_below(random, end - first);
        samples_add(few, samples_inputs(all, point), samples_values(all, point),
                    all->shares[point]);
    }
    return true;
}

// Start 0 is the given one. Then a third stay near it, and the rest range over magnitudes and
// signs.
static void scatter(const Search *search, int index, Random *random, double *parameters)
{
    for (int j = 0; j < search->graph->parameter_count; j++) {
        double given = search->start[j];
        double offset = 2 * random_unit(random) - 1;
        bool turns = random_below(random, given == 0 ? 2 : 4) == 0;
        if (index == 0) {
            parameters[j] = given;
        } else if (index % 3 == 1) {
            parameters[j] = given + offset * (given == 0 ? 1 : given / 2);
        } else {
            parameters[j] = (given == 0 ? 1 : given) * portable_exp2(4 * offset) * (turns ? -1 : 1);
        }
    }
}

static Solution *send_scouts(const Search *search, Solver *solver, Arena *arena, Error *error)
{
    Random random = {search->seed};
    Samples few;
    Solution *scouts = arena_alloc(arena, (size_t)search->starts, sizeof *scouts, error);
    if (!scouts || !thin_samples(search, &random, arena, &few, error)) {
        return NULL;
    }
    Descent descent = {.samples = &few,
                       .power = 2,
                       .max_iterations = min_int(SCOUT_ITERATIONS, search->descent.max_iterations),
                       .tolerance = 1 - CLEARLY_BETTER};
    for (int i = 0; i < search->starts; i++) {
        scatter(search, i, &random, scouts[i].parameters);
        solver_descend(solver, &descent, &scouts[i]);
        if (search->descent.log && i > 0) {
            buffer_printf(search->descent.log, "start %d: error %.6e after %d iterations\n", i + 1,
                          scouts[i].error, scouts[i].iterations);
        }
    }
    return scouts;
}

// The best scout with an error between these, clear of both and of the given start's; or 0.
static int next_scout(const Solution *scouts, int count, Interval errors)
{
    int best = 0;
    for (int i = 1; i < count; i++) {
        double error = scouts[i].error;
        bool is_new = error * CLEARLY_BETTER > errors.low && error < errors.high * CLEARLY_BETTER;
        if (is_new && (best == 0 || error < scouts[best].error)) {
            best = i;
        }
    }
    return best;
}

static bool try_other_starts(const Search *search, Solver *solver, Arena *arena, Candidate *best,
                             Error *error)
{
    const Solution *scouts = send_scouts(search, solver, arena, error);
    if (!scouts) {
        return false;
    }
    Interval untried = {-1, scouts[0].error * (best->fault.status ? FAULT_HANDICAP : 1)};
    for (int tries = 0; tries < REFINED_SCOUTS; tries++) {
        int index = next_scout(scouts, search->starts, untried);
        if (index == 0) {
            break;
        }
        if (search->descent.log) {
            buffer_printf(search->descent.log, "start %d, on all points:\n", index + 1);
        }
        Candidate candidate = refine(search, solver, scouts[index].parameters, 0);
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
    Candidate best = refine(search, &solver, search->start, 0);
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
    if (search->notes) {
        note_redundancy(search, &solver, best.solution.parameters);
    }
    *solution = best.solution;
    return true;
}
