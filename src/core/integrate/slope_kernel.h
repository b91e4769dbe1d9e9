// GGX's albedo by Gauss-Legendre quadrature over the half vector's slope, in double precision.
#pragma once

#include "core/integrate/albedo.h"
#include "core/sequence/gauss_legendre.h"
#include "support/compute/isa.h"

typedef struct {
    GaussRule radial;
    GaussRule azimuthal; // The nodes are the azimuths' cosines, over half a turn.
} SlopeRule;

// The point is floored, and no mirror.
typedef Parts IntegrateSlopes(const SlopeRule *rule, const Visibility *visibility,
                              FresnelSplit *fresnel, ShadingPoint point);
DECLARE_KERNEL(IntegrateSlopes, integrate_slopes);
