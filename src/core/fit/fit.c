#include "core/fit/fit.h"

#include <float.h>
#include <math.h>

#include "core/expr/finite.h"
#include "core/fit/auto_model.h"
#include "core/fit/measure.h"
#include "core/fit/multistart.h"

enum {
    DEFAULT_STARTS = 32 // Empirical.
};

// Built-in models start near their optimum, so a loose tolerance is enough. The value is empirical.
static const double BUILT_IN_TOLERANCE = 2e-3;

// The share of points where a measured formula may have no value: a row and a column of 128 x 128.
static const double MOST_LEFT_OUT = 0.02;

// Minimax minimises the 4096-norm. The largest of N errors is then within a factor N^(1/4096) of
// the optimum: under 0.3% for N = 100000, and in practice under 0.05%.
static const Objective ROWS[] = {
    [OBJECTIVE_LEAST_SQUARES] = {{"least_squares", "the least root mean square error"}, 2},
    [OBJECTIVE_MINIMAX] = {{"minimax", "the least maximum error"}, 4096},
};

const Catalog OBJECTIVES = CATALOG_OF("objective", ROWS);

static const struct {
    bool (*setup)(Problem *problem);
    bool (*sample)(Problem *problem);
    const char *own_points; // Its name in a message, if it brings its own points; else NULL.
} KINDS[] = {
    [TARGET_TABLE] = {table_setup, table_sample_target, "a table"},
    [TARGET_CURVE] = {function_setup, function_sample, NULL},
    [TARGET_EXPRESSION] = {function_setup, function_sample, NULL},
    [TARGET_CSV] = {columns_setup, columns_sample, "a CSV file"},
    [TARGET_IMAGE] = {image_setup, image_sample, "an image"},
};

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

static bool check_search_keys(const FitSpec *spec, Error *error)
{
    if (!spec->model->is_searched) {
        return (spec->max_cost == 0 && spec->effort == 0) ||
               FAIL_INPUT(error,
                          "\"%s\" applies only to the model \"auto\"; remove it, or use that model",
                          spec->max_cost ? "max_cost" : "effort");
    }
    if (spec->coefficients == COEFFICIENTS_AS_GIVEN || spec->starts || spec->max_iterations) {
        return FAIL_INPUT(error, "\"%s\" does not apply to the model \"auto\"; remove it",
                          spec->starts           ? "starts"
                          : spec->max_iterations ? "max_iterations"
                                                 : "refit");
    }
    return (spec->max_cost > 0 && spec->max_cost <= MAX_SEARCHED_COST) ||
           FAIL_INPUT(error,
                      "the model \"auto\" needs \"max_cost\", the most operations that its formula "
                      "may take; give 1 to %d",
                      MAX_SEARCHED_COST);
}

static bool setup(Problem *problem)
{
    const FitSpec *spec = problem->spec;
    TargetKind kind = spec->target.kind;
    *problem->fit = (Fit){.model = spec->model, .target = spec->target};
    if (spec->points != 0 && KINDS[kind].own_points) {
        return FAIL_INPUT(problem->error, "\"points\" does not apply to %s; remove it",
                          KINDS[kind].own_points);
    }
    return check_search_keys(spec, problem->error) &&
           (spec->model->is_searched ||
            formula_check_counts(&spec->model->formula, problem->error)) &&
           KINDS[kind].setup(problem) && check_size(problem);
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
                           KINDS[problem->spec->target.kind].own_points
                               ? "remove \"relative\""
                               : "remove \"relative\", or leave that point out of the domain");
        }
    }
    return true;
}

