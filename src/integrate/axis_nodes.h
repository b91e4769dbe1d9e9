// The few places along a table's axis from which all its texels follow.
//
// Near the smooth, grazing corner the integrals depend on ratios such as n_dot_v / alpha, so they
// are smooth in the logarithms, and a polynomial through Chebyshev nodes converges geometrically.
// The first texels lie far apart in the logarithm, or at 0: those are nodes of their own.
#pragma once

#include "base/arena.h"
#include "integrate/convention.h"

// An axis gets base + per_e_fold ln(largest value / smallest value) Chebyshev nodes. A density of
// {0} says that nothing varies along the axis.
typedef struct {
    double base;
    double per_e_fold;
} NodeDensity;

typedef struct {
    const Axis *axis;
    const Grid *grid;
    int texel_count;
} TexelAxis;

typedef struct {
    int count;
    double *values; // Of n_dot_v or roughness.
    float *weights; // Texel i is the sum over n of weights[i * count + n] times node n.
} AxisNodes;

bool axis_nodes_place(const TexelAxis *texels, NodeDensity density, Arena *arena, AxisNodes *nodes,
                      Error *error);
