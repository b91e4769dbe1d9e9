#include "core/fit/measure.h"

#include <math.h>

enum {
    TRACE_POINTS = 512
};

typedef struct {
    double rms;
    WorstError max;        // Of the finite values.
    WorstError not_finite; // Its size is infinite if there is such a value, and otherwise 0.
    int not_finite_values, not_finite_points;
} Measurement;

bool fit_evaluator(const Fit *fit, Precision precision, Arena *arena, Evaluator *evaluator,
                   Error *error)
{
    if (!evaluator_create(&fit->graph, arena, evaluator, error)) {
        return false;
    }
    double parameters[MAX_PARAMETERS];
    for (int j = 0; j < fit->graph.parameter_count; j++) {
        parameters[j] = (double)fit->coefficients[j];
    }
    evaluator_set(evaluator, parameters, precision);
    return true;
}

static WorstError worst_at(const Samples *samples, int point, int output, double size)
{
    WorstError worst = {.size = size, .output = output};
    for (int i = 0; i < samples->input_count; i++) {
        worst.inputs[i] = samples_inputs(samples, point)[i];
    }
    return worst;
}

static WorstError worse_of(WorstError a, WorstError b)
{
    return b.size > a.size ? b : a;
}

// Also widens each output's range to the values seen.
static Measurement measure(Evaluator *evaluator, const Samples *samples, Interval *ranges)
{
    Measurement found = {.max.size = -1};
    double sum = 0;
    for (int first = 0; first < samples->count; first += BATCH_SIZE) {
        evaluator_run(evaluator, samples->inputs, first, samples->count);
        bool is_not_finite[BATCH_SIZE] = {false};
        for (int output = 0; output < samples->output_count; output++) {
            const double *model = evaluator_output(evaluator, output);
            for (int i = 0; i < evaluator->count; i++) {
                double size = fabs(samples_error(samples, first + i, output, model[i]));
                if (!isfinite(size)) {
                    found.not_finite = worst_at(samples, first + i, output, HUGE_VAL);
                    found.not_finite_values++;
                    found.not_finite_points += !is_not_finite[i];
                    is_not_finite[i] = true;
                    continue;
                }
                sum += size * size;
                if (size > found.max.size) {
                    found.max = worst_at(samples, first + i, output, size);
                }
                ranges[output] = interval_including(ranges[output], model[i]);
            }
        }
    }
    found.rms =
        sqrt(sum / max_int(samples->count * samples->output_count - found.not_finite_values, 1));
    return found;
}

// Picks points evenly from the samples and sorts them by input, as a file's rows may be in any
// order.
static void choose_traced(const Samples *samples, int count, int *points)
{
    for (int i = 0; i < count; i++) {
        int point = (int)((int64_t)i * (samples->count - 1) / max_int(count - 1, 1));
        int place = i;
        for (; place > 0 && samples->inputs[points[place - 1]] > samples->inputs[point]; place--) {
            points[place] = points[place - 1];
        }
        points[place] = point;
    }
}

static bool trace(Problem *problem, Evaluator *evaluator)
{
    const Samples *dense = &problem->dense;
    int count = min_int(dense->count, TRACE_POINTS);
    int points[TRACE_POINTS];
    choose_traced(dense, count, points);

    Samples traced;
    double *fitted = arena_alloc(problem->arena, (size_t)count * (size_t)dense->output_count,
                                 sizeof(double), problem->error);
    if (!fitted ||
        !samples_create(evaluator->graph, count, problem->arena, &traced, problem->error)) {
        return false;
    }
    for (int i = 0; i < count; i++) {
        samples_take(&traced, dense, points[i]);
        evaluator_run(evaluator, traced.inputs, i, i + 1);
        for (int output = 0; output < dense->output_count; output++) {
            fitted[i * dense->output_count + output] = evaluator_output(evaluator, output)[0];
        }
    }
    problem->fit->trace = (FitTrace){count, traced.inputs, traced.values, fitted};
    return true;
}

bool problem_measure(Problem *problem)
{
    Fit *fit = problem->fit;
    Evaluator in_float;
    Evaluator in_half;
    if (!fit_evaluator(fit, PRECISION_FLOAT, problem->scratch, &in_float, problem->error) ||
        !fit_evaluator(fit, PRECISION_HALF, problem->scratch, &in_half, problem->error)) {
        return false;
    }
    for (int i = 0; i < fit->graph.output_count; i++) {
        fit->ranges[i] = (Interval){HUGE_VAL, -HUGE_VAL};
    }
    Measurement dense = measure(&in_float, &problem->dense, fit->ranges);
    Measurement closed = measure(&in_float, &problem->closed, fit->ranges);
    Measurement half = measure(&in_half, &problem->dense, (Interval[MAX_OUTPUTS]){{0}});

    FitErrors *errors = &fit->errors;
    errors->rms = dense.rms;
    errors->max = dense.max;
    errors->left_out = dense.not_finite_points;
    errors->closed_max =
        worse_of(worse_of(dense.max, closed.max), worse_of(dense.not_finite, closed.not_finite));
    bool fails_in_half = half.not_finite_values > dense.not_finite_values;
    errors->half_rms = fails_in_half ? HUGE_VAL : half.rms;
    errors->half_max = fails_in_half ? HUGE_VAL : half.max.size;
    return fit->graph.input_count != 1 || trace(problem, &in_float);
}
