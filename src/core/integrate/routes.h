// What a BRDF brings beside its formula, so that tables can be baked and checked quickly. One that
// has no routes still goes through the plain loop of albedo.c, and the reference quadrature.
#pragma once

#include "core/integrate/estimate.h"

typedef struct BrdfRoutes {
    // Works out what is the same for every point. The BRDF, the method and the isa are set.
    bool (*prepare)(Estimator *estimator, Arena *arena, Error *error);

    // These three stand behind the functions of the same names.
    void (*estimate_albedos)(const Estimator *estimator, FresnelSplit *fresnel,
                             const ShadingPoint *points, int count, Parts *albedos);
    Parts (*reference_albedo)(const Brdf *brdf, FresnelSplit *fresnel, ShadingPoint point);
    void (*evaluate_all)(const Brdf *brdf, ShadingPoint point, const Lights *lights,
                         double values[LIGHT_BATCH]);
} BrdfRoutes;

// For `prepare`: the method's points, made ready for the sampler of the estimator's BRDF.
bool estimator_draw_samples(Estimator *estimator, Arena *arena, Error *error);
