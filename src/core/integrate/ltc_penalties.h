// What an LTC's fit minimises beside the L1 distance, as residuals whose squares are added to it:
// a highlight of the wrong height, and the errors that three large lights show on a dielectric.
#pragma once

#include "core/integrate/ltc.h"

enum {
    LTC_HALF_SPACES = 3,
    LTC_PENALTIES = 1 + LTC_HALF_SPACES,
};

// A light that fills half of the sphere.
typedef struct {
    LtcVector normal;
    double reflected; // By the dielectric, at a radiance of 1.
} HalfSpace;

typedef struct {
    LobeLight peak;    // Where p is greatest.
    double peak_floor; // The least q / p there that costs nothing.
    HalfSpace half_spaces[LTC_HALF_SPACES];
    double half_space_scale; // From an error in `reflected` to its residual.
    double e, dielectric_albedo;
} LtcPenalties;

// The integrals start at 0. Add lights drawn from the lobe, with weights that sum to e.
LtcPenalties ltc_penalties_begin(const Brdf *brdf, ShadingPoint point);
void ltc_penalties_add_light(LtcPenalties *penalties, const LobeLight *light, double weight);

void ltc_penalties_evaluate(const LtcPenalties *penalties, Ltc w, double residuals[LTC_PENALTIES]);
