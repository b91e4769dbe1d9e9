// An integral that a table can hold. Each is described by the file that computes it, and reaches
// the rest of the program through its rows in table/channel_rows.h.
#pragma once

#include "core/integrate/estimate.h"

typedef struct {
    double low, high;
} ValueRange;

// How finely an integral is resolved along one input, before it is interpolated to the texels: by
// base + per_e_fold ln(largest value / smallest value) nodes. With {0}, each texel is computed.
typedef struct {
    double base;
    double per_e_fold;
} NodeDensity;

typedef struct {
    // Called from several threads, for any number of points. Those that share their n_dot_v come
    // together where they can. No value may depend on the other points.
    void (*compute)(const Estimator *estimator, const ShadingPoint *points, int count,
                    Parts *values);

    // The same by an independent route, which may be slow. The point is floored.
    Parts (*check)(const Brdf *specular, ShadingPoint point);

    // In place of `check`, where the parts describe a lobe that is fitted to the BRDF and so have
    // no true values: how far that lobe is from the BRDF's, by an independent route.
    double (*distance)(const Brdf *specular, ShadingPoint point, Parts parts);

    bool inputs[INPUT_COUNT]; // What it depends on.
    bool is_of_specular;      // It depends on the table's visibility term too.
    bool takes_own_brdf;      // Or on the user's BRDF, in place of GGX.
    bool is_not_searched;     // `inspect` does not try it on a table's pixels.

    bool is_albedo; // Its parts add up to 1 at most.
    int part_count;
    ValueRange ranges[MAX_PARTS];

    // NULL where it follows the table's sequence, sampler and count. Otherwise what it uses, in
    // words, and its estimator is a Gauss rule with `own_samples` (0 for the default).
    const char *own_method;
    int own_samples;

    NodeDensity nodes[INPUT_COUNT];
    NodeDensity sampled_nodes[INPUT_COUNT]; // Fewer will do under a sampler's own error.

    double texel_work; // If it is slow and has no nodes: a texel's time, in GGX samples.
} Integral;

// Starts an Integral's initialiser, so that it does not compile without both functions.
#define INTEGRAL_BY(compute_function, check_function)                                              \
    .compute = &(compute_function), .check = &(check_function)
#define LOBE_FIT_BY(compute_function, distance_function)                                           \
    .compute = &(compute_function), .distance = &(distance_function)

// The method that the integral really uses, in a table that asks for `wanted`.
Method integral_method(const Integral *integral, const Method *wanted);

// For a `compute` that ignores n_dot_v: the first of the points that differs from this one in
// nothing else.
static inline int first_of_same_material(const ShadingPoint *points, int index)
{
    int first = 0;
    while (points[first].roughness != points[index].roughness ||
           points[first].ior != points[index].ior) {
        first++;
    }
    return first;
}
