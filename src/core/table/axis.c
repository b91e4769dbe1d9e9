#include "core/table/axis.h"

#include <math.h>

#include "support/base/portable_math.h"

static double unchanged(double x)
{
    return x;
}

static double one_minus(double x)
{
    return 1 - x;
}

static double one_minus_square(double x)
{
    return (1 - x) * (1 + x);
}

static double sqrt_one_minus(double x)
{
    return sqrt(1 - x);
}

static const Axis AXIS_ROWS[] = {
    {{"n_dot_v", "the cosine of the view angle"},
     INPUT_N_DOT_V,
     unchanged,
     unchanged,
     "n_dot_v",
     .ends = {"grazing", "head-on"}},
    {{"roughness", "perceptual roughness"},
     INPUT_ROUGHNESS,
     unchanged,
     unchanged,
     "roughness",
     .ends = {"smooth", "rough"}},
    {{"sqrt_n_dot_v", "more texels at grazing angles"},
     INPUT_N_DOT_V,
     square,
     sqrt,
     "sqrt(n_dot_v)",
     .ends = {"grazing", "head-on"}},
    {{"alpha", "roughness squared"},
     INPUT_ROUGHNESS,
     sqrt,
     square,
     "roughness * roughness",
     .ends = {"smooth", "rough"}},
    {{"sqrt_roughness", "more texels on smooth surfaces"},
     INPUT_ROUGHNESS,
     square,
     sqrt,
     "sqrt(roughness)",
     .ends = {"smooth", "rough"}},
    {{"gloss", "1 - roughness, also called smoothness"},
     INPUT_ROUGHNESS,
     one_minus,
     one_minus,
     "(1.0 - roughness)",
     .ends = {"rough", "smooth"}},
    {{"sqrt_one_minus_n_dot_v", "more texels head-on, as area-light tables have"},
     INPUT_N_DOT_V,
     one_minus_square,
     sqrt_one_minus,
     "sqrt(1.0 - n_dot_v)",
     .ends = {"head-on", "grazing"}},
};

const Axis IOR_AXIS = {{"ior", "a slice for each listed index of refraction"}, .input = INPUT_IOR};

static const Grid GRID_ROWS[] = {
    {{"centers", "texel i of n stands at (i + 0.5) / n"}, 0.5},
    {{"ends", "texel i of n stands at i / (n - 1)"}, 0},
};

const Catalog AXES = CATALOG_OF("axis", AXIS_ROWS);
const Catalog GRIDS = CATALOG_OF("grid", GRID_ROWS);

// A lone texel has no two ends, and stands in the middle on any grid.
double grid_coordinate(const Grid *grid, int index, int count)
{
    return count == 1 ? 0.5 : (index + grid->inset) / (count - 1 + 2 * grid->inset);
}

double grid_index(const Grid *grid, double coordinate, int count)
{
    return coordinate * (count - 1 + 2 * grid->inset) - grid->inset;
}

double texel_axis_value(const TexelAxis *texels, int index)
{
    if (!texels->axis->value_at) {
        return texels->listed[index];
    }
    double value =
        texels->axis->value_at(grid_coordinate(texels->grid, index, texels->texel_count));
    return value > texels->floor ? value : texels->floor;
}

// Each step of the list adds 1 as the value passes it, whether the list rises or falls.
static double listed_index(const TexelAxis *texels, double value)
{
    const double *listed = texels->listed;
    double index = 0;
    for (int i = 0; i + 1 < texels->texel_count; i++) {
        index += clamp((value - listed[i]) / (listed[i + 1] - listed[i]), 0, 1);
    }
    return index;
}

double texel_axis_index(const TexelAxis *texels, ShadingPoint point)
{
    const Axis *axis = texels->axis;
    if (!axis) {
        return 0;
    }
    if (!axis->value_at) {
        return listed_index(texels, *point_input(&point, axis->input));
    }
    double first = axis->value_at(0);
    double last = axis->value_at(1);
    double value = clamp(*point_input(&point, axis->input), fmin(first, last), fmax(first, last));
    double index = grid_index(texels->grid, axis->coordinate_of(value), texels->texel_count);
    return clamp(index, 0, texels->texel_count - 1);
}
