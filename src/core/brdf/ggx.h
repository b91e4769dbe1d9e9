// The GGX (Trowbridge-Reitz) distribution of microfacet normals:
//
//   D = alpha^2 / (pi (sin^2 theta_h + alpha^2 cos^2 theta_h)^2)
#pragma once

#include "support/compute/real.h"

// pi D, for a half vector of any length: `across` is x^2 + y^2, and z is along the normal.
static inline real ggx_times_pi(real alpha, real across, real z)
{
    real root = alpha * (across + z * z) / (across + (alpha * z) * (alpha * z));
    return root * root;
}
