#include "fit/fit.h"

#include <float.h>
#include <math.h>

#include "expr/finite.h"
#include "fit/measure.h"
#include "fit/search.h"

enum {
    DEFAULT_STARTS = 32
};

static const double BUILT_IN_TOLERANCE = 2e-3;

// At the power 4096, the largest of N errors is within a factor N^(1/4096) of the least possible:
// under 0.3% for 100000 of them, and in practice under 0.05%.
static const Objective ROWS[] = {
    [OBJECTIVE_LEAST_SQUARES] = {{"least_squares", "the least root mean square error"}, 2},
    [OBJECTIVE_MINIMAX] = {{"minimax", "the least maximum error"}, 4096},
};

const Catalog OBJECTIVES = CATALOG_OF("objective", ROWS);

static bool is_fitted(const Problem *problem)
{
    return problem->spec->coefficients == COEFFICIENTS_FITTED &&
           problem->fit->graph.parameter_count > 0;
}

static bool check_size(const Problem *problem)
{
    const Graph *graph = &problem->fit->graph;
    int parameters = graph->parameter_count;
    int values = problem->training_count * graph->output_count;
    if (is_fitted(problem) && values < parameters) {
        return FAIL_INPUT(problem->error,
                          "%d values cannot settle %d parameters; give more points, or use fewer "
                          "parameters",
                          values, parameters);
    }
    double work = (double)values * (parameters * parameters + 8 * graph->node_count);
    return work <= MAX_ITERATION_WORK ||
           FAIL_INPUT(
               problem->error, "%d points are too many for a model of this size; use at most %.0f",
               problem->training_count, floor(problem->training_count * MAX_ITERATION_WORK / work));
}

static bool frame(Problem *problem)
{
    const FitSpec *spec = problem->spec;
    TargetKind kind = spec->target.kind;
    *problem->fit = (Fit){.model = spec->model, .target = spec->target};
    if (spec->points != 0 && (kind == TARGET_TABLE || kind == TARGET_CSV)) {
        return FAIL_INPUT(problem->error, "\"points\" does not apply to a %s; remove it",
                          kind == TARGET_TABLE ? "table" : "CSV file");
    }
    return formula_check_counts(&spec->model->formula, problem->error) &&
           (kind == TARGET_TABLE ? table_frame(problem)
            : kind == TARGET_CSV ? columns_frame(problem)
                                 : function_frame(problem)) &&
           check_size(problem);
}

// Fails with the message "`cause` at `inputs`; `remedy`".
static bool fail_at(const Problem *problem, Status status, const char *cause, const double *inputs,
                    const char *remedy)
{
    Buffer place = {0};
    graph_print_inputs(&problem->fit->graph, inputs, &place);
    if (buffer_check(&place, problem->error)) {
        error_set(problem->error, status, "%s at %s; %s", cause, buffer_text(&place), remedy);
    }
    buffer_free(&place);
    return false;
}

static bool check_values(const Problem *problem, const Samples *samples)
{
    for (int i = 0; i < samples->count * samples->output_count; i++) {
        const double *inputs = samples_inputs(samples, i / samples->output_count);
        if (!(fabs(samples->values[i]) <= (double)FLT_MAX)) {
            return fail_at(problem, STATUS_BAD_INPUT, "the target is infinite or NaN", inputs,
                           "leave that point out of the domain");
        }
        if (samples->is_relative && fabs(samples->values[i]) < (double)FLT_MIN) {
            return fail_at(problem, STATUS_BAD_INPUT,
                           "there is no relative error where the target is 0, as", inputs,
                           "remove \"relative\", or leave that point out of the domain");
        }
    }
    return true;
}

static bool sample(Problem *problem, const Compute *compute)
{
    const FitSpec *spec = problem->spec;
    TargetKind kind = spec->target.kind;
    if (!(kind == TARGET_TABLE ? table_sample_truth(problem, compute)
                               : kind == TARGET_CSV || function_sample(problem))) {
        return false;
    }
    bool is_relative = spec->is_relative || spec->model->is_relative;
    problem->fit->errors.is_relative = is_relative;
    problem->training.is_relative = is_relative;
    problem->dense.is_relative = is_relative;
    problem->closed.is_relative = is_relative;
    return check_values(problem, &problem->training) && check_values(problem, &problem->dense) &&
           check_values(problem, &problem->closed);
}

static bool check_parameters_used(const Graph *graph, Error *error)
{
    for (int j = 0; j < graph->parameter_count; j++) {
        if (graph->nodes[graph->input_count + j].uses == 0) {
            return FAIL_CHECK(error, "parameter \"%s\" has no effect: no output uses it; remove it",
                              graph_parameter_name(graph, j));
        }
    }
    return true;
}

