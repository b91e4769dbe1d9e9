#include "support/base/half.h"

float half_to_float(uint16_t half)
{
    uint32_t exponent = (half >> 10) & 0x1fU;
    uint32_t mantissa = half & 0x3ffU;
    uint32_t float_exponent = exponent == 0x1f ? 0xff : exponent + 127 - 15;
    float magnitude = exponent == 0 ? (float)mantissa * 0x1p-24f
                                    : float_from_bits(float_exponent << 23 | mantissa << 13);
    return half & 0x8000 ? -magnitude : magnitude;
}
