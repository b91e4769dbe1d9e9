// The user's own BRDF, for many lights at a time.
#pragma once

#include "core/integrate/own_brdf.h"
#include "support/compute/isa.h"

// The formula at a point from own_point.
typedef void OwnEvaluation(const OwnBrdf *own, ShadingPoint point, const Lights *lights,
                           double values[LIGHT_BATCH]);
DECLARE_KERNEL(OwnEvaluation, evaluate_own);

// The sum of albedo_by_sampling over samples of ANY_LOBE_SAMPLER, before the division by their
// weights.
typedef Parts OwnSum(const OwnBrdf *own, FresnelSplit *fresnel, ShadingPoint point,
                     const Sample *samples, int count);
DECLARE_KERNEL(OwnSum, sum_own);
