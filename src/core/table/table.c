// From texels to shading points, and back.
#include "core/table/table.h"

#include "support/base/portable_math.h"

TexelAxis layout_axis(const Layout *layout, int side)
{
    const Convention *convention = &layout->convention;
    const Axis *axes[MAX_AXES] = {convention->x, convention->y, convention->z};
    const int counts[MAX_AXES] = {layout->width, layout->height, layout->depth};
    bool is_view = axes[side] && axes[side]->input == INPUT_N_DOT_V;
    return (TexelAxis){axes[side], convention->grid, counts[side], convention->iors,
                       is_view ? convention->min_n_dot_v : 0};
}

void layout_set_iors(Layout *layout, const double *iors, int count)
{
    for (int i = 0; i < count; i++) {
        layout->convention.iors[i] = iors[i];
    }
    layout->convention.ior_count = count;
    layout->convention.z = count > 1 ? &IOR_AXIS : NULL;
    layout->depth = max_int(count, 1);
}

int layout_row_count(const Layout *layout)
{
    return layout->height * layout->depth;
}

int layout_flip_row(const Layout *layout, int row)
{
    return layout->convention.flip_y ? row + layout->height - 1 - 2 * (row % layout->height) : row;
}

ShadingPoint layout_point(const Layout *layout, int column, int row)
{
    row = layout_flip_row(layout, row);
    const int indices[MAX_AXES] = {column, row % layout->height, row / layout->height};
    ShadingPoint point = {1, 1, layout->convention.iors[0]};
    for (int side = 0; side < MAX_AXES; side++) {
        TexelAxis texels = layout_axis(layout, side);
        if (texels.axis) {
            *point_input(&point, texels.axis->input) = texel_axis_value(&texels, indices[side]);
        }
    }
    return point;
}

void layout_write_json(const Layout *layout, JsonWriter *json)
{
    json_numbers(json, "size", (const double[]){layout->width, layout->height}, 2);
    convention_write_json(&layout->convention, json);
}

const float *table_texel(const Table *table, int column, int row)
{
    size_t texel = (size_t)row * (size_t)table->layout.width + (size_t)column;
    return table->values + texel * (size_t)table->layout.convention.channel_count;
}

typedef struct {
    int index[2];
    double blend;
} Neighbours;

static Neighbours neighbours(const Layout *layout, int side, ShadingPoint point)
{
    TexelAxis texels = layout_axis(layout, side);
    double index = texel_axis_index(&texels, point);
    int low = (int)index;
    return (Neighbours){{low, min_int(low + 1, texels.texel_count - 1)}, index - low};
}

static double sample_slice(const Table *table, Neighbours x, Neighbours y, int slice, int channel)
{
    double along_x[2];
    for (int i = 0; i < 2; i++) {
        int row = layout_flip_row(&table->layout, slice * table->layout.height + y.index[i]);
        along_x[i] = mix((double)table_texel(table, x.index[0], row)[channel],
                         (double)table_texel(table, x.index[1], row)[channel], x.blend);
    }
    return mix(along_x[0], along_x[1], y.blend);
}

void table_sample(const Table *table, ShadingPoint point, double values[MAX_CHANNELS])
{
    const Layout *layout = &table->layout;
    Neighbours x = neighbours(layout, 0, point);
    Neighbours y = neighbours(layout, 1, point);
    Neighbours z = neighbours(layout, 2, point);
    for (int channel = 0; channel < layout->convention.channel_count; channel++) {
        values[channel] = sample_slice(table, x, y, z.index[0], channel);
        if (z.blend > 0) {
            values[channel] =
                mix(values[channel], sample_slice(table, x, y, z.index[1], channel), z.blend);
        }
    }
}
