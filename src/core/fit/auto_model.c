// The search works on a few hundred points. The best formula of each cost is then fitted and
// measured as any other model is, and those that beat every cheaper one are the Pareto front.
#include "core/fit/auto_model.h"

#include <math.h>
#include <string.h>

#include "core/expr/finite.h"
#include "core/fit/formula_search.h"
#include "core/fit/measure.h"
#include "core/fit/minimax.h"
#include "support/base/portable_math.h"

// The numbers in this file are empirical. tests/bench/formula_search.py shows what a change does.
enum {
    VALIDATION_PER_TRAINING = 4, // The ratio of their numbers of points.
    REFINING_ITERATIONS = 60,
    MOST_REFINED_POINTS = 20000, // With more, the final fit is on the validation points.
    NEAR_MINIMAX_POWER = 8,      // The norm that stands in for the maximum during the search.
};

// The search's work is factor * max_cost^exponent, by the number of inputs.
static const struct {
    double factor, exponent;
} WORK[] = {[1] = {2e9, 0.45}, [2] = {8e8, 1.5}};

static const double REFINING_TOLERANCE = 2e-3;
static const double WORTH_ITS_COST = 0.98; // A costlier formula must lower the error this far.
static const double FLOAT_NOISE = 6e-8; // Relative to the target's magnitude: half of FLT_EPSILON.

typedef struct {
    Problem *problem;
    WalkSpace space;
    Workspace *workspaces;
    Exchange *exchanges; // One for each thread, for minimax.
    Shortlist *lists;
} AutoSearch;

static bool is_minimax(const Problem *problem)
{
    return problem->fit->objective->power > 2;
}

// One batch for each input, and more for the more parameters that a larger budget buys.
static int training_count(int inputs, int max_cost)
{
    return BATCH_SIZE * (inputs + max_cost / (20 * inputs));
}

static void set_equal_weights(Samples *samples)
{
    for (int i = 0; i < samples->count; i++) {
        samples->weights[i] = 1;
    }
}

static bool create_space(AutoSearch *search)
{
    Problem *problem = search->problem;
    const Fit *fit = problem->fit;
    WalkSpace *space = &search->space;
    int count = training_count(fit->graph.input_count, problem->spec->max_cost);
    *space =
        (WalkSpace){&fit->graph, fit->domain, .power = is_minimax(problem) ? NEAR_MINIMAX_POWER : 2,
                    .noise = FLOAT_NOISE * samples_magnitude(&problem->dense) + 1e-40};
    if (!samples_thin(&problem->dense, fit->domain, count, problem->scratch, &space->training,
                      problem->error) ||
        !samples_thin(&problem->dense, fit->domain, VALIDATION_PER_TRAINING * count,
                      problem->scratch, &space->validation, problem->error)) {
        return false;
    }
    // With equal weights, least squares on points that crowd toward the edges is close to minimax.
    if (is_minimax(problem)) {
        set_equal_weights(&space->training);
        set_equal_weights(&space->validation);
    }
    // Two points for each parameter, so that a formula cannot just pass through them all.
    space->max_parameters = max_int(space->training.count / 2, 2) * fit->graph.output_count;
    return patterns_parse(problem->scratch, &space->patterns, problem->error);
}

static bool create_workspaces(AutoSearch *search, int threads)
{
    Problem *problem = search->problem;
    Arena *scratch = problem->scratch;
    search->workspaces = arena_alloc(scratch, (size_t)threads, sizeof(Workspace), problem->error);
    search->exchanges = arena_alloc(scratch, (size_t)threads, sizeof(Exchange), problem->error);
    bool ok = search->workspaces && search->exchanges;
    for (int i = 0; ok && i < threads; i++) {
        ok = workspace_create(&search->space, scratch, &search->workspaces[i], problem->error) &&
             exchange_create(&search->space.validation, &problem->dense, scratch,
                             &search->exchanges[i], problem->error);
    }
    return ok;
}

// Adds a saturate, which costs nothing, to each channel of a table that stays within [0, 1].
static void saturate_outputs(const AutoSearch *search, Candidate *candidate)
{
    const Problem *problem = search->problem;
    const Samples *dense = &problem->dense;
    for (int output = 0; output < dense->output_count; output++) {
        int node = candidate->shape.outputs[output].node;
        bool is_wanted =
            problem->fit->channels[output] && candidate->nodes[node].operation != OP_SATURATE;
        for (int i = 0; is_wanted && i < dense->count; i++) {
            is_wanted = fabs(samples_values(dense, i)[output] - 0.5) <= 0.5;
        }
        Edit edit = {{node, candidate->shape.node_count + output, 0},
                     .pattern = search->space.patterns.saturate};
        Candidate edited;
        if (is_wanted && candidate_edit(candidate, &edit, &edited)) {
            *candidate = edited;
        }
    }
}

