// Transcendental functions built from + - * / and sqrt alone, good to a few units in the last
// place. The C library's differ between systems, and even between processors, which would change
// our output bytes. Its exact functions (sqrt, fabs, floor, frexp, ldexp) are safe to use.
#pragma once

#include <stdint.h>
#include <string.h>

#define PI 3.14159265358979323846
#define LN_2 0.69314718055994530942

double portable_exp2(double x);
double portable_exp(double x);
double portable_log2(double x);
double portable_log(double x);

// As in shader languages, a negative base gives NaN.
double portable_pow(double base, double exponent);

// For the few turns that angles here span: the error grows with the angle.
double portable_sin(double angle);
double portable_cos(double angle);
double portable_tan(double angle);

double portable_asin(double x);
double portable_acos(double x);
double portable_atan(double x);
double portable_atan2(double y, double x);

double portable_sinh(double x);
double portable_cosh(double x);
double portable_tanh(double x);
double portable_asinh(double x);
double portable_acosh(double x);
double portable_atanh(double x);

static inline double square(double x)
{
    return x * x;
}

static inline double clamp(double x, double low, double high)
{
    return x < low ? low : x > high ? high : x;
}

static inline double mix(double from, double to, double t)
{
    return from + (to - from) * t;
}

static inline uint64_t bits_of_double(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

static inline double double_of_bits(uint64_t bits)
{
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}
