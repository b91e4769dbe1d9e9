// exp2 and log2 of many doubles, in loops without branches, which the compiler vectorises. They are
// good to 1e-13, and give the same bits at any width.
#pragma once

#include <float.h>
#include <math.h>
#include <stdint.h>

#include "support/base/portable_math.h"

// 2^(scale x). Below 2^-500 it is 0, which keeps later products from the slow subnormal numbers.
static inline void array_exp2(double scale, const double *x, int count, double *restrict results)
{
    const double spacing_of_one = 0x1.8p52; // Adding it leaves the nearest integer in the low bits.
    for (int i = 0; i < count; i++) {
        double power = scale * x[i];
        power = power < -512 ? -512 : power;
        results[i] = power > 1024 ? 1024 : power; // Which gives infinity. NaN passes.
    }
    for (int i = 0; i < count; i++) {
        double shifted = results[i] + spacing_of_one;
        double t = (results[i] - (shifted - spacing_of_one)) * LN_2;
        double series = 1.0 / 362880 + t * (1.0 / 3628800 + t * (1.0 / 39916800));
        series = 1.0 / 720 + t * (1.0 / 5040 + t * (1.0 / 40320 + t * series));
        series = 1.0 / 6 + t * (1.0 / 24 + t * (1.0 / 120 + t * series));
        series = 1 + t * (1 + t * (1.0 / 2 + t * series));
        results[i] = series * double_of_bits((bits_of_double(shifted) + 1023) << 52);
    }
    for (int i = 0; i < count; i++) {
        results[i] = results[i] < 0x1p-500 ? 0 : results[i];
    }
}

// scale log2(x)
static inline void array_log2(double scale, const double *x, int count, double *restrict results)
{
    const uint64_t half_octave = bits_of_double(1) - bits_of_double(0.70710678118654752);
    for (int i = 0; i < count; i++) {
        uint64_t biased = (bits_of_double(x[i]) + half_octave) >> 52;
        double exponent = double_of_bits(bits_of_double(0x1p52) | biased) - (0x1p52 + 1023);
        double mantissa = double_of_bits(bits_of_double(x[i]) - ((biased - 1023) << 52));
        double t = (mantissa - 1) / (mantissa + 1); // ln(mantissa) = 2 atanh(t)
        double u = t * t;
        double series = 1.0 / 9 + u * (1.0 / 11 + u * (1.0 / 13 + u * (1.0 / 15)));
        series = 1 + u * (1.0 / 3 + u * (1.0 / 5 + u * (1.0 / 7 + u * series)));
        results[i] = scale * (exponent + (2 / LN_2) * t * series);
    }
    for (int i = 0; i < count; i++) {
        if (!(x[i] >= DBL_MIN && x[i] <= DBL_MAX)) {
            results[i] = scale * portable_log2(x[i]);
        }
    }
}
