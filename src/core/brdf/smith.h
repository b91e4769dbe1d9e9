// The visibility terms Vis = G / (4 l v), with v = N.V and l = N.L.
//
// All four are Smith's, written with s(c) = sqrt(alpha^2 + (1 - alpha^2) c^2) or with its linear
// stand-in c (1 - alpha) + alpha:
//
//   correlated   Vis = 0.5 / (l s(v) + v s(l))
//   separable    Vis = 1 / ((v + s(v)) (l + s(l)))
//
// Schlick's G1 = c / (c (1 - k) + k) with k = alpha / 2 is exactly the separable, linear one.
#pragma once

#include "core/brdf/visibility.h"
#include "support/compute/real.h"

static inline real smith_s(const Visibility *visibility, real alpha, real cosine)
{
    if (visibility->linear) {
        return cosine * (1 - alpha) + alpha;
    }
    return real_sqrt(alpha * alpha + (1 - alpha * alpha) * (cosine * cosine));
}

// 1 / Vis, which leaves the one division to the caller. s(v) is given, since it is the same for
// every light.
static inline real smith_inverse(const Visibility *visibility, real alpha, real v, real s_v, real l)
{
    real s_l = smith_s(visibility, alpha, l);
    return visibility->correlated ? l * (2 * s_v) + (2 * v) * s_l : (v + s_v) * (l + s_l);
}

static inline real smith_visibility(const Visibility *visibility, real alpha, real v, real l)
{
    return 1 / smith_inverse(visibility, alpha, v, smith_s(visibility, alpha, v), l);
}
