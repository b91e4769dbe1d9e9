// The split sum by Gauss-Legendre quadrature over the half vector's slope, in double precision.
#pragma once

#include "brdf/surface.h"
#include "brdf/visibility.h"
#include "sequence/gauss_legendre.h"

typedef struct {
    GaussRule radial;
    GaussRule azimuthal; // The nodes are the azimuths' cosines, over half a turn.
} SlopeRule;

SlopeRule slope_rule(int evaluations); // About that many, for each surface.

// The surface is floored, and no mirror.
SplitSum slope_split_sum(const SlopeRule *rule, const Visibility *visibility, Surface surface);