static bool search_from(Problem *problem, const double *start, Notes *notes, Solution *solution)
{
    const FitSpec *spec = problem->spec;
    Fit *fit = problem->fit;
    bool is_built_in = spec->model->entry.name != NULL;
    int default_starts = is_built_in ? max_int(spec->model->starts, 1) : DEFAULT_STARTS;
    fit->objective =
        spec->objective ? spec->objective : catalog_row(&OBJECTIVES, spec->model->objective);
    Search search = {
        .graph = &fit->graph,
        .descent = {.samples = &problem->training,
                    .power = fit->objective->power,
                    .max_iterations =
                        spec->max_iterations > 0 ? spec->max_iterations : DEFAULT_ITERATIONS,
                    .tolerance = is_built_in ? BUILT_IN_TOLERANCE : DEFAULT_TOLERANCE,
                    .log = spec->log},
        .domain = fit->domain,
        .start = start,
        .starts = spec->starts > 0 ? spec->starts : default_starts,
        .seed = spec->seed,
        .notes = is_built_in ? NULL : notes,
    };
    // A table's training points are ours to choose. Those of other targets are the user's.
    Exchange exchange;
    if (spec->target.kind == TARGET_TABLE && fit->objective->power > 2) {
        search.exchange = &exchange;
        if (!exchange_create(&fit->graph, &problem->training, &problem->dense, problem->scratch,
                             &exchange, problem->error)) {
            return false;
        }
    }
    return search_run(&search, problem->scratch, solution, problem->error);
}

static bool find_coefficients(Problem *problem, Notes *notes)
{
    Fit *fit = problem->fit;
    Solution given = {0};
    for (int j = 0; j < fit->graph.parameter_count; j++) {
        given.parameters[j] = fit->model->formula.parameters[j].value;
    }
    Solution found = given;
    if (!(is_fitted(problem)
              ? search_from(problem, given.parameters, notes, &found)
              : graph_check_finite(&fit->graph, given.parameters, fit->domain, problem->error))) {
        return false;
    }
    for (int j = 0; j < fit->graph.parameter_count; j++) {
        fit->coefficients[j] = (float)found.parameters[j];
    }
    return true;
}

static bool check_error_limit(const Problem *problem)
{
    const WorstError *worst = &problem->fit->errors.max;
    double limit = problem->spec->max_error;
    if (limit == 0 || worst->size <= limit) {
        return true;
    }
    const char *cause =
        arena_printf(problem->scratch, problem->error, "max_error is %g, but \"%s\" is off by %.4g",
                     limit, problem->fit->graph.outputs[worst->output].name, worst->size);
    return cause && fail_at(problem, STATUS_CHECK_FAILED, cause, worst->inputs,
                            "use a richer model or \"objective\": \"minimax\", or raise the limit");
}

static void note_risks(const Fit *fit, Notes *notes)
{
    for (int i = 0; i < fit->graph.output_count; i++) {
        if (fit->channels[i] && fit->channels[i]->constant == 0 && fit->ranges[i].low < 0) {
            notes_add(notes,
                      "output \"%s\" falls to %.3g, which shades as negative light; clamp it with "
                      "saturate()",
                      fit->graph.outputs[i].name, fit->ranges[i].low);
        }
    }
    if (isinf(fit->errors.half_max)) {
        notes_add(notes, "in fp16 the code overflows or gives NaN; run it in 32-bit floats");
    }
}

bool fit_check(const FitSpec *spec, Error *error)
{
    Arena scratch = {0};
    Fit fit;
    bool is_valid = frame(&(Problem){spec, &scratch, &scratch, error, .fit = &fit});
    arena_free(&scratch);
    return is_valid;
}

bool fit_run(const FitSpec *spec, const Compute *compute, Arena *arena, Fit *fit, Notes *notes,
             Error *error)
{
    Arena scratch = {0};
    Problem problem = {spec, arena, &scratch, error, .fit = fit};
    bool succeeded = frame(&problem) && check_parameters_used(&fit->graph, error) &&
                     sample(&problem, compute) && find_coefficients(&problem, notes) &&
                     problem_measure(&problem) && check_error_limit(&problem);
    arena_free(&scratch);
    fit->cost = graph_cost(&fit->graph);
    if (succeeded && notes) {
        note_risks(fit, notes);
    }
    return succeeded;
}

bool fit_spec_of_builtin(const Model *model, Coefficients coefficients,
                         const Visibility *visibility, FitSpec *spec, Error *error)
{
    if (model->subject == SUBJECT_CURVE) {
        return FAIL_INPUT(error, "the model \"%s\" (%s) is not one of a table; choose another",
                          model->entry.name, model->entry.summary);
    }
    *spec = (FitSpec){.target = {.kind = TARGET_TABLE, .table = convention_default()},
                      .model = model,
                      .coefficients = coefficients};
    spec->target.table.visibility = visibility;
    if (model->subject == SUBJECT_CHANNEL) {
        spec->target.table.channel_count = 1;
        spec->target.table.channels[0] = catalog_find(&CHANNELS, model->formula.outputs[0].name);
    }
    return true;
}

bool fit_evaluate(const Fit *fit, const Surface *surfaces, int count, float *values, Error *error)
{
    Arena scratch = {0};
    Evaluator evaluator;
    if (!fit_evaluator(fit, PRECISION_FLOAT, &scratch, &evaluator, error)) {
        return false;
    }
    for (int first = 0; first < count; first += BATCH_SIZE) {
        int size = min_int(count - first, BATCH_SIZE);
        double points[2 * BATCH_SIZE];
        double *next = points;
        for (int i = 0; i < size; i++) {
            *next++ = surfaces[first + i].n_dot_v;
            *next++ = surfaces[first + i].roughness;
        }
        evaluator_run(&evaluator, points, 0, size);
        for (int i = 0; i < size; i++) {
            for (int output = 0; output < fit->graph.output_count; output++) {
                *values++ = (float)evaluator_output(&evaluator, output)[i];
            }
        }
    }
    arena_free(&scratch);
    return true;
}
