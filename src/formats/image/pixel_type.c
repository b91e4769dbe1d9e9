// Sources: the Khronos Data Format Specification 1.3, "Floating-point formats"; OpenGL's
// EXT_texture_shared_exponent; Ward, "Real Pixels" (Graphics Gems II).
//
// The loops have no branches, so that compilers vectorise them.
#include "formats/image/pixel_type.h"

#include <float.h>
#include <math.h>

#include "support/base/half.h"

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "the codecs copy little-endian words and headers as they are"
#endif

static void store_u16(uint8_t *words, size_t index, uint32_t value)
{
    uint16_t word = (uint16_t)value;
    memcpy(words + index * sizeof word, &word, sizeof word);
}

static void store_u32(uint8_t *words, size_t index, uint32_t word)
{
    memcpy(words + index * sizeof word, &word, sizeof word);
}

static uint32_t load_u16(const uint8_t *words, size_t index)
{
    uint16_t word;
    memcpy(&word, words + index * sizeof word, sizeof word);
    return word;
}

static uint32_t load_u32(const uint8_t *words, size_t index)
{
    uint32_t word;
    memcpy(&word, words + index * sizeof word, sizeof word);
    return word;
}

static float power_of_two(int exponent)
{
    return float_from_bits((uint32_t)(exponent + 127) << 23);
}

static int exponent_of(float value)
{
    return (int)(float_bits(value) >> 23 & 0xff) - 127;
}

// In double the product is exact, so there is one rounding.
static uint32_t round_product(float value, float scale)
{
    double product = (double)value * (double)scale;
    return (uint32_t)(int32_t)(product + 0.5); // NOLINT(bugprone-incorrect-roundings): it is >= 0.
}

static float from_unorm(uint32_t code, float code_of_one)
{
    return (float)(int32_t)code / code_of_one;
}

// A half, and the 11-bit and 10-bit floats, differ only in the length of the mantissa. Adding
// 2^(23 - mantissa_bits) times the value's own power of two leaves a float whose last bit is the
// small float's last bit: the addition does the rounding, ties to even and subnormals included.
static uint32_t to_small_float(float value, int mantissa_bits)
{
    int exponent = max_int(exponent_of(value), -14);
    float bias = power_of_two(exponent + 23 - mantissa_bits);
    uint32_t steps = float_bits(fabsf(value) + bias) - float_bits(bias);
    return ((uint32_t)(exponent + 14) << mantissa_bits) + steps;
}

static float from_small_float(uint32_t code, int mantissa_bits)
{
    int field = (int)(code >> mantissa_bits);
    int exponent = max_int(field, 1) - 15;
    int steps = (int)code - ((exponent + 14) << mantissa_bits);
    float finite = (float)steps * power_of_two(exponent - mantissa_bits);
    return float_from_bits(float_bits(finite) | (field == 31 ? 0x7f800000U : 0));
}

// Three mantissas that count steps of 2^exponent.
typedef struct {
    uint32_t r, g, b;
    int exponent;
} SharedExponent;

static SharedExponent share_exponent(const float rgb[3], int mantissa_bits, int lowest_exponent)
{
    float largest = rgb[0] > rgb[1] ? rgb[0] : rgb[1];
    largest = largest > rgb[2] ? largest : rgb[2];
    int exponent = max_int(exponent_of(largest) + 1 - mantissa_bits, lowest_exponent);
    exponent += (int)(round_product(largest, power_of_two(-exponent)) >> mantissa_bits);
    float scale = power_of_two(-exponent);
    return (SharedExponent){round_product(rgb[0], scale), round_product(rgb[1], scale),
                            round_product(rgb[2], scale), exponent};
}

static void pack_u8(const float *values, size_t count, uint8_t *words)
{
    for (size_t i = 0; i < count; i++) {
        words[i] = (uint8_t)round_product(values[i], 255);
    }
}

static void unpack_u8(const uint8_t *words, size_t count, float *values)
{
    for (size_t i = 0; i < count; i++) {
        values[i] = from_unorm(words[i], 255);
    }
}

