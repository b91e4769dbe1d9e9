#include "tool/inspect/hypothesis.h"

#include <math.h>

#include "support/base/portable_math.h"

static double axis_value(const Hypothesis *hypothesis, const Axis *axis, double index, int count)
{
    const Grid *grid = hypothesis->convention.grid;
    double coordinate =
        clamp(mix(grid_coordinate(grid, 0, count), grid_coordinate(grid, 1, count), index), 0, 1);
    return axis->value_at(coordinate);
}

ShadingPoint hypothesis_point(const Hypothesis *hypothesis, TexelPlace texel)
{
    const Convention *convention = &hypothesis->convention;
    int column = hypothesis->mirror_x ? texel.width - 1 - texel.column : texel.column;
    int row = convention->flip_y ? texel.height - 1 - texel.row : texel.row;
    double x = axis_value(hypothesis, convention->x, column + hypothesis->shift_x, texel.width);
    double y = axis_value(hypothesis, convention->y, row + hypothesis->shift_y, texel.height);
    return convention->x->input == INPUT_ROUGHNESS ? shading_point(y, x) : shading_point(x, y);
}

// Disney's remapping for analytic lights. In Schlick's term, it is Karis's k = (r + 1)^2 / 8.
static double direct_light_alpha(double roughness)
{
    return square((roughness + 1) / 2);
}

static double unsquared_alpha(double roughness)
{
    return roughness;
}

static double twice_squared_alpha(double roughness)
{
    return square(square(roughness));
}

static const struct {
    const char *name;
    double (*alpha)(double roughness);
} MASKINGS[MASKING_COUNT] = {
    [MASKING_RIGHT] = {"the right alpha", alpha_from_roughness},
    [MASKING_DIRECT_LIGHT] = {"the direct-lighting k", direct_light_alpha},
    [MASKING_UNSQUARED] = {"roughness for alpha", unsquared_alpha},
    [MASKING_SQUARED_TWICE] = {"alpha squared", twice_squared_alpha},
};

Visibility hypothesis_visibility(const Hypothesis *hypothesis)
{
    Visibility visibility = *hypothesis->convention.visibility;
    visibility.masking_alpha = MASKINGS[hypothesis->masking].alpha;
    return visibility;
}

static double to_gamma(double stored)
{
    return portable_pow(fmax(stored, 0), 1 / 2.2);
}

static const struct {
    const char *name;
    EncodingId encoding;
    double (*curve)(double stored); // For R, G and B, in place of the encoding's own.
} TRANSFERS[TRANSFER_COUNT] = {
    [TRANSFER_LINEAR] = {"linear", ENCODING_LINEAR, NULL},
    [TRANSFER_SRGB] = {"srgb", ENCODING_SRGB, NULL},
    [TRANSFER_GAMMA] = {"gamma 2.2", ENCODING_GAMMA, NULL},
    [TRANSFER_RGBD] = {"rgbd", ENCODING_RGBD, NULL},
    [TRANSFER_SRGB_DECODED] = {"linear, but decoded as sRGB", ENCODING_LINEAR, srgb_from_linear},
    [TRANSFER_GAMMA_DECODED] = {"linear, but decoded as gamma 2.2", ENCODING_LINEAR, to_gamma},
};

const Encoding *hypothesis_encoding(const Hypothesis *hypothesis)
{
    return encoding_of(TRANSFERS[hypothesis->transfer].encoding);
}

void transfer_decode(TransferId transfer, float texel[4])
{
    if (!TRANSFERS[transfer].curve) {
        encoding_of(TRANSFERS[transfer].encoding)->decode(texel);
        return;
    }
    for (int i = 0; i < 3; i++) {
        texel[i] = (float)TRANSFERS[transfer].curve((double)texel[i]);
    }
}

TransferId transfer_of_encoding(const Encoding *encoding)
{
    TransferId transfer = TRANSFER_LINEAR;
    while (TRANSFERS[transfer].encoding != encoding->id) {
        transfer++;
    }
    return transfer;
}

const Channel *slot_padding(int slot)
{
    return channel_get(slot == 3 ? CHANNEL_ONE : CHANNEL_ZERO);
}

Convention hypothesis_convention(const Hypothesis *hypothesis)
{
    Convention convention = hypothesis->convention;
    for (int slot = convention.channel_count - 1; slot >= 0; slot--) {
        const Channel *channel = convention.channels[slot];
        if (slot > 0 && slot == convention.channel_count - 1 &&
            (!channel || channel == slot_padding(slot))) {
            convention.channel_count--;
            convention.channels[slot] = NULL;
        } else if (!channel) {
            convention.channels[slot] = channel_get(CHANNEL_ZERO);
        }
    }
    return convention;
}

int hypothesis_mistakes(const Hypothesis *hypothesis)
{
    return (hypothesis->masking != MASKING_RIGHT) + hypothesis->mirror_x +
           (hypothesis->shift_x != 0) +
           (hypothesis->shift_y != 0 && hypothesis->shift_y != hypothesis->shift_x) +
           (hypothesis->gain != 0);
}

bool same_orientation(const Hypothesis *a, const Hypothesis *b)
{
    return a->convention.x == b->convention.x && a->convention.y == b->convention.y &&
           a->convention.flip_y == b->convention.flip_y && a->mirror_x == b->mirror_x;
}

bool same_hypothesis(const Hypothesis *a, const Hypothesis *b)
{
    return same_orientation(a, b) && a->convention.visibility == b->convention.visibility &&
           a->convention.grid == b->convention.grid && a->transfer == b->transfer &&
           a->masking == b->masking && a->shift_x == b->shift_x && a->shift_y == b->shift_y &&
           (a->gain == 0) == (b->gain == 0);
}

void hypothesis_describe_difference(const Hypothesis *hypothesis, const Hypothesis *base,
                                    Buffer *out)
{
    const Convention *is = &hypothesis->convention;
    const Convention *was = &base->convention;
    const struct {
        bool differs;
        const char *subject, *value;
    } parts[] = {
        {is->visibility != was->visibility, "visibility", is->visibility->entry.name},
        {hypothesis->masking != base->masking, "masking by", MASKINGS[hypothesis->masking].name},
        {is->x != was->x, "x =", is->x->entry.name},
        {is->y != was->y, "y =", is->y->entry.name},
        {hypothesis->mirror_x != base->mirror_x, "first column", is->x->ends[hypothesis->mirror_x]},
        {is->flip_y != was->flip_y, "first row", is->y->ends[is->flip_y]},
        {is->grid != was->grid, "grid", is->grid->entry.name},
        {hypothesis->transfer != base->transfer, "encoding", TRANSFERS[hypothesis->transfer].name},
        {(hypothesis->gain == 0) != (base->gain == 0), "values",
         hypothesis->gain != 0 ? "scaled" : "unscaled"},
    };
    const char *separator = "";
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i].differs) {
            buffer_printf(out, "%s%s %s", separator, parts[i].subject, parts[i].value);
            separator = ", ";
        }
    }
    if (hypothesis->shift_x != base->shift_x || hypothesis->shift_y != base->shift_y) {
        buffer_printf(out, "%scolumns shifted by %g and rows by %g", separator, hypothesis->shift_x,
                      hypothesis->shift_y);
    }
}
