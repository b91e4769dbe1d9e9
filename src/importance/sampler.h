// Stage 2: the ways to turn points of the unit square into half vectors.
//
// A sampler has two halves. `prepare` does what is the same for every texel, once a point;
// half_vector.h does the rest, for many texels at once.
#pragma once

#include "sequence/sequence.h"

typedef struct {
    float x, y, z; // What they mean is the sampler's own affair.
    float weight;  // The Jacobian of any warp that the point went through.
} Sample;

typedef enum {
    SAMPLER_GGX_VISIBLE,
    SAMPLER_GGX,
    SAMPLER_UNIFORM,
} SamplerId;

typedef struct {
    Entry entry;
    SamplerId id;
    Sample (*prepare)(Point point);
    bool centres_points;
    bool is_smooth; // Its estimate varies so smoothly across a table that it can be interpolated.
    int default_samples;
} Sampler;

extern const Catalog SAMPLERS;
