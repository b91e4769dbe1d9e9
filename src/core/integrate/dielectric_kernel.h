// The light that a rough dielectric reflects and transmits, by Gauss-Legendre quadrature.
#pragma once

#include "core/integrate/albedo.h"
#include "core/sequence/gauss_legendre.h"
#include "support/compute/isa.h"

enum {
    DIELECTRIC_NODES = 16 // Across each panel of rings, and along each ring.
};

typedef struct {
    double nodes[DIELECTRIC_NODES], weights[DIELECTRIC_NODES];
} SmoothstepRule;

// Gauss-Legendre on [0, 1] through a smoothstep, which absorbs square roots at both ends.
SmoothstepRule smoothstep_rule(void);

// The parts are reflected and transmitted. The point is floored, and no mirror.
typedef Parts IntegrateRings(const SmoothstepRule *rule, const Visibility *visibility,
                             ShadingPoint point);
DECLARE_KERNEL(IntegrateRings, integrate_rings);
