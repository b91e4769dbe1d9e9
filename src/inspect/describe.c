#include "inspect/describe.h"

const char *slot_name(const ImageInfo *info, int slot)
{
    static const char *const names[] = {"red", "green", "blue", "alpha"};
    return info->is_grey && slot == 0 ? "grey" : names[slot_component(info, slot)];
}

const char *axis_end_name(const Axis *axis, bool is_far_end)
{
    static const char *const names[2][2] = {{"grazing", "head-on"}, {"smooth", "rough"}};
    return names[axis->is_roughness][is_far_end];
}

static const char *const TRANSFER_NAMES[TRANSFER_COUNT] = {
    [TRANSFER_LINEAR] = "linear",
    [TRANSFER_SRGB] = "srgb",
    [TRANSFER_GAMMA] = "gamma 2.2",
    [TRANSFER_RGBD] = "rgbd",
    [TRANSFER_SRGB_DECODED] = "linear, but decoded as sRGB",
    [TRANSFER_GAMMA_DECODED] = "linear, but decoded as gamma 2.2",
};

static const char *const MASKING_NAMES[MASKING_COUNT] = {
    [MASKING_RIGHT] = "the right alpha",
    [MASKING_DIRECT_LIGHT] = "the direct-lighting k",
    [MASKING_UNSQUARED] = "roughness for alpha",
    [MASKING_SQUARED_TWICE] = "alpha squared",
};

void reading_describe_difference(const Reading *reading, const Reading *base, Buffer *out)
{
    const Convention *is = &reading->convention;
    const Convention *was = &base->convention;
    const struct {
        bool differs;
        const char *subject, *value;
    } parts[] = {
        {is->visibility != was->visibility, "visibility", is->visibility->entry.name},
        {reading->masking != base->masking, "masking by", MASKING_NAMES[reading->masking]},
        {is->x != was->x, "x =", is->x->entry.name},
        {is->y != was->y, "y =", is->y->entry.name},
        {reading->squared_twice != base->squared_twice, "roughness squared",
         reading->squared_twice ? "twice" : "once"},
        {reading->mirror_x != base->mirror_x, "first column",
         axis_end_name(is->x, reading->mirror_x)},
        {is->flip_y != was->flip_y, "first row", axis_end_name(is->y, is->flip_y)},
        {is->grid != was->grid, "grid", is->grid->entry.name},
        {reading->transfer != base->transfer, "encoding", TRANSFER_NAMES[reading->transfer]},
        {(reading->gain == 0) != (base->gain == 0), "values",
         reading->gain != 0 ? "scaled" : "unscaled"},
    };

    const char *separator = "";
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i].differs) {
            buffer_printf(out, "%s%s %s", separator, parts[i].subject, parts[i].value);
            separator = ", ";
        }
    }
    if (reading->shift_x != base->shift_x || reading->shift_y != base->shift_y) {
        buffer_printf(out, "%scolumns shifted by %g and rows by %g", separator, reading->shift_x,
                      reading->shift_y);
    }
}
