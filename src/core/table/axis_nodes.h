// The few places along a table's axis from which all its texels follow.
//
// Near the smooth, grazing corner the integrals depend on ratios such as n_dot_v / alpha, so they
// are smooth in the logarithms, and a polynomial through Chebyshev nodes converges geometrically.
// The first texels lie far apart in the logarithm, or at 0: those are nodes of their own.
#pragma once

#include "core/integrate/integral.h"
#include "core/table/axis.h"

typedef struct {
    int count;
    double *values; // Of the axis's input.
    float *weights; // Texel i is the sum over n of weights[i * count + n] times node n.
} AxisNodes;

// `density` is NULL where nothing varies along the axis.
bool axis_nodes_place(const TexelAxis *texels, const NodeDensity *density, Arena *arena,
                      AxisNodes *nodes, Error *error);
