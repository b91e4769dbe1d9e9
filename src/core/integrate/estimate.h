// The albedo of the specular lobe at many points, by the quickest route that the method allows.
#pragma once

#include "core/integrate/slope_kernel.h"
#include "support/base/arena.h"

// A method, with all that it can work out ahead. Threads may share one.
typedef struct {
    Brdf brdf;
    Method method;
    Isa isa;
    const Sample *samples; // Stage 1, and the first step of stage 2. NULL for GGX's quadrature.
    int sample_count;
    double total_weight;
    SlopeRule slopes;
} Estimator;

// NULL when memory runs out. The first is for GGX, and the second for any BRDF that has routes.
const Estimator *estimator_create(const Visibility *visibility, const Method *method, Isa isa,
                                  Arena *arena, Error *error);

const Estimator *estimator_of_brdf(Brdf brdf, const Method *method, Isa isa, Arena *arena,
                                   Error *error);

// Each point by itself; quickest in multiples of MAX_LANES.
void estimate_albedos(const Estimator *estimator, FresnelSplit *fresnel, const ShadingPoint *points,
                      int count, Parts *albedos);
