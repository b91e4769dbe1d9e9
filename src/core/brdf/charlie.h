// Sheen, for cloth: Estevez and Kulla's Charlie distribution (2017).
#pragma once

#include "support/base/portable_math.h"

// D = (2 + 1 / alpha) sin(theta_h)^(1 / alpha) / (2 pi), in two steps, so that a sum of falloffs
// needs normalising only once.
static inline double charlie_falloff(double alpha, double log2_sine)
{
    return portable_exp2(log2_sine / alpha);
}

static inline double charlie_normalised(double alpha, double falloff)
{
    return falloff * (2 + 1 / alpha) / (2 * PI);
}

// 1 / Vis, by Neubelt and Pettineo (2013), after Ashikhmin.
static inline double neubelt_inverse(double v, double l)
{
    return 4 * (l + v - l * v);
}

// Estevez and Kulla's own visibility, which glTF uses, is Smith's with a fitted Lambda. This is the
// logarithm of that fit, whose coefficients blend from those at alpha = 1 to those at alpha = 0.
static inline double estevez_kulla_fit(double alpha, double x)
{
    double t = square(1 - alpha);
    double power = portable_pow(x, mix(0.19823, 0.16801, t));
    return mix(21.5473, 25.3245, t) / (1 + mix(3.82987, 3.32435, t) * power) +
           mix(-1.97760, -1.27393, t) * x + mix(-4.32054, -4.85967, t);
}

static inline double estevez_kulla_lambda(double alpha, double cosine)
{
    return portable_exp(cosine < 0.5 ? estevez_kulla_fit(alpha, cosine)
                                     : 2 * estevez_kulla_fit(alpha, 0.5) -
                                           estevez_kulla_fit(alpha, cosine < 1 ? 1 - cosine : 0));
}

// 1 / Vis. Lambda(v) is given, since it is the same for every light.
static inline double estevez_kulla_inverse(double alpha, double v, double lambda_v, double l)
{
    return 4 * l * v * (1 + lambda_v + estevez_kulla_lambda(alpha, l));
}
