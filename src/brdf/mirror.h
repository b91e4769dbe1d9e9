// The limit of the GGX lobe as roughness goes to 0, where no quadrature or sampler applies.
#pragma once

#include "brdf/fresnel.h"
#include "brdf/surface.h"
#include "brdf/visibility.h"

// Below this, alpha is so far under MIN_N_DOT_V that no float could tell the difference.
static inline bool is_mirror(Surface surface)
{
    return surface.roughness < 3e-8;
}

// All light arrives from l = v, and G = 4 v^2 Vis of it is reflected.
static inline SplitSum mirror_split_sum(const Visibility *visibility, double n_dot_v)
{
    double vis = visibility_evaluate(visibility, visibility->masking_alpha(0), n_dot_v, n_dot_v);
    double reflected = 4 * n_dot_v * n_dot_v * vis;
    double fresnel = schlick_weight(n_dot_v);
    return (SplitSum){reflected * (1 - fresnel), reflected * fresnel};
}
