// Stage 2: the ways to turn points of the unit square into light directions.
//
// A sampler works in two steps. `prepare` does what is the same for every texel, so a kernel needs
// it only once for each point. `sample` does the rest.
#pragma once

#include "core/brdf/shading_point.h"
#include "core/sequence/sequence.h"

typedef struct {
    float x, y, z; // Each sampler's `prepare` says what they are.
    float weight;  // The Jacobian of any warp that the point went through.
} Sample;

typedef struct {
    Reflection light; // n_dot_l is 0 below the horizon.
    // A sampler may skip directions that are known to reflect nothing. This is the Jacobian of that
    // squeeze, at most 1.
    double share;
} LightSample;

// The samplers that the vector kernel can run: see half_vector.h.
typedef enum {
    SAMPLER_NOT_IN_KERNEL,
    SAMPLER_GGX_VISIBLE,
    SAMPLER_GGX,
    SAMPLER_UNIFORM,
} SamplerId;

typedef struct {
    Entry entry;
    Sample (*prepare)(Point point);
    LightSample (*sample)(ShadingPoint point, Sample sample);
    double (*pdf)(ShadingPoint point, Reflection light); // Per solid angle of the light.
    SamplerId id;
    PointPlacement placement;
    bool is_smooth; // Its estimate varies so smoothly across a table that it can be interpolated.
    int default_samples;
} Sampler;

extern const Catalog SAMPLERS;