static bool sample(Problem *problem)
{
    const FitSpec *spec = problem->spec;
    if (!KINDS[spec->target.kind].sample(problem) ||
        !compute_check(problem->compute, problem->error)) {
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

static bool run_multistart(Problem *problem, const double *start, Solution *solution)
{
    const FitSpec *spec = problem->spec;
    Fit *fit = problem->fit;
    bool is_built_in = spec->model->entry.name != NULL;
    int default_starts = is_built_in ? max_int(spec->model->starts, 1) : DEFAULT_STARTS;
    fit->objective =
        spec->objective ? spec->objective : catalog_row(&OBJECTIVES, spec->model->objective);
    Multistart multistart = {
        .graph = &fit->graph,
        .settings = {.samples = &problem->training,
                     .power = fit->objective->power,
                     .max_iterations =
                         spec->max_iterations > 0 ? spec->max_iterations : DEFAULT_ITERATIONS,
                     .tolerance = is_built_in ? BUILT_IN_TOLERANCE : DEFAULT_TOLERANCE,
                     .log = spec->log,
                     .compute = problem->compute},
        .domain = fit->domain,
        .start = start,
        .starts = spec->starts > 0 ? spec->starts : default_starts,
        .seed = spec->seed,
        .allows_no_effect = spec->model->is_from_shader || is_built_in,
        .notes = is_built_in ? NULL : problem->notes,
    };
    // The training set of a table or an image may grow. For other targets the user chooses the
    // points.
    Exchange exchange;
    if ((spec->target.kind == TARGET_TABLE || spec->target.kind == TARGET_IMAGE) &&
        fit->objective->power > 2) {
        multistart.exchange = &exchange;
        if (!exchange_create(&problem->training, &problem->dense, problem->scratch, &exchange,
                             problem->error)) {
            return false;
        }
    }
    if (problem->compute->on_progress) {
        problem->compute->on_progress(problem->compute->progress_context, "fitting", 0);
    }
    return multistart_run(&multistart, problem->scratch, solution, problem->error) &&
           compute_check(problem->compute, problem->error);
}

// A formula that is only measured may have a pole or a NaN, since the user's shader has it already.
// That is a warning, unless it leaves too little to measure, or max_error is set and a measured
// point has no value.
static bool check_as_given(Problem *problem, const double *parameters)
{
    Fit *fit = problem->fit;
    Error hazard = {0};
    if (graph_check_finite(&fit->graph, parameters, fit->domain, &hazard)) {
        return true;
    }
    int left_out = fit->errors.left_out;
    if (hazard.status != STATUS_CHECK_FAILED || left_out > MOST_LEFT_OUT * problem->dense.count ||
        (left_out > 0 && problem->spec->max_error > 0)) {
        *problem->error = hazard;
        return false;
    }
    if (problem->notes) {
        notes_add(problem->notes, "%s", hazard.message);
    }
    if (left_out > 0) {
        fit->errors.measured_on = arena_printf(problem->arena, problem->error,
                                               "%s, without the %d where it is not finite",
                                               fit->errors.measured_on, left_out);
    }
    return fit->errors.measured_on != NULL;
}

static bool find_coefficients(Problem *problem)
{
    Fit *fit = problem->fit;
    Solution given = {0};
    for (int j = 0; j < fit->graph.parameter_count; j++) {
        given.parameters[j] = fit->model->formula.parameters[j].value;
    }
    Solution found = given;
    if (is_fitted(problem) && !run_multistart(problem, given.parameters, &found)) {
        return false;
    }
    for (int j = 0; j < fit->graph.parameter_count; j++) {
        fit->coefficients[j] = (float)found.parameters[j];
    }
    fit->is_drifting = found.is_drifting && fit->objective->power == 2;
    return problem_measure(problem) &&
           (is_fitted(problem) || check_as_given(problem, given.parameters));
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

static bool changes_sign(const Samples *samples)
{
    bool changes = false;
    for (int i = 1; i < samples->count; i++) {
        changes |= (samples->values[i] < 0) != (samples->values[0] < 0);
    }
    return changes;
}

// An expression has values between its measured points too.
static void note_unmeasured(const Problem *problem)
{
    const FitErrors *errors = &problem->fit->errors;
    if (errors->is_relative && changes_sign(&problem->dense)) {
        notes_add(problem->notes,
                  "the target changes sign, so between the measured points its relative error may "
                  "have no bound; remove \"relative\", or leave its zero out of the domain");
    }
    double size = errors->closed_max.size;
    double limit = problem->spec->max_error;
    double rounding = 8 * (double)FLT_EPSILON * samples_magnitude(&problem->dense);
    if (isfinite(size) && (size > 2 * errors->max.size + rounding || (limit > 0 && size > limit))) {
        notes_add(
            problem->notes,
            "between the measured points, the error reaches %.2g at %s = %.6g; if such inputs "
            "occur, fit a narrower domain or a richer model",
            size, graph_input_name(&problem->fit->graph, 0), errors->closed_max.inputs[0]);
    }
}

static void note_risks(const Fit *fit, Notes *notes)
{
    for (int i = 0; i < fit->graph.output_count; i++) {
        const Channel *channel = fit->channels[i];
        if (channel && channel_range(channel).low >= 0 && fit->ranges[i].low < 0) {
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
    bool is_valid = setup(&(Problem){spec, &scratch, &scratch, error, .fit = &fit});
    arena_free(&scratch);
    return is_valid;
}

bool fit_run(const FitSpec *spec, const Compute *compute, Arena *arena, Fit *fit, Notes *notes,
             Error *error)
{
    Arena scratch = {0};
    Problem problem = {spec, arena, &scratch, error, notes, compute, .fit = fit};
    bool succeeded =
        setup(&problem) && check_parameters_used(&fit->graph, error) && sample(&problem) &&
        (spec->model->is_searched ? auto_find_model(&problem) : find_coefficients(&problem)) &&
        check_error_limit(&problem);
    if (succeeded && notes && spec->target.kind == TARGET_EXPRESSION) {
        note_unmeasured(&problem);
    }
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

bool fit_evaluate(const Fit *fit, const ShadingPoint *points, int count, float *values,
                  Error *error)
{
    Arena scratch = {0};
    Evaluator evaluator;
    if (!fit_evaluator(fit, PRECISION_FLOAT, &scratch, &evaluator, error)) {
        return false;
    }
    for (int first = 0; first < count; first += BATCH_SIZE) {
        int size = min_int(count - first, BATCH_SIZE);
        double inputs[2 * BATCH_SIZE];
        double *next = inputs;
        for (int i = 0; i < size; i++) {
            *next++ = points[first + i].n_dot_v;
            *next++ = points[first + i].roughness;
        }
        evaluator_run(&evaluator, inputs, 0, size);
        for (int i = 0; i < size; i++) {
            for (int output = 0; output < fit->graph.output_count; output++) {
                *values++ = (float)evaluator_output(&evaluator, output)[i];
            }
        }
    }
    arena_free(&scratch);
    return true;
}
