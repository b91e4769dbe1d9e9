// A target's values at some points.
#pragma once

#include "core/expr/graph.h"
#include "support/base/arena.h"

typedef struct {
    int count;
    int input_count, output_count;
    double *inputs;   // `input_count` for each point.
    double *values;   // `output_count` for each point.
    double *weights;  // The part of the domain that each point represents, in any unit.
    bool is_relative; // Errors are divided by the values.
} Samples;

// Room for `capacity` points with a graph's inputs and outputs. None is filled yet.
bool samples_create(const Graph *graph, int capacity, Arena *arena, Samples *samples, Error *error);

// The same with the inputs, the outputs and the kind of error of `other`.
bool samples_create_like(const Samples *other, int capacity, Arena *arena, Samples *samples,
                         Error *error);

void samples_add(Samples *samples, const double *inputs, const double *values, double weight);
void samples_take(Samples *samples, const Samples *from, int point); // Adds a copy of it.
void samples_take_all(Samples *samples, const Samples *from);

static inline const double *samples_inputs(const Samples *samples, int point)
{
    return samples->inputs + (size_t)point * (size_t)samples->input_count;
}

static inline const double *samples_values(const Samples *samples, int point)
{
    return samples->values + (size_t)point * (size_t)samples->output_count;
}

// The factor that turns a difference from `value` into an absolute or relative error.
static inline double samples_error_scale(const Samples *samples, double value)
{
    return samples->is_relative ? 1 / value : 1;
}

static inline double samples_error(const Samples *samples, int point, int output, double model)
{
    double value = samples_values(samples, point)[output];
    return (value - model) * samples_error_scale(samples, value);
}

// Picks up to `count` of the samples of one or two inputs, spread over the domain and closer
// together near its edges. Each has the weight of all those that it stands for.
bool samples_thin(const Samples *all, const Interval *domain, int count, Arena *arena,
                  Samples *thinned, Error *error);

// The root mean square of the values: the error of a model that gives 0.
double samples_magnitude(const Samples *samples);
