// Where texels stand along one side of a table.
#pragma once

#include "core/brdf/shading_point.h"
#include "support/base/catalog.h"

// A mapping from a texture coordinate in [0, 1] to one input, and its inverse. The axis of ior has
// neither: its texels stand at the values that the table lists.
typedef struct {
    Entry entry;
    Input input;
    double (*value_at)(double coordinate);
    double (*coordinate_of)(double value);
    const char *expression; // coordinate_of, in shader syntax.
    const char *ends[2];    // In words, at coordinates 0 and 1.
} Axis;

typedef struct {
    Entry entry;
    double inset; // Texel i of n stands at (i + inset) / (n - 1 + 2 inset).
} Grid;

extern const Catalog AXES; // For x and y.
extern const Axis IOR_AXIS;
extern const Catalog GRIDS;

double grid_coordinate(const Grid *grid, int index, int count);
double grid_index(const Grid *grid, double coordinate, int count); // The inverse, not clamped.

typedef struct {
    const Axis *axis; // NULL where the table has no such side; it then has one texel.
    const Grid *grid;
    int texel_count;
    const double *listed; // Its values, for an axis without a mapping.
    double floor;         // A texel below this holds the value there.
} TexelAxis;

// The value of the axis's input at a texel.
double texel_axis_value(const TexelAxis *texels, int index);

// The fractional index at which a point falls, clamped to the outermost texels.
double texel_axis_index(const TexelAxis *texels, ShadingPoint point);
