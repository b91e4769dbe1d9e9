// Burley's diffuse lobe (2012), as Unity's HDRP has it in DisneyDiffuseNoPI.
#pragma once

#include "core/brdf/fresnel.h"
#include "support/base/portable_math.h"

#define DISNEY_DIFFUSE_NORMALISATION 1.03571 // Its albedo at n_dot_v = roughness = 1.

static inline double disney_diffuse(double roughness, double v, double l, double l_dot_v)
{
    double k = roughness * (1 + l_dot_v) - 0.5;
    return (1 + k * schlick_weight(l)) * (1 + k * schlick_weight(v)) /
           (DISNEY_DIFFUSE_NORMALISATION * PI);
}
