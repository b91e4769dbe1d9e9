// Reflection and refraction at a smooth boundary between two dielectrics. c is the cosine on the
// viewer's side, and `ior` is the far side's index of refraction over the viewer's.
#pragma once

#include <math.h>

// `ior` times the cosine of the refracted ray, or 0 past the critical angle.
static inline double refraction_term(double ior, double c)
{
    double squared = (ior - 1) * (ior + 1) + c * c;
    return squared > 0 ? sqrt(squared) : 0;
}

// The exact reflectance for unpolarised light, from c > 0 and g = refraction_term(ior, c).
static inline double dielectric_fresnel(double ior, double c, double g)
{
    double s = (c - g) / (c + g);
    double p = (ior * ior * c - g) / (ior * ior * c + g);
    return (s * s + p * p) / 2;
}

// What a surface without roughness reflects. It transmits the rest.
static inline double smooth_dielectric_reflectance(double ior, double n_dot_v)
{
    return dielectric_fresnel(ior, n_dot_v, refraction_term(ior, n_dot_v));
}
