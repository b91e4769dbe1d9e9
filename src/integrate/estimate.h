// a and b at any surfaces, by one method. This is where the first three stages meet.
#pragma once

#include "base/arena.h"
#include "compute/isa.h"
#include "integrate/method.h"
#include "integrate/slope_kernel.h"

typedef struct {
    const Visibility *visibility;
    Isa isa;
    const Sampler *sampler; // NULL for quadrature.
    const Sample *samples;
    int sample_count;
    double total_weight; // Dividing by this, not by the count, makes a constant integrate exactly.
    SlopeRule slopes;
} Estimator;

// NULL when memory runs out.
const Estimator *estimator_create(const Visibility *visibility, const Method *method, Isa isa,
                                  Arena *arena, Error *error);

// Each surface by itself; quickest in multiples of MAX_LANES. Threads may share an estimator.
void estimate_split_sums(const Estimator *estimator, const Surface *surfaces, int count,
                         SplitSum *results);

// e_avg = 2 times the integral of e v dv, with the rule's nodes across the view angles.
double estimate_average_albedo(const Estimator *estimator, const GaussRule *rule, double roughness);
