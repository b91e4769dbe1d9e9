// A BRDF as stage 3 sees it: a formula from brdf/, and a way from importance/ to sample it.
#pragma once

#include "core/brdf/visibility.h"
#include "core/importance/sampler.h"

typedef struct Brdf Brdf;

struct Brdf {
    // D Vis, for a light above the horizon: without Fresnel, and without the cosine N.L.
    double (*evaluate)(const Brdf *brdf, ShadingPoint point, Reflection light);
    const Sampler *sampler;          // Brings `sample` and `pdf`.
    const struct BrdfRoutes *routes; // Optional: see routes.h.
    const Visibility *visibility;    // Set for GGX alone, which the kernels are written for.
    const struct OwnBrdf *own;       // Set for the user's formula: see own_brdf.h.
};

// With visible-normal sampling.
Brdf ggx_brdf(const Visibility *visibility);

enum {
    LIGHT_BATCH = 64
};

// Reflections, member by member, so that loops over them vectorise.
typedef struct {
    int count;
    double n_dot_l[LIGHT_BATCH], n_dot_h[LIGHT_BATCH], v_dot_h[LIGHT_BATCH], sin2_h[LIGHT_BATCH];
} Lights;

static inline Reflection light_at(const Lights *lights, int i)
{
    return (Reflection){lights->n_dot_l[i], lights->n_dot_h[i], lights->v_dot_h[i],
                        lights->sin2_h[i]};
}

// The same as `evaluate` for each, but faster.
void brdf_evaluate_all(const Brdf *brdf, ShadingPoint point, const Lights *lights,
                       double values[LIGHT_BATCH]);
