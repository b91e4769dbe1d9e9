// Fresnel curves, as functions of c = V.H.
#pragma once

#include "support/compute/real.h"

// The share of F90 in Schlick's approximation: F = F0 (1 - weight) + F90 weight.
static inline real schlick_weight(real cosine)
{
    real m = real_max(1 - cosine, real_of(REAL_SMALLEST_BASE));
    return (m * m) * (m * m) * m;
}
