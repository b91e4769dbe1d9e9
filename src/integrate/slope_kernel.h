// The split sum by Gauss-Legendre quadrature over the half vector's slope, in double precision.
#pragma once

#include "brdf/surface.h"
#include "brdf/visibility.h"
#include "compute/isa.h"
#include "sequence/gauss_legendre.h"

typedef struct {
    GaussRule radial;
    GaussRule azimuthal; // The nodes are the azimuths' cosines, over half a turn.
} SlopeRule;

// The surface is floored, and no mirror.
typedef SplitSum IntegrateSlopes(const SlopeRule *rule, const Visibility *visibility,
                                 Surface surface);
DECLARE_KERNEL(IntegrateSlopes, integrate_slopes);
