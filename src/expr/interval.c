#include "expr/interval.h"

#include <math.h>

#include "base/portable_math.h"

static const Hazard ZERO_DIVISOR = {
    .effect = "has a pole or is NaN",
    .cause = "divides by zero",
    .remedy =
        "keep the divisor from zero, with a small constant, abs() or max(), or try other starts",
    .is_pole = true,
};
static const Hazard NEGATIVE_BASE = {
    .effect = "is NaN",
    .cause = "has a negative base, for which shaders leave pow undefined",
    .remedy = "write x * x for a square, or put the base in abs() or max(..., 0)",
};
static const Hazard ZERO_BASE = {
    .effect = "has a pole",
    .cause = "raises zero to a power that is not positive",
    .remedy = "add a small constant to the base",
    .is_pole = true,
};
static const Hazard LOG_OF_NEGATIVE = {
    .effect = "is NaN",
    .cause = "is the logarithm of a negative number",
    .remedy = "put the argument in max(..., 1e-4)",
};
static const Hazard LOG_OF_ZERO = {
    .effect = "has a pole",
    .cause = "is the logarithm of zero",
    .remedy = "add a small constant to the argument",
    .is_pole = true,
};
static const Hazard ROOT_OF_NEGATIVE = {
    .effect = "is NaN",
    .cause = "is the root of a negative number",
    .remedy = "put the argument in max(..., 0) or saturate()",
};
static const Hazard HUGE_ANGLE = {
    .effect = "is meaningless",
    .cause = "takes an angle too large for a float to resolve",
    .remedy = "rescale the inputs",
};

Interval magnitude_widen(const Interval *x, Interval at_corners)
{
    return interval_holds(x[0], 0) ? interval_including(at_corners, 0) : at_corners;
}

static bool passes_angle(Interval x, double angle)
{
    return ceil((x.low - angle) / (2 * PI)) <= floor((x.high - angle) / (2 * PI));
}

static Interval wave_widen(Interval x, double crest, Interval at_corners)
{
    return (Interval){passes_angle(x, crest + PI) ? -1 : at_corners.low,
                      passes_angle(x, crest) ? 1 : at_corners.high};
}

Interval sine_widen(const Interval *x, Interval at_corners)
{
    return wave_widen(x[0], PI / 2, at_corners);
}

Interval cosine_widen(const Interval *x, Interval at_corners)
{
    return wave_widen(x[0], 0, at_corners);
}

const Hazard *divide_hazard(const Interval *x)
{
    return interval_holds(x[1], 0) ? &ZERO_DIVISOR : NULL;
}

const Hazard *power_hazard(const Interval *x)
{
    if (x[0].low < 0) {
        return &NEGATIVE_BASE;
    }
    return x[0].low == 0 && x[1].low <= 0 ? &ZERO_BASE : NULL;
}

const Hazard *logarithm_hazard(const Interval *x)
{
    if (x[0].high < 0) {
        return &LOG_OF_NEGATIVE;
    }
    return x[0].low <= 0 ? &LOG_OF_ZERO : NULL;
}

const Hazard *root_hazard(const Interval *x)
{
    return x[0].low < 0 ? &ROOT_OF_NEGATIVE : NULL;
}

const Hazard *angle_hazard(const Interval *x)
{
    return x[0].low < -0x1p24 || x[0].high > 0x1p24 ? &HUGE_ANGLE : NULL;
}
