#include "formats/image/encoding.h"

#include "support/base/portable_math.h"

double srgb_to_linear(double stored)
{
    return stored <= 0.04045 ? stored / 12.92 : portable_pow((stored + 0.055) / 1.055, 2.4);
}

double srgb_from_linear(double value)
{
    return value <= 0.0031308 ? 12.92 * value : 1.055 * portable_pow(value, 1 / 2.4) - 0.055;
}

static double straight_line(double stored)
{
    return stored;
}

static double gamma_2_2(double stored)
{
    return portable_pow(stored < 0 ? 0 : stored, 2.2);
}

static void decode_linear(float texel[4])
{
    (void)texel;
}

static void decode_srgb(float texel[4])
{
    for (int c = 0; c < 3; c++) {
        texel[c] = (float)srgb_to_linear((double)texel[c]);
    }
}

static void decode_gamma(float texel[4])
{
    for (int c = 0; c < 3; c++) {
        texel[c] = (float)gamma_2_2((double)texel[c]);
    }
}

// Babylon.js's fromRGBD. No encoder writes an alpha of 0, which gives black here.
static void decode_rgbd(float texel[4])
{
    for (int c = 0; c < 3; c++) {
        texel[c] = texel[3] > 0 ? (float)(gamma_2_2((double)texel[c]) / (double)texel[3]) : 0;
    }
    texel[3] = 1;
}

static const Encoding ENCODING_ROWS[] = {
    {{"linear", "the values as they are"}, ENCODING_LINEAR, ~0U, straight_line, decode_linear},
    {{"srgb", "R, G and B through the sRGB curve"},
     ENCODING_SRGB,
     1U << TYPE_U8 | 1U << TYPE_U16,
     srgb_to_linear,
     decode_srgb},
    {{"rgbd", "Babylon.js's value = rgb^2.2 / alpha, from 0 to 255"},
     ENCODING_RGBD,
     1U << TYPE_U8,
     gamma_2_2,
     decode_rgbd},
    {{"gamma", "R, G and B to the power 2.2"},
     ENCODING_GAMMA,
     1U << TYPE_U8 | 1U << TYPE_U16,
     gamma_2_2,
     decode_gamma},
};

const Catalog ENCODINGS = CATALOG_OF("encoding", ENCODING_ROWS);

const Encoding *encoding_of(EncodingId id)
{
    return &ENCODING_ROWS[id];
}

bool encoding_allows(const Encoding *encoding, const PixelType *type)
{
    return encoding->types >> type->id & 1;
}

const float *encoding_tabulate(const Encoding *encoding, const PixelType *type, Arena *arena,
                               Error *error)
{
    int last = largest_code(type);
    float *table = arena_alloc(arena, (size_t)last + 1, sizeof *table, error);
    for (int code = 0; table && code <= last; code++) {
        table[code] = (float)encoding->curve((double)code / last);
    }
    return table;
}
