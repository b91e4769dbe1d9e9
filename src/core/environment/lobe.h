// The weight K with which light from l counts for a texel in direction n.
//
// With N = V = R, it is D(h) max(n.l, 0), where h lies halfway between them (Karis 2013). In terms
// of the chord d = |n - l|, n.l = 1 - d^2 / 2 and (n.h)^2 = 1 - d^2 / 4. Unlike n.l, the chord
// keeps its precision inside a narrow lobe. With constants that make K integrate to between 2 pi
// and 8 pi, and that the weighted mean cancels,
//
//   GGX:      K = max(2 - d^2, 0) / (alpha + slope d^2)^2,    slope = (1 - alpha^2) / (4 alpha)
//   Charlie:  K = max(2 - d^2, 0) (d^2 / 2)^power scale,    power = 1 / (2 alpha)
//
// GGX peaks at n. Charlie is zero there, and is a ring that nears the horizon as alpha falls.
#pragma once

#include "support/base/catalog.h"

typedef struct {
    bool is_ring;
    float alpha, slope; // GGX.
    float power, scale; // Charlie.
} LobeShape;

typedef struct {
    Entry entry;
    double min_roughness; // Lower ones are raised to it.
    LobeShape (*shape)(double roughness);
} Lobe;

extern const Catalog LOBES;
extern const Lobe *const GGX_LOBE;
