// A target's values at some points.
#pragma once

#include "base/arena.h"
#include "expr/graph.h"

typedef struct {
    int count;
    int input_count, output_count;
    double *inputs;   // Interleaved,
    double *values;   // as these are.
    double *shares;   // Of the domain, that each point stands for. In any unit.
    bool is_relative; // Errors count in proportion to the values.
} Samples;

// Room for `capacity` points with a graph's inputs and outputs. None is filled yet.
bool samples_create(const Graph *graph, int capacity, Arena *arena, Samples *samples, Error *error);

void samples_add(Samples *samples, const double *inputs, const double *values, double share);
void samples_take(Samples *samples, const Samples *from, int point); // Adds a copy of it.

static inline const double *samples_inputs(const Samples *samples, int point)
{
    return samples->inputs + (size_t)point * (size_t)samples->input_count;
}

static inline const double *samples_values(const Samples *samples, int point)
{
    return samples->values + (size_t)point * (size_t)samples->output_count;
}

// What the difference from a value is multiplied by, to give its error.
static inline double samples_error_scale(const Samples *samples, double value)
{
    return samples->is_relative ? 1 / value : 1;
}

static inline double samples_error(const Samples *samples, int point, int output, double model)
{
    double value = samples_values(samples, point)[output];
    return (value - model) * samples_error_scale(samples, value);
}

// The root mean square of the values: the error of a model that gives 0.
double samples_magnitude(const Samples *samples);