// Fits with the user's objective, and sets the error of the float code on all points. The earlier
// parameters stay if they are better, or if the new ones have a pole.
static void refine(const AutoSearch *search, int thread, Candidate *candidate)
{
    const Problem *problem = search->problem;
    Solver *solver = &search->workspaces[thread].solver;
    Graph graph = candidate_graph(candidate);
    solver_set_graph(solver, &graph);
    SolverSettings settings = {&search->space.validation, problem->fit->objective->power,
                               REFINING_ITERATIONS, .tolerance = REFINING_TOLERANCE};
    Solution solutions[2] = {0}; // Before and after.
    memcpy(solutions[0].parameters, candidate->parameters, sizeof candidate->parameters);
    solutions[1] = solutions[0];
    if (is_minimax(problem)) {
        minimax_minimise(solver, &settings, &search->exchanges[thread], &solutions[1]);
    } else {
        settings.samples =
            problem->training.count <= MOST_REFINED_POINTS ? &problem->training : settings.samples;
        solver_minimise(solver, &settings, &solutions[1]);
    }
    settings.samples = &problem->dense;
    candidate->error = HUGE_VAL;
    for (int i = 1; i >= 0; i--) {
        double *parameters = solutions[i].parameters;
        for (int j = 0; j < graph.parameter_count; j++) {
            parameters[j] = round_to_float(parameters[j]);
        }
        double error = solver_error(solver, &settings, parameters, PRECISION_FLOAT);
        if (error < candidate->error &&
            graph_check_finite(&graph, parameters, problem->fit->domain, NULL)) {
            candidate->error = error;
            memcpy(candidate->parameters, parameters, sizeof candidate->parameters);
        }
    }
}

static void refine_task(void *context, int item, int thread)
{
    const AutoSearch *search = context;
    Shortlist *list = &search->lists[item / KEPT_PER_COST];
    if (item % KEPT_PER_COST < list->count) {
        Candidate *candidate = &list->candidates[item % KEPT_PER_COST];
        candidate_prune(candidate, &search->workspaces[thread]);
        saturate_outputs(search, candidate);
        refine(search, thread, candidate);
    }
}

// Refining takes time, so only the best of each cost stays, if it beats the cheaper ones. The best
// overall keeps its runners-up, which may overtake it when they are refined.
static void drop_dominated(Shortlist *lists, int max_cost)
{
    int best = 0;
    for (int cost = 1; cost <= max_cost; cost++) {
        if (lists[cost].count > 0 &&
            lists[cost].candidates[0].error < WORTH_ITS_COST * lists[best].candidates[0].error) {
            lists[best].count = 1;
            best = cost;
        } else {
            lists[cost].count = 0;
        }
    }
}

// Pruning may have made a candidate cheaper than its list's cost.
static const Candidate *best_of_cost(const Shortlist *lists, int max_cost, int cost)
{
    const Candidate *best = NULL;
    for (int i = cost; i <= max_cost; i++) {
        for (int k = 0; k < lists[i].count; k++) {
            const Candidate *candidate = &lists[i].candidates[k];
            best = candidate->cost == cost && (!best || candidate->error < best->error) ? candidate
                                                                                        : best;
        }
    }
    return best;
}

// Makes the candidate the fit's model, and measures it.
static bool measure_as_model(Problem *problem, const Candidate *candidate, FrontPoint *point)
{
    Fit *fit = problem->fit;
    point->model = AUTO_MODEL;
    InputNames inputs = {.count = fit->graph.input_count};
    for (int i = 0; i < inputs.count; i++) {
        inputs.names[i] = graph_input_name(&fit->graph, i);
    }
    if (!candidate_to_formula(candidate, problem->arena, &point->model.formula, problem->error) ||
        !formula_parse(&point->model.formula, &inputs, problem->arena, &fit->graph,
                       problem->error)) {
        return false;
    }
    fit->model = &point->model;
    for (int j = 0; j < fit->graph.parameter_count; j++) {
        fit->coefficients[j] = (float)candidate->parameters[j];
    }
    bool ok = problem_measure(problem);
    point->cost = graph_cost(&fit->graph);
    point->rms = fit->errors.rms;
    point->max = fit->errors.max.size;
    return ok;
}

static bool build_front(const AutoSearch *search)
{
    Problem *problem = search->problem;
    Fit *fit = problem->fit;
    int max_cost = problem->spec->max_cost;
    FrontPoint *front =
        arena_alloc(problem->arena, (size_t)max_cost + 1, sizeof *front, problem->error);
    fit->front = front;
    double to_beat = HUGE_VAL;
    bool ok = front != NULL;
    for (int cost = 0; ok && cost <= max_cost; cost++) {
        const Candidate *candidate = best_of_cost(search->lists, max_cost, cost);
        if (candidate && candidate->error < to_beat) {
            to_beat = WORTH_ITS_COST * candidate->error - search->space.noise;
            ok = measure_as_model(problem, candidate, &front[fit->front_count++]);
        }
    }
    return ok;
}

bool auto_find_model(Problem *problem)
{
    const Compute *compute = problem->compute;
    const FitSpec *spec = problem->spec;
    Fit *fit = problem->fit;
    fit->objective =
        spec->objective ? spec->objective : catalog_row(&OBJECTIVES, OBJECTIVE_LEAST_SQUARES);
    fit->max_cost = spec->max_cost;
    AutoSearch search = {.problem = problem};
    if (!create_space(&search) || !create_workspaces(&search, compute->threads)) {
        return false;
    }
    int inputs = fit->graph.input_count;
    double work = WORK[inputs].factor * portable_pow(spec->max_cost, WORK[inputs].exponent);
    FormulaSearch settings = {compute,        search.workspaces,
                              spec->max_cost, work * (spec->effort > 0 ? spec->effort : 1),
                              spec->seed,     spec->log};
    search.lists = formula_search_run(&settings, problem->scratch, problem->error);
    if (!search.lists) {
        return false;
    }
    drop_dominated(search.lists, spec->max_cost);
    parallel_for(compute, "fitting the formulas that were found",
                 (spec->max_cost + 1) * KEPT_PER_COST, refine_task, &search);
    return compute_check(compute, problem->error) && build_front(&search);
}
