// What the tables for area lights share. An LTC stands in for the lobe p, which is D Vis N.L
// divided by its integral e. See docs/area-lights.md.
#pragma once

#include "core/brdf/ltc.h"
#include "core/integrate/albedo.h"

// A mirror has no matrix, and neither has a smooth surface seen edge-on. So both tables stop where
// the published pair does: at a view angle of 1.57, and at alpha = 1e-5.
static inline ShadingPoint ltc_floored(ShadingPoint point)
{
    point.n_dot_v = fmax(point.n_dot_v, 7.963267107e-4);
    point.roughness = fmax(point.roughness, 3.162277660e-3);
    return point;
}

typedef struct {
    LtcVector direction;
    Reflection reflection;
    double reflected; // D Vis N.L, or 0 below the horizon.
} LobeLight;

// The light that a half vector of any length reflects toward the viewer.
LobeLight lobe_light(const Brdf *brdf, ShadingPoint point, LtcVector half);

// q, for a unit direction.
double ltc_density(Ltc w, LtcVector direction);

// The integral of |p - q| over the sphere, within about 0.01: 0 for the same lobe, and 2 for lobes
// that do not overlap. The parts are W's entries. It shares no sample with the fit.
double ltc_distance(const Brdf *specular, ShadingPoint point, Parts entries);
