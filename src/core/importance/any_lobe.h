// Samples a BRDF of which nothing is known: it may be diffuse, or as narrow as a mirror.
//
// The half vector has an azimuth, and a distance q = tan(theta_h / 2) from the normal. q runs from
// 0 to where the light meets the horizon, so no sample is lost. Its logarithm is spread over all
// the widths that a lobe can have, so each width gets its share of the points.
#pragma once

#include <math.h>

#include "core/importance/sampler.h"
#include "support/base/portable_math.h"

// A Sample's x is the cosine of the azimuth from the viewer, and y the share of the way to the
// horizon. The pdf is that of even x and y: the weight has the rest.
extern const Sampler ANY_LOBE_SAMPLER;

// q at the horizon. `view_along` is the viewer's horizontal part along the azimuth.
static inline double any_lobe_horizon(double v, double view_along)
{
    double longer = fabs(view_along) + sqrt(view_along * view_along + v * v);
    double sine = view_along > 0 ? longer : v;
    double cosine = view_along > 0 ? v : longer;
    return sine / (cosine + sqrt(longer * longer + v * v));
}

// d(omega_l) = 4 V.H d(omega_h) = 4 V.H sin(theta_h) (1 + N.H) dq d(azimuth)
static inline double any_lobe_inverse_pdf(double horizon, double sine, Reflection light)
{
    return 8 * PI * horizon * sine * (1 + light.n_dot_h) * light.v_dot_h;
}

static inline Reflection any_lobe_reflect(double v, double view_along, double q, double *sine)
{
    double scale = 1 / (1 + q * q);
    double n_dot_h = 1 - 2 * q * q * scale;
    *sine = 2 * q * scale;
    double v_dot_h = v * n_dot_h + *sine * view_along;
    return (Reflection){2 * v_dot_h * n_dot_h - v, n_dot_h, v_dot_h, *sine * *sine};
}
