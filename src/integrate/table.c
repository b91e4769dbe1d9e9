// Finding one's way around a table.
#include "integrate/table.h"

#include "base/portable_math.h"

int layout_flip_row(const Layout *layout, int row)
{
    return layout->convention.flip_y ? layout->height - 1 - row : row;
}

Surface layout_surface(const Layout *layout, int column, int row)
{
    const Convention *convention = &layout->convention;
    double x = convention->x->value_at(grid_coordinate(convention->grid, column, layout->width));
    double y = convention->y->value_at(
        grid_coordinate(convention->grid, layout_flip_row(layout, row), layout->height));
    return convention->x->is_roughness ? (Surface){y, x} : (Surface){x, y};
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
    int low, high;
    double blend;
} Neighbours;

static Neighbours neighbours(const Axis *axis, const Grid *grid, int count, Surface surface)
{
    double value = clamp(axis->is_roughness ? surface.roughness : surface.n_dot_v, 0, 1);
    double index = clamp(grid_index(grid, axis->coordinate_of(value), count), 0, count - 1);
    int low = (int)index;
    return (Neighbours){low, min_int(low + 1, count - 1), index - low};
}

void table_sample(const Table *table, Surface surface, double values[MAX_CHANNELS])
{
    const Layout *layout = &table->layout;
    const Convention *convention = &layout->convention;
    Neighbours x = neighbours(convention->x, convention->grid, layout->width, surface);
    Neighbours y = neighbours(convention->y, convention->grid, layout->height, surface);
    int rows[2] = {layout_flip_row(layout, y.low), layout_flip_row(layout, y.high)};

    for (int channel = 0; channel < convention->channel_count; channel++) {
        double along_x[2];
        for (int i = 0; i < 2; i++) {
            along_x[i] = mix((double)table_texel(table, x.low, rows[i])[channel],
                             (double)table_texel(table, x.high, rows[i])[channel], x.blend);
        }
        values[channel] = mix(along_x[0], along_x[1], y.blend);
    }
}
