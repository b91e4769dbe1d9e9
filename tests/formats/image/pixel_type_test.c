#include "formats/image/pixel_type.h"

#include <math.h>

#include "formats/image/encoding.h"
#include "formats/image/format.h"
#include "helpers/helpers.h"
#include "support/base/half.h"
#include "support/base/random.h"

static uint32_t packed(PixelTypeId id, float r, float g, float b)
{
    uint32_t word = 0;
    pixel_type(id)->pack((float[]){r, g, b, 1}, 1, (uint8_t *)&word);
    return word;
}

Test(image, catalogs_are_indexed_by_their_ids)
{
    cr_assert_eq(PIXEL_TYPES.count, TYPE_COUNT);
    for (size_t i = 0; i < PIXEL_TYPES.count; i++) {
        cr_assert_eq(pixel_type(i)->id, i);
    }
    for (size_t i = 0; i < ENCODINGS.count; i++) {
        cr_assert_eq(encoding_of(i)->id, i);
    }
    for (size_t i = 0; i < FORMATS.count; i++) {
        cr_assert_eq(((const Format *)catalog_row(&FORMATS, i))->id, i);
    }
}

Test(image, every_half_unpacks)
{
    int wrong = 0;
    for (uint32_t code = 0; code <= 0xffff; code++) {
        float value;
        pixel_type(TYPE_F16)->unpack((const uint8_t *)&code, 1, &value);
        float expected = half_to_float(code);
        wrong += isnan(expected) ? !isnan(value) : float_bits(value) != float_bits(expected);
    }
    cr_assert_eq(wrong, 0);
}

Test(image, halves_round_to_nearest_even_around_every_tie)
{
    int wrong = 0;
    for (uint32_t code = 0; code < 0x7bff; code++) {
        float tie = (half_to_float(code) + half_to_float(code + 1)) / 2;
        wrong += packed(TYPE_F16, nextafterf(tie, 0), 0, 0) != code;
        wrong += packed(TYPE_F16, tie, 0, 0) != code + code % 2;
        wrong += packed(TYPE_F16, -nextafterf(tie, INFINITY), 0, 0) != (0x8000 | (code + 1));
    }
    cr_assert_eq(wrong, 0);
}

Test(image, packed_words_are_the_specifications)
{
    cr_assert_eq(packed(TYPE_RGB10A2, 1, 0, 0.5f), 0xe00003ff);
    cr_assert_eq(packed(TYPE_R11G11B10, 1, 1, 1), 0x781e03c0);
    cr_assert_eq(packed(TYPE_R11G11B10, -0.0f, 0x1p-20f, 64512), 0xf7c00800);
    cr_assert_eq(packed(TYPE_RGB9E5, 1, 1, 1), 0x84020100);
    cr_assert_eq(packed(TYPE_RGB9E5, 65408, 65408, 65408), 0xffffffff);
    cr_assert_eq(packed(TYPE_RGB9E5, 0.9995f, 0, 0), 0x80000100, "rounding up raises the exponent");
    cr_assert_eq(packed(TYPE_RGBE, 1, 0.5f, 0), 0x81004080);
    cr_assert_eq(packed(TYPE_RGBE, 0x1p-126f, 0x1p-126f, 0x1p-126f), 0, "not a run marker");
}

static double half_step(const PixelType *type, int channel, float value, float largest)
{
    static const int small_float_mantissas[] = {6, 6, 5};
    switch (type->id) {
    case TYPE_F16:
        return ldexp(1, max_int(ilogbf(value), -14) - 11);
    case TYPE_F32:
        return 0;
    case TYPE_R11G11B10:
        return ldexp(1, max_int(ilogbf(value), -14) - small_float_mantissas[channel % 3] - 1);
    case TYPE_RGB9E5:
        return fmax(largest / 511, 0x1p-25);
    case TYPE_RGBE:
        return largest / 255;
    default:
        return 0.5 / ((1 << channel_bits(type, channel)) - 1) + 3e-8;
    }
}

Test(image, every_type_rounds_within_half_a_step_and_holds_its_ends)
{
    Random random = {1};
    for (PixelTypeId id = 0; id < TYPE_BC6H; id++) {
        const PixelType *type = pixel_type(id);
        int wrong = 0;
        for (int trial = 0; trial < 20000; trial++) {
            float values[4], back[4], largest = 0;
            for (int c = 0; c < 3; c++) {
                double scale = ldexp(fmin(type->high, 1e5), -random_below(&random, 44));
                values[c] = trial == 0 ? type->high : (float)(random_unit(&random) * scale);
                largest = fmaxf(largest, values[c]);
            }
            values[3] = 1;
            uint8_t words[16];
            type->pack(values, texel_words(type, 3), words);
            type->unpack(words, texel_words(type, 3), back);
            for (int c = 0; c < 3; c++) {
                double allowed = trial == 0 ? 0 : half_step(type, c, values[c], largest);
                wrong += !(fabs((double)back[c] - values[c]) <= allowed);
            }
        }
        cr_assert_eq(wrong, 0, "%s", type->entry.name);
    }
}

Test(image, encodings_decode_by_their_formulas)
{
    float texel[4] = {0.5f, 0.02f, 1, 0.25f};
    encoding_of(ENCODING_SRGB)->decode(texel);
    ASSERT_NEAR(texel[0], 0.21404114, 1e-7);
    ASSERT_NEAR(texel[1], 0.02 / 12.92, 1e-9);
    ASSERT_NEAR(texel[3], 0.25, 0);
    ASSERT_NEAR(srgb_from_linear(0.21404114), 0.5, 1e-7);

    float rgbd[4] = {0.5f, 0, 1, 0.25f};
    encoding_of(ENCODING_RGBD)->decode(rgbd);
    ASSERT_NEAR(rgbd[0], 4 * pow(0.5, 2.2), 1e-7);
    ASSERT_NEAR(rgbd[1], 0, 0);
    ASSERT_NEAR(rgbd[2], 4, 0);
}
