// A built-in curve or the user's expression as a target, sampled on even grids with their ends.
#include <float.h>
#include <math.h>

#include "core/expr/evaluate.h"
#include "core/expr/finite.h"
#include "core/fit/problem.h"
#include "support/base/portable_math.h"

// Points along each input, by the number of inputs: a few thousand in all to fit on, and some tens
// of thousands to measure on.
static const int DEFAULT_POINTS[MAX_INPUTS + 1] = {0, 1025, 49, 15, 8, 6};
static const int DENSE_POINTS[MAX_INPUTS + 1] = {0, 32769, 257, 41, 17, 9};

enum {
    END_POINTS = 40 // Toward each end. The last is about 2e-10 of the domain from it.
};

static const Curve *curve_of(const Problem *problem)
{
    const Target *target = &problem->spec->target;
    return target->kind == TARGET_CURVE ? target->curve : NULL;
}

static int training_points(const Problem *problem)
{
    const Curve *curve = curve_of(problem);
    int by_default =
        curve ? curve->default_points : DEFAULT_POINTS[problem->fit->graph.input_count];
    return problem->spec->points > 0 ? problem->spec->points : by_default;
}

static double grid_size(const Problem *problem, int points)
{
    double size = 1;
    for (int i = 0; i < problem->fit->graph.input_count; i++) {
        size *= points;
    }
    return size;
}

static bool read_domain(Problem *problem, InputNames *inputs)
{
    const Curve *curve = curve_of(problem);
    const ExpressionTarget *target = &problem->spec->target.expression;
    inputs->count = curve ? 1 : target->input_count;
    if (inputs->count == 0) {
        return FAIL_INPUT(problem->error, "the target's domain is empty; give each input's range, "
                                          "as in {\"x\": [0, 1]}");
    }
    for (int i = 0; i < inputs->count; i++) {
        Variable variable = curve ? (Variable){curve->input, curve->domain} : target->domain[i];
        Interval range = variable.range;
        if (!(-(double)FLT_MAX <= range.low && range.low < range.high &&
              range.high <= (double)FLT_MAX)) {
            return FAIL_INPUT(problem->error,
                              "the domain of \"%.80s\" is [%g, %g]; give the lower end first, and "
                              "keep both within a float's range",
                              variable.name, range.low, range.high);
        }
        inputs->names[i] = variable.name;
        problem->fit->domain[i] = range;
    }
    return true;
}

static bool parse_target(Problem *problem, Graph *graph)
{
    InputNames inputs;
    const ExpressionTarget *target = &problem->spec->target.expression;
    Formula formula = {.lets = target->lets,
                       .let_count = target->let_count,
                       .outputs = &(Definition){"expression", target->text},
                       .output_count = 1};
    return read_domain(problem, &inputs) &&
           (formula_parse(&formula, &inputs, problem->scratch, graph, problem->error) ||
            FAIL_WITHIN(problem->error, "target"));
}

static bool describe_expression(Problem *problem)
{
    const ExpressionTarget *target = &problem->spec->target.expression;
    Buffer text = {0};
    buffer_print(&text, target->text);
    for (int i = 0; i < target->let_count; i++) {
        buffer_printf(&text, ", %s%s = %s", i == 0 ? "with " : "", target->lets[i].name,
                      target->lets[i].text);
    }
    bool described =
        buffer_check(&text, problem->error) && problem_describe(problem, "%s", buffer_text(&text));
    buffer_free(&text);
    return described;
}

bool function_setup(Problem *problem)
{
    const Curve *curve = curve_of(problem);
    InputNames inputs;
    Graph target;
    if (!read_domain(problem, &inputs) || (!curve && !parse_target(problem, &target)) ||
        !problem_parse_model(problem, &inputs, &(OutputNames){{"y"}, 1})) {
        return false;
    }
    if (problem->fit->graph.output_count != 1) {
        return FAIL_INPUT(problem->error, "the model has %d outputs and the target one; keep one",
                          problem->fit->graph.output_count);
    }
    double count = grid_size(problem, training_points(problem));
    if (training_points(problem) < 2 || count > MAX_FIT_POINTS) {
        return FAIL_INPUT(problem->error,
                          "%d points along each input make %.0f in all; give at least 2, and at "
                          "most %d in all",
                          training_points(problem), count, MAX_FIT_POINTS);
    }
    problem->training_count = (int)count;
    return curve ? problem_describe(problem, "%s", curve->entry.summary)
                 : describe_expression(problem);
}

