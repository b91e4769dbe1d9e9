// IEEE 754 binary16, subnormals included.
#pragma once

#include <string.h>

#include "support/base/common.h"

#define HALF_MAX 65504.0f

static inline uint32_t float_bits(float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline float float_from_bits(uint32_t bits)
{
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

// Rounds to nearest, ties to even; too large becomes infinity. Inline, since it runs per texel.
static inline uint16_t half_from_float(float value)
{
    uint32_t sign = (float_bits(value) >> 16) & 0x8000;
    uint32_t magnitude = float_bits(value) & 0x7fffffff;
    if (magnitude >= float_bits(65536.0f)) {
        return (uint16_t)(sign | (magnitude > 0x7f800000 ? 0x7e00 : 0x7c00));
    }
    if (magnitude < float_bits(0x1p-14f)) {
        // Floats near 0.5 are spaced as subnormal halves are, so the addition does the rounding.
        return (uint16_t)(sign | (float_bits(float_from_bits(magnitude) + 0.5f) & 0x7ff));
    }
    uint32_t rebiased = magnitude - ((127U - 15U) << 23);
    uint32_t odd = (rebiased >> 13) & 1;
    return (uint16_t)(sign | ((rebiased + 0xfff + odd) >> 13));
}

float half_to_float(uint16_t half);
