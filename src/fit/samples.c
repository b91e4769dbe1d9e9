#include "fit/samples.h"

#include <math.h>

#include "base/portable_math.h"

bool samples_create(const Graph *graph, int capacity, Arena *arena, Samples *samples, Error *error)
{
    size_t count = (size_t)capacity;
    size_t width = 1 + (size_t)graph->input_count + (size_t)graph->output_count;
    double *numbers = arena_alloc(arena, count * width, sizeof(double), error);
    if (!numbers) {
        return false;
    }
    *samples = (Samples){.input_count = graph->input_count,
                         .output_count = graph->output_count,
                         .shares = numbers,
                         .inputs = numbers + count,
                         .values = numbers + count * (1 + (size_t)graph->input_count)};
    return true;
}

void samples_add(Samples *samples, const double *inputs, const double *values, double share)
{
    for (int i = 0; i < samples->input_count; i++) {
        samples->inputs[samples->count * samples->input_count + i] = inputs[i];
    }
    for (int i = 0; i < samples->output_count; i++) {
        samples->values[samples->count * samples->output_count + i] = values[i];
    }
    samples->shares[samples->count++] = share;
}

void samples_take(Samples *samples, const Samples *from, int point)
{
    samples_add(samples, samples_inputs(from, point), samples_values(from, point),
                from->shares[point]);
}

double samples_magnitude(const Samples *samples)
{
    int count = samples->count * samples->output_count;
    double sum = 0;
    for (int i = 0; i < count; i++) {
        sum += square(samples->values[i] * samples_error_scale(samples, samples->values[i]));
    }
    return sqrt(sum / count);
}
