#pragma once

#include "core/brdf/visibility.h"
#include "core/importance/sampler.h"
#include "support/compute/isa.h"

// A run of samples, to be summed for up to MAX_LANES texels.
typedef struct {
    const Visibility *visibility;
    SamplerId sampler;
    const Sample *samples;
    int sample_count;

    int texel_count;
    float n_dot_v[MAX_LANES];
    float alpha[MAX_LANES];
    float masking_alpha[MAX_LANES];

    float sum_e[MAX_LANES]; // The results.
    float sum_b[MAX_LANES];
} SampleRun;

typedef void SumSamples(SampleRun *run);
DECLARE_KERNEL(SumSamples, sum_samples);