static void pack_u16(const float *values, size_t count, uint8_t *words)
{
    for (size_t i = 0; i < count; i++) {
        store_u16(words, i, round_product(values[i], 65535));
    }
}

static void unpack_u16(const uint8_t *words, size_t count, float *values)
{
    for (size_t i = 0; i < count; i++) {
        values[i] = from_unorm(load_u16(words, i), 65535);
    }
}

static void pack_f16(const float *values, size_t count, uint8_t *words)
{
    for (size_t i = 0; i < count; i++) {
        store_u16(words, i, to_small_float(values[i], 10) | (float_bits(values[i]) >> 16 & 0x8000));
    }
}

static void unpack_f16(const uint8_t *words, size_t count, float *values)
{
    for (size_t i = 0; i < count; i++) {
        uint32_t word = load_u16(words, i);
        float magnitude = from_small_float(word & 0x7fff, 10);
        values[i] = float_from_bits(float_bits(magnitude) | (word & 0x8000) << 16);
    }
}

static void pack_f32(const float *values, size_t count, uint8_t *words)
{
    memcpy(words, values, count * sizeof(float));
}

static void unpack_f32(const uint8_t *words, size_t count, float *values)
{
    memcpy(values, words, count * sizeof(float));
}

static void pack_rgb10a2(const float *values, size_t count, uint8_t *words)
{
    for (size_t i = 0; i < count; i++, values += 4) {
        store_u32(words, i,
                  round_product(values[0], 1023) | round_product(values[1], 1023) << 10 |
                      round_product(values[2], 1023) << 20 | round_product(values[3], 3) << 30);
    }
}

static void unpack_rgb10a2(const uint8_t *words, size_t count, float *values)
{
    for (size_t i = 0; i < count; i++, values += 4) {
        uint32_t word = load_u32(words, i);
        values[0] = from_unorm(word & 1023, 1023);
        values[1] = from_unorm(word >> 10 & 1023, 1023);
        values[2] = from_unorm(word >> 20 & 1023, 1023);
        values[3] = from_unorm(word >> 30, 3);
    }
}

static void pack_rgb9e5(const float *values, size_t count, uint8_t *words)
{
    for (size_t i = 0; i < count; i++, values += 3) {
        SharedExponent s = share_exponent(values, 9, -24);
        store_u32(words, i, s.r | s.g << 9 | s.b << 18 | (uint32_t)(s.exponent + 24) << 27);
    }
}

static void unpack_rgb9e5(const uint8_t *words, size_t count, float *values)
{
    for (size_t i = 0; i < count; i++, values += 3) {
        uint32_t word = load_u32(words, i);
        float step = power_of_two((int)(word >> 27) - 24);
        values[0] = (float)(word & 511) * step;
        values[1] = (float)(word >> 9 & 511) * step;
        values[2] = (float)(word >> 18 & 511) * step;
    }
}

static void pack_r11g11b10(const float *values, size_t count, uint8_t *words)
{
    for (size_t i = 0; i < count; i++, values += 3) {
        store_u32(words, i,
                  to_small_float(values[0], 6) | to_small_float(values[1], 6) << 11 |
                      to_small_float(values[2], 5) << 22);
    }
}

static void unpack_r11g11b10(const uint8_t *words, size_t count, float *values)
{
    for (size_t i = 0; i < count; i++, values += 3) {
        uint32_t word = load_u32(words, i);
        values[0] = from_small_float(word & 2047, 6);
        values[1] = from_small_float(word >> 11 & 2047, 6);
        values[2] = from_small_float(word >> 22, 5);
    }
}

// The largest mantissa is at least 128, or the pixel is black: others would read as run markers.
static void pack_rgbe(const float *values, size_t count, uint8_t *words)
{
    for (size_t i = 0; i < count; i++, values += 3) {
        SharedExponent s = share_exponent(values, 8, -126);
        uint32_t word = s.r | s.g << 8 | s.b << 16 | (uint32_t)(s.exponent + 136) << 24;
        store_u32(words, i, word & 0x808080 ? word : 0);
    }
}