static bool tabulate_expression(Problem *problem, Samples *samples)
{
    Graph graph;
    Evaluator evaluator;
    if (!parse_target(problem, &graph) ||
        !evaluator_create(&graph, problem->scratch, &evaluator, problem->error)) {
        return false;
    }
    evaluator_set(&evaluator, NULL, PRECISION_DOUBLE);
    for (int first = 0; first < samples->count; first += BATCH_SIZE) {
        evaluator_run(&evaluator, samples->inputs, first, samples->count);
        for (int i = 0; i < evaluator.count; i++) {
            samples->values[first + i] = evaluator_output(&evaluator, 0)[i];
        }
    }
    return true;
}

static bool sample_grid(Problem *problem, int points, Samples *samples)
{
    const Fit *fit = problem->fit;
    int count = (int)grid_size(problem, points);
    if (!samples_create(&fit->graph, count, problem->scratch, samples, problem->error)) {
        return false;
    }
    for (int point = 0; point < count; point++) {
        double inputs[MAX_INPUTS];
        for (int i = 0, rest = point; i < fit->graph.input_count; i++, rest /= points) {
            Interval range = fit->domain[i];
            double t = (double)(rest % points) / (points - 1);
            inputs[i] = t == 1 ? range.high : mix(range.low, range.high, t);
        }
        samples_add(samples, inputs, (const double[]){0}, 1);
    }
    if (curve_of(problem)) {
        curve_of(problem)->tabulate(samples->inputs, count, samples->values);
        return true;
    }
    return tabulate_expression(problem, samples);
}

// A root or a logarithm is steep at an end of its domain, or at 0, over less than a step of the
// even grid. These points close in on those places. They are only reported, and neither fitted nor
// limited, because the target itself may lose its digits there, as (1 - cos(x)) / x^2 does.
static bool sample_ends(Problem *problem, int dense_points)
{
    const Fit *fit = problem->fit;
    Samples all;
    if (!samples_create(&fit->graph, 4 * END_POINTS, problem->scratch, &all, problem->error) ||
        !samples_create_like(&all, 4 * END_POINTS, problem->scratch, &problem->closed,
                             problem->error)) {
        return false;
    }
    Interval range = fit->domain[0];
    double offset = 4 * (range.high - range.low) / dense_points;
    for (int k = 0; k < END_POINTS; k++) {
        const double places[] = {range.low + offset, range.high - offset, offset, -offset};
        for (size_t i = 0; i < COUNT_OF(places); i++) {
            double x = round_to_float(places[i]); // Or its rounding would count as an error.
            if (x > range.low && x < range.high) {
                samples_add(&all, &x, (const double[]){0}, 1);
            }
        }
        offset *= sqrt(0.5);
    }
    if (!tabulate_expression(problem, &all)) {
        return false;
    }
    for (int i = 0; i < all.count; i++) {
        if (fabs(all.values[i]) >= (double)FLT_MIN && fabs(all.values[i]) <= (double)FLT_MAX) {
            samples_take(&problem->closed, &all, i);
        }
    }
    return true;
}

// The points can miss a pole, and the largest error then only tells how near they came to it.
static bool note_target_pole(Problem *problem)
{
    Graph graph;
    if (curve_of(problem) || !problem->notes) {
        return true;
    }
    if (!parse_target(problem, &graph)) {
        return false;
    }
    Buffer place = {0};
    if (graph_find_pole(&graph, problem->fit->domain, &place)) {
        notes_add(
            problem->notes,
            "the target may have a pole at %s; the figures cover only the measured points, so "
            "if it is unbounded there, leave that place out of the domain",
            buffer_text(&place));
    }
    bool ok = buffer_check(&place, problem->error);
    buffer_free(&place);
    return ok;
}

bool function_sample(Problem *problem)
{
    Fit *fit = problem->fit;
    int points = training_points(problem);
    int dense_points = max_int(DENSE_POINTS[fit->graph.input_count], points + points / 2);
    fit->errors.measured_on =
        arena_printf(problem->arena, problem->error, "%.0f evenly spaced points",
                     grid_size(problem, dense_points));
    return fit->errors.measured_on && sample_grid(problem, points, &problem->training) &&
           sample_grid(problem, dense_points, &problem->dense) &&
           (curve_of(problem) || fit->graph.input_count > 1 ||
            sample_ends(problem, dense_points)) &&
           note_target_pole(problem);
}
