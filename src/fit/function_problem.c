// A built-in curve or the user's expression as a target, sampled on even grids with their ends.
#include <float.h>
#include <math.h>

#include "base/portable_math.h"
#include "expr/evaluate.h"
#include "fit/problem.h"

// Points along each input, by the number of inputs.
static const int DEFAULT_POINTS[MAX_INPUTS + 1] = {0, 1025, 49, 15, 8};
static const int DENSE_POINTS[MAX_INPUTS + 1] = {0, 32769, 257, 41, 17};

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
    Definition output = {"expression", problem->spec->target.expression.text};
    return read_domain(problem, &inputs) &&
           (formula_parse(&(Formula){.outputs = &output, .output_count = 1}, &inputs,
                          problem->scratch, graph, problem->error) ||
            FAIL_WITHIN(problem->error, "target"));
}

bool function_frame(Problem *problem)
{
    const Curve *curve = curve_of(problem);
    InputNames inputs;
    Graph target;
    if (!read_domain(problem, &inputs) || (!curve && !parse_target(problem, &target)) ||
        !problem_parse_model(problem, &inputs)) {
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
    return problem_describe(problem,
                            curve ? curve->entry.summary : problem->spec->target.expression.text);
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

bool function_sample(Problem *problem)
{
    Fit *fit = problem->fit;
    int points = training_points(problem);
    int dense_points = max_int(DENSE_POINTS[fit->graph.input_count], points + points / 2);
    fit->errors.measured_on =
        arena_printf(problem->arena, problem->error, "%.0f evenly spaced points",
                     grid_size(problem, dense_points));
    return fit->errors.measured_on && sample_grid(problem, points, &problem->training) &&
           sample_grid(problem, dense_points, &problem->dense);
}