// As OpenImageIO and stb_image read it. Radiance itself adds half a step, so nothing is ever 0.
static void unpack_rgbe(const uint8_t *words, size_t count, float *values)
{
    float padded[64][4]; // Compilers vectorise stores of four values, but not of three.
    for (size_t first = 0; first < count; first += COUNT_OF(padded)) {
        size_t length = count - first < COUNT_OF(padded) ? count - first : COUNT_OF(padded);
        for (size_t i = 0; i < length; i++) {
            uint32_t word = load_u32(words, first + i);
            float step = power_of_two(max_int((int)(word >> 24) - 136, -127)); // 0 below normals.
            for (int c = 0; c < 4; c++) {
                padded[i][c] = (float)(int)(word >> 8 * c & 255) * step;
            }
        }
        for (size_t i = 0; i < length; i++) {
            memcpy(&values[3 * (first + i)], padded[i], sizeof(float[3]));
        }
    }
}

static const PixelType TYPE_ROWS[] = {
    {{"u8", "8 bits from 0 to 1"},
     .id = TYPE_U8,
     .word_size = 1,
     .is_unorm = true,
     .high = 1,
     .pack = pack_u8,
     .unpack = unpack_u8},
    {{"u16", "16 bits from 0 to 1"},
     .id = TYPE_U16,
     .word_size = 2,
     .is_unorm = true,
     .high = 1,
     .pack = pack_u16,
     .unpack = unpack_u16},
    {{"f16", "half float"},
     .id = TYPE_F16,
     .word_size = 2,
     .low = -HALF_MAX,
     .high = HALF_MAX,
     .pack = pack_f16,
     .unpack = unpack_f16},
    {{"f32", "float"},
     .id = TYPE_F32,
     .word_size = 4,
     .low = -FLT_MAX,
     .high = FLT_MAX,
     .pack = pack_f32,
     .unpack = unpack_f32},
    {{"rgb10a2", "three channels of 10 bits from 0 to 1, in 32 bits"},
     .id = TYPE_RGB10A2,
     .word_size = 4,
     .packed_channels = 4,
     .is_unorm = true,
     .high = 1,
     .pack = pack_rgb10a2,
     .unpack = unpack_rgb10a2},
    {{"rgb9e5", "three 9-bit mantissas and their exponent, in 32 bits"},
     .id = TYPE_RGB9E5,
     .word_size = 4,
     .packed_channels = 3,
     .high = 65408,
     .pack = pack_rgb9e5,
     .unpack = unpack_rgb9e5},
    {{"r11g11b10", "three small unsigned floats, in 32 bits"},
     .id = TYPE_R11G11B10,
     .word_size = 4,
     .packed_channels = 3,
     .high = 64512,
     .pack = pack_r11g11b10,
     .unpack = unpack_r11g11b10},
    {{"rgbe", "Radiance's three 8-bit mantissas and their exponent"},
     .id = TYPE_RGBE,
     .word_size = 4,
     .packed_channels = 3,
     .high = 0x1.fep126f,
     .pack = pack_rgbe,
     .unpack = unpack_rgbe},
    {{"bc6h", "an environment's half floats, compressed to a byte a texel"},
     .id = TYPE_BC6H,
     .word_size = 1,
     .packed_channels = 3,
     .high = HALF_MAX},
};

const Catalog PIXEL_TYPES = CATALOG_OF("type", TYPE_ROWS);

const PixelType *pixel_type(PixelTypeId id)
{
    return &TYPE_ROWS[id];
}

size_t texel_words(const PixelType *type, int channels)
{
    return type->packed_channels > 0 ? 1 : (size_t)channels;
}

size_t texel_size(const PixelType *type, int channels)
{
    return texel_words(type, channels) * (size_t)type->word_size;
}

int channel_bits(const PixelType *type, int channel)
{
    switch (type->id) {
    case TYPE_RGB10A2:
        return channel < 3 ? 10 : 2;
    case TYPE_R11G11B10:
        return channel < 2 ? 11 : 10;
    case TYPE_RGB9E5:
        return 9;
    case TYPE_RGBE:
        return 8;
    default:
        return 8 * type->word_size;
    }
}
