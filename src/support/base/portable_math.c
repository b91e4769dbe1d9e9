#include "support/base/portable_math.h"

#include <float.h>
#include <math.h>

#include "support/base/common.h"

// 1 / n! for even and for odd n.
static const double EVEN_TAYLOR[] = {
    1.0,           1.0 / 2,         1.0 / 24,          1.0 / 720,           1.0 / 40320,
    1.0 / 3628800, 1.0 / 479001600, 1.0 / 87178291200, 1.0 / 20922789888000};
static const double ODD_TAYLOR[] = {
    1.0,          1.0 / 6,        1.0 / 120,        1.0 / 5040,
    1.0 / 362880, 1.0 / 39916800, 1.0 / 6227020800, 1.0 / 1307674368000};

// atanh(x) / x in powers of x^2; with x^2 negated, atan(x) / x.
static const double ODD_RECIPROCALS[] = {1.0,      1.0 / 3,  1.0 / 5,  1.0 / 7,  1.0 / 9, 1.0 / 11,
                                         1.0 / 13, 1.0 / 15, 1.0 / 17, 1.0 / 19, 1.0 / 21};

static inline double polynomial(const double *coefficients, size_t count, double x)
{
    double sum = coefficients[count - 1];
    for (size_t i = count - 1; i > 0; i--) {
        sum = sum * x + coefficients[i - 1];
    }
    return sum;
}

static double nearest_integer(double x)
{
    const double spacing_of_one = 0x1.8p52; // Adding it rounds the fraction away.
    return (x + spacing_of_one) - spacing_of_one;
}

static double power_of_two(int exponent)
{
    return double_of_bits((uint64_t)(exponent + 1023) << 52);
}

double portable_exp2(double x)
{
    if (!(fabs(x) < 1100)) {
        return x > 0 ? (double)INFINITY : x < 0 ? 0 : x;
    }
    double whole = nearest_integer(x);
    double t = (x - whole) * LN_2;
    double power = polynomial(EVEN_TAYLOR, 7, t * t) + t * polynomial(ODD_TAYLOR, 7, t * t);
    int half = (int)whole / 2; // Two factors reach the subnormals and infinity.
    return power * power_of_two(half) * power_of_two((int)whole - half);
}

double portable_exp(double x)
{
    return portable_exp2(x * (1 / LN_2));
}

double portable_log2(double x)
{
    if (!(x > 0 && x <= DBL_MAX)) {
        return x == 0 ? -(double)INFINITY : x > 0 ? x : (double)NAN;
    }
    int exponent;
    double mantissa = frexp(x, &exponent);
    if (mantissa < sqrt(0.5)) {
        mantissa *= 2;
        exponent--;
    }
    double t = (mantissa - 1) / (mantissa + 1); // ln(mantissa) = 2 atanh(t)
    double series = polynomial(ODD_RECIPROCALS, COUNT_OF(ODD_RECIPROCALS), t * t);
    return exponent + (2 / LN_2) * t * series;
}

double portable_log(double x)
{
    return portable_log2(x) * LN_2;
}

double portable_pow(double base, double exponent)
{
    return exponent == 0 ? 1 : portable_exp2(exponent * portable_log2(base));
}

// sin(angle + quarter_turns * pi / 2)
static double shifted_sine(double angle, int quarter_turns)
{
    if (!(fabs(angle) < 1e9)) {
        return (double)NAN;
    }
    // pi / 2 in two parts; the first is short, so that its multiples are exact.
    const double high = 0x1.921fb544p0;
    const double low = 0x1.0b4611a626331p-34;
    double quarters = nearest_integer(angle * (2 / PI));
    double t = (angle - quarters * high) - quarters * low;

    unsigned quadrant = (unsigned)((int)quarters + quarter_turns);
    double value = quadrant & 1 ? polynomial(EVEN_TAYLOR, COUNT_OF(EVEN_TAYLOR), -t * t)
                                : t * polynomial(ODD_TAYLOR, COUNT_OF(ODD_TAYLOR), -t * t);
    return quadrant & 2 ? -value : value;
}

double portable_sin(double angle)
{
    return shifted_sine(angle, 0);
}

double portable_cos(double angle)
{
    return shifted_sine(angle, 1);
}

double portable_tan(double angle)
{
    return portable_sin(angle) / portable_cos(angle);
}

// Halving the angle twice brings a tangent in [0, 1] to where the series converges quickly.
static double small_arctangent(double tangent)
{
    for (int i = 0; i < 2; i++) {
        tangent /= 1 + sqrt(1 + tangent * tangent);
    }
    return 4 * tangent * polynomial(ODD_RECIPROCALS, COUNT_OF(ODD_RECIPROCALS), -tangent * tangent);
}

double portable_atan2(double y, double x)
{
    double angle = 0;
    if (fabs(y) > fabs(x)) {
        angle = PI / 2 - small_arctangent(fabs(x / y));
    } else if (y != 0 || isnan(x)) {
        angle = small_arctangent(fabs(y / x));
    }
    return copysign(x < 0 ? PI - angle : angle, y);
}

double portable_atan(double x)
{
    return portable_atan2(x, 1);
}

// sqrt(1 - x^2), without cancellation near 1.
static double complement(double x)
{
    return sqrt((1 - x) * (1 + x));
}

double portable_asin(double x)
{
    return portable_atan2(x, complement(x));
}

double portable_acos(double x)
{
    return portable_atan2(complement(x), x);
}

double portable_sinh(double x)
{
    if (fabs(x) < 0.5) { // The exponentials would cancel.
        return x * polynomial(ODD_TAYLOR, COUNT_OF(ODD_TAYLOR), x * x);
    }
    return (portable_exp(x) - portable_exp(-x)) / 2;
}

double portable_cosh(double x)
{
    return (portable_exp(x) + portable_exp(-x)) / 2;
}

double portable_tanh(double x)
{
    return fabs(x) > 20 ? copysign(1, x) : portable_sinh(x) / portable_cosh(x);
}

double portable_asinh(double x)
{
    double hyperbolic_cosine = sqrt(1 + x * x);
    double t = x / (1 + hyperbolic_cosine); // tanh of half the result
    if (fabs(t) < 0.17) {
        return 2 * t * polynomial(ODD_RECIPROCALS, COUNT_OF(ODD_RECIPROCALS), t * t);
    }
    return copysign(portable_log(fabs(x) + hyperbolic_cosine), x);
}

double portable_acosh(double x)
{
    return portable_asinh(sqrt(x - 1) * sqrt(x + 1));
}

double portable_atanh(double x)
{
    return portable_asinh(x / complement(x));
}
