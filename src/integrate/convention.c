#include "integrate/convention.h"

#include <math.h>

#include "base/portable_math.h"

static double unchanged(double x)
{
    return x;
}

static const Axis AXIS_ROWS[] = {
    {{"n_dot_v", "the cosine of the view angle"}, false, unchanged, unchanged, "n_dot_v"},
    {{"roughness", "perceptual roughness"}, true, unchanged, unchanged, "roughness"},
    {{"sqrt_n_dot_v", "more texels at grazing angles"}, false, square, sqrt, "sqrt(n_dot_v)"},
    {{"alpha", "roughness squared"}, true, sqrt, square, "roughness * roughness"},
};

static const Grid GRID_ROWS[] = {
    {{"centers", "texel i of n stands at (i + 0.5) / n"}, 0.5},
    {{"ends", "texel i of n stands at i / (n - 1)"}, 0},
};

const Catalog AXES = CATALOG_OF("axis", AXIS_ROWS);
const Catalog GRIDS = CATALOG_OF("grid", GRID_ROWS);

Convention convention_default(void)
{
    return (Convention){
        .visibility = catalog_row(&VISIBILITIES, 0),
        .x = &AXIS_ROWS[0],
        .y = &AXIS_ROWS[1],
        .grid = &GRID_ROWS[0],
        .channel_count = 2,
        .channels = {channel_get(CHANNEL_A), channel_get(CHANNEL_B)},
    };
}

// A lone texel has no two ends, and stands in the middle on any grid.
double grid_coordinate(const Grid *grid, int index, int count)
{
    return count == 1 ? 0.5 : (index + grid->inset) / (count - 1 + 2 * grid->inset);
}

double grid_index(const Grid *grid, double coordinate, int count)
{
    return coordinate * (count - 1 + 2 * grid->inset) - grid->inset;
}

int convention_find_channel(const Convention *convention, ChannelId id)
{
    for (int i = 0; i < convention->channel_count; i++) {
        if (convention->channels[i] == channel_get(id)) {
            return i;
        }
    }
    return -1;
}

bool convention_needs(const Convention *convention, Integral integral)
{
    for (int i = 0; i < convention->channel_count; i++) {
        if (convention->channels[i]->weights[integral] != 0) {
            return true;
        }
    }
    return false;
}

const char *convention_first_row(const Convention *convention)
{
    static const char *const words[2][2] = {{"grazing", "head-on"}, {"smooth", "rough"}};
    return words[convention->y->is_roughness][convention->flip_y];
}

void convention_describe(const Convention *convention, Buffer *out)
{
    for (int i = 0; i < convention->channel_count; i++) {
        buffer_printf(out, "%s%s", i > 0 ? ", " : "", convention->channels[i]->entry.name);
    }
    buffer_printf(out, " of %s; x = %s, y = %s at %s; first row %s",
                  convention->visibility->entry.name, convention->x->entry.name,
                  convention->y->entry.name, convention->grid->entry.name,
                  convention_first_row(convention));
}

void convention_write_json(const Convention *convention, JsonWriter *json)
{
    json_string(json, "visibility", convention->visibility->entry.name);
    json_string(json, "x", convention->x->entry.name);
    json_string(json, "y", convention->y->entry.name);
    json_string(json, "grid", convention->grid->entry.name);
    json_bool(json, "flip_y", convention->flip_y);
    json_begin_array(json, "channels");
    for (int i = 0; i < convention->channel_count; i++) {
        json_string(json, NULL, convention->channels[i]->entry.name);
    }
    json_end_array(json);
}
