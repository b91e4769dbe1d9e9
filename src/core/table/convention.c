#include "core/table/convention.h"

#include <math.h>

#include "core/integrate/own_brdf.h"

static const Entry TEXEL_VALUE_ROWS[] = {
    [TEXELS_EXACT] = {"exact", "the integral at the texel"},
    [TEXELS_FITTED] = {"fitted", "what makes bilinear lookups closest to the integral everywhere"},
};

const Catalog TEXEL_VALUES = CATALOG_OF("kind of texel values", TEXEL_VALUE_ROWS);

Convention convention_default(void)
{
    return (Convention){
        .visibility = catalog_row(&VISIBILITIES, 0),
        .x = catalog_row(&AXES, 0),
        .y = catalog_row(&AXES, 1),
        .grid = catalog_row(&GRIDS, 0),
        .channel_count = 2,
        .channels = {channel_get(CHANNEL_A), channel_get(CHANNEL_B)},
    };
}

Brdf convention_brdf(const Convention *convention)
{
    return convention->brdf ? own_brdf(convention->brdf) : ggx_brdf(convention->visibility);
}

const char *convention_brdf_name(const Convention *convention)
{
    return convention->brdf ? convention->brdf->name : convention->visibility->entry.name;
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

int convention_integrals(const Convention *convention, const Integral *integrals[MAX_CHANNELS])
{
    int count = 0;
    for (int slot = 0; slot < convention->channel_count; slot++) {
        const Integral *integral = convention->channels[slot]->integral;
        int place = 0;
        while (place < count && integrals[place] != integral) {
            place++;
        }
        if (integral && place == count) {
            integrals[count++] = integral;
        }
    }
    return count;
}

bool convention_depends_on(const Convention *convention, Input input)
{
    bool depends = false;
    for (int slot = 0; slot < convention->channel_count; slot++) {
        const Integral *integral = convention->channels[slot]->integral;
        depends |= integral && integral->inputs[input];
    }
    return depends;
}

bool convention_is_of_specular(const Convention *convention)
{
    bool is_of_specular = false;
    for (int slot = 0; slot < convention->channel_count; slot++) {
        const Integral *integral = convention->channels[slot]->integral;
        is_of_specular |= integral && integral->is_of_specular;
    }
    return is_of_specular;
}

bool convention_is_searched(const Convention *convention)
{
    bool is_searched = convention->min_n_dot_v == 0 && !convention->brdf;
    for (int slot = 0; slot < convention->channel_count; slot++) {
        is_searched &= channel_is_searched(convention->channels[slot]);
    }
    return is_searched;
}

void convention_reference(const Convention *convention, ShadingPoint point,
                          double values[MAX_CHANNELS])
{
    Brdf specular = convention_brdf(convention);
    Parts parts[MAX_CHANNELS] = {{{0}}};
    for (int slot = 0; slot < convention->channel_count; slot++) {
        const Channel *channel = convention->channels[slot];
        int first = 0; // With the same integral.
        while (convention->channels[first]->integral != channel->integral) {
            first++;
        }
        if (channel->integral && !channel->integral->check) {
            parts[slot] = (Parts){{(double)NAN, (double)NAN, (double)NAN, (double)NAN}};
        } else if (channel->integral && first == slot) {
            parts[slot] = channel->integral->check(&specular, point_floored(point));
        }
        values[slot] = channel_value(channel, parts[first]);
    }
}

const char *convention_first_row(const Convention *convention)
{
    return convention->y->ends[convention->flip_y];
}

void convention_describe(const Convention *convention, Buffer *out)
{
    for (int i = 0; i < convention->channel_count; i++) {
        buffer_printf(out, "%s%s", i > 0 ? ", " : "", convention->channels[i]->entry.name);
    }
    if (convention_is_of_specular(convention)) {
        buffer_printf(out, " of %s", convention_brdf_name(convention));
    }
    const Axis *axes[MAX_AXES] = {convention->x, convention->y, convention->z};
    for (int i = 0; i < MAX_AXES && axes[i] && axes[i] != &IOR_AXIS; i++) {
        buffer_printf(out, "%s %c = %s", i > 0 ? "," : ";", "xyz"[i], axes[i] -> entry.name);
    }
    buffer_printf(out, " at %s", convention->grid->entry.name);
    if (convention->y) {
        buffer_printf(out, "; first row %s", convention_first_row(convention));
    }
    if (convention->min_n_dot_v > 0) {
        buffer_printf(out, "; n_dot_v at least %g", convention->min_n_dot_v);
    }
    if (convention->ior_count > 1) {
        buffer_printf(out, "; %d slices of ior, from %g to %g", convention->ior_count,
                      convention->iors[0], convention->iors[convention->ior_count - 1]);
    } else if (convention->ior_count == 1) {
        buffer_printf(out, "; ior %g", convention->iors[0]);
    }
    if (convention->texel_values == TEXELS_FITTED) {
        buffer_print(out, "; fitted texels");
    }
}

void convention_write_json(const Convention *convention, JsonWriter *json)
{
    if (convention->brdf) {
        own_brdf_write_json(convention->brdf, json);
    } else {
        json_string(json, "visibility", convention->visibility->entry.name);
    }
    const Axis *axes[MAX_AXES] = {convention->x, convention->y, convention->z};
    for (int i = 0; i < MAX_AXES && axes[i] && axes[i] != &IOR_AXIS; i++) {
        json_string(json, (const char[]){"xyz"[i], '\0'}, axes[i]->entry.name);
    }
    json_string(json, "grid", convention->grid->entry.name);
    json_bool(json, "flip_y", convention->flip_y);
    json_begin_array(json, "channels");
    for (int i = 0; i < convention->channel_count; i++) {
        json_string(json, NULL, convention->channels[i]->entry.name);
    }
    json_end_array(json);
    if (convention->min_n_dot_v > 0) {
        json_number(json, "min_n_dot_v", convention->min_n_dot_v);
    }
    if (convention->ior_count > 0) {
        json_numbers(json, "ior", convention->iors, convention->ior_count);
    }
    if (convention->texel_values != TEXELS_EXACT) {
        json_string(json, "texel_values", TEXEL_VALUE_ROWS[convention->texel_values].name);
    }
}
