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

#include <math.h>

#include "base/catalog.h"

typedef struct {
    Entry entry;
    bool correlated;
    bool linear;
    // The alpha in s(c); 2 k, in Schlick's terms. It is the lobe's own, except where `inspect`
    // imitates a baker's mistake.
    double (*masking_alpha)(double roughness);
} Visibility;

extern const Catalog VISIBILITIES;

double alpha_from_roughness(double roughness);

static inline bool visibility_conserves_energy(const Visibility *visibility)
{
    return visibility->masking_alpha == alpha_from_roughness;
}

static inline double smith_s(const Visibility *visibility, double alpha, double cosine)
{
    return visibility->linear ? cosine * (1 - alpha) + alpha
                              : sqrt(alpha * alpha + (1 - alpha * alpha) * cosine * cosine);
}

static inline double visibility_evaluate(const Visibility *visibility, double masking_alpha,
                                         double n_dot_v, double n_dot_l)
{
    double s_v = smith_s(visibility, masking_alpha, n_dot_v);
    double s_l = smith_s(visibility, masking_alpha, n_dot_l);
    return visibility->correlated ? 0.5 / (n_dot_l * s_v + n_dot_v * s_l)
                                  : 1 / ((n_dot_v + s_v) * (n_dot_l + s_l));
}
