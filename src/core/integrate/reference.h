// The slow second route, which checks the tables: tanh-sinh quadrature in double precision. It
// shares the formulas of brdf/ with them, but no sampler, Gauss rule or interpolation.
#pragma once

#include "core/integrate/albedo.h"

// The rule on [0, 1] (Takahasi and Mori 1974). Its nodes crowd doubly exponentially toward both
// ends, so whatever is sharp only has to be put at one.
enum {
    TANH_SINH_STEPS = 9, // For each unit of the rule's variable, which runs from -3 to 3.
    TANH_SINH_NODES = 2 * 3 * TANH_SINH_STEPS + 1,
};

typedef struct {
    double x;
    double rest; // 1 - x, without the cancellation.
    double weight;
} TanhSinhNode;

typedef struct {
    TanhSinhNode nodes[TANH_SINH_NODES];
} TanhSinh;

TanhSinh tanh_sinh(void);

// One azimuth: a vertical half-plane through the normal. Those of half a turn crowd at right angles
// to the viewer, where the integrands are sharp.
typedef struct {
    double view_along;    // The viewer's horizontal part along the plane.
    double lowest_normal; // Half vectors reflect above the horizon where cot(theta_h) exceeds this.
    double weight;        // The weights add up to 1.
} Plane;

enum {
    PLANE_COUNT = 2 * TANH_SINH_NODES
};

Plane plane_at(const TanhSinh *rule, int index, double v);

// For a lobe about as wide as GGX's, and no mirror. It takes about 0.1 ms.
Parts reference_by_slopes(const Brdf *brdf, FresnelSplit *fresnel, ShadingPoint point);

// By the BRDF's own route, or else by the one above. The point is floored.
Parts reference_albedo(const Brdf *brdf, FresnelSplit *fresnel, ShadingPoint point);
