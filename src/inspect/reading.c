#include "inspect/reading.h"

#include <math.h>

#include "base/portable_math.h"

const Axis SQRT_ROUGHNESS_AXIS = {
    {"sqrt_roughness", "more texels on smooth surfaces"}, true, square, sqrt, "sqrt(roughness)"};

static double axis_value(const Reading *reading, const Axis *axis, double index, int count)
{
    const Grid *grid = reading->convention.grid;
    double coordinate =
        clamp(mix(grid_coordinate(grid, 0, count), grid_coordinate(grid, 1, count), index), 0, 1);
    bool squared = axis->is_roughness && reading->squared_twice;
    return (squared ? &SQRT_ROUGHNESS_AXIS : axis)->value_at(coordinate);
}

Surface reading_surface(const Reading *reading, TexelPlace texel)
{
    const Convention *convention = &reading->convention;
    int column = reading->mirror_x ? texel.width - 1 - texel.column : texel.column;
    int row = convention->flip_y ? texel.height - 1 - texel.row : texel.row;
    double x = axis_value(reading, convention->x, column + reading->shift_x, texel.width);
    double y = axis_value(reading, convention->y, row + reading->shift_y, texel.height);
    return convention->x->is_roughness ? (Surface){y, x} : (Surface){x, y};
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

static double (*const MASKING_ALPHAS[MASKING_COUNT])(double) = {
    [MASKING_RIGHT] = alpha_from_roughness,
    [MASKING_DIRECT_LIGHT] = direct_light_alpha,
    [MASKING_UNSQUARED] = unsquared_alpha,
    [MASKING_SQUARED_TWICE] = twice_squared_alpha,
};

Visibility reading_visibility(const Reading *reading)
{
    Visibility visibility = *reading->convention.visibility;
    visibility.masking_alpha = MASKING_ALPHAS[reading->masking];
    return visibility;
}

static double from_gamma(double stored)
{
    return portable_pow(fmax(stored, 0), 2.2);
}

static double to_gamma(double stored)
{
    return portable_pow(fmax(stored, 0), 1 / 2.2);
}

static const struct {
    EncodingId encoding;
    double (*curve)(double stored); // For R, G and B, in place of the encoding's own.
} TRANSFERS[TRANSFER_COUNT] = {
    [TRANSFER_LINEAR] = {ENCODING_LINEAR, NULL},
    [TRANSFER_SRGB] = {ENCODING_SRGB, NULL},
    [TRANSFER_GAMMA] = {ENCODING_SRGB, from_gamma},
    [TRANSFER_RGBD] = {ENCODING_RGBD, NULL},
    [TRANSFER_SRGB_DECODED] = {ENCODING_LINEAR, srgb_from_linear},
    [TRANSFER_GAMMA_DECODED] = {ENCODING_LINEAR, to_gamma},
};

const Encoding *reading_encoding(const Reading *reading)
{
    return encoding_of(TRANSFERS[reading->transfer].encoding);
}

double transfer_curve(TransferId transfer, double stored)
{
    return TRANSFERS[transfer].curve ? TRANSFERS[transfer].curve(stored)
                                     : encoding_of(TRANSFERS[transfer].encoding)->curve(stored);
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

Convention reading_convention(const Reading *reading)
{
    Convention convention = reading->convention;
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

int reading_mistakes(const Reading *reading)
{
    return (reading->masking != MASKING_RIGHT) + reading->squared_twice + reading->mirror_x +
           (reading->shift_x != 0) +
           (reading->shift_y != 0 && reading->shift_y != reading->shift_x) + (reading->gain != 0);
}

bool same_orientation(const Reading *a, const Reading *b)
{
    return a->convention.x == b->convention.x && a->convention.y == b->convention.y &&
           a->convention.flip_y == b->convention.flip_y && a->mirror_x == b->mirror_x &&
           a->squared_twice == b->squared_twice;
}

bool same_reading(const Reading *a, const Reading *b)
{
    return same_orientation(a, b) && a->convention.visibility == b->convention.visibility &&
           a->convention.grid == b->convention.grid && a->transfer == b->transfer &&
           a->masking == b->masking && a->shift_x == b->shift_x && a->shift_y == b->shift_y &&
           (a->gain == 0) == (b->gain == 0);
}
