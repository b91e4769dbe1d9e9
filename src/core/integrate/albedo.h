// The directional albedo: how much of a white furnace a BRDF reflects toward the viewer,
//
//   the integral over light directions of F(V.H) D Vis N.L
//
// Start reading here: albedo.c is stages 1, 2 and 3 in one loop.
#pragma once

#include "core/integrate/brdf.h"
#include "core/integrate/method.h"

enum {
    MAX_PARTS = 4
};

// The outputs of one integral, such as a and b.
typedef struct {
    double part[MAX_PARTS];
} Parts;

// Splits a Fresnel curve into the parts that a shader scales, each a function of V.H alone. That
// takes the material's colour out of the integral.
typedef Parts FresnelSplit(double v_dot_h);

// F = F0 part[0] + F90 part[1], whose albedos are a and b.
FresnelSplit schlick_split;

// The sum over i of weights[i] fresnel(v_dot_h[i]), in that order.
Parts fresnel_sum(FresnelSplit *fresnel, const double *v_dot_h, const double *weights, int count);

// By Monte Carlo, with the method's points and the BRDF's sampler. The point is no mirror.
Parts albedo_by_sampling(const Brdf *brdf, FresnelSplit *fresnel, ShadingPoint point,
                         const Method *method);

// The limit of GGX as roughness goes to 0, where no sampler or quadrature applies.
Parts albedo_of_mirror(const Brdf *ggx, FresnelSplit *fresnel, ShadingPoint point);

static inline void parts_add(Parts *sum, double weight, Parts parts)
{
    for (int i = 0; i < MAX_PARTS; i++) {
        sum->part[i] += weight * parts.part[i];
    }
}

static inline Parts parts_scaled(double weight, Parts parts)
{
    Parts scaled = {{0}};
    parts_add(&scaled, weight, parts);
    return scaled;
}
