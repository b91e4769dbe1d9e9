#include "core/expr/interval.h"

#include <math.h>

#include "support/base/portable_math.h"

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
    .remedy = "put the base in abs() or max(..., 0)",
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
static const Hazard RIGHT_ANGLE = {
    .effect = "has a pole",
    .cause = "is the tangent of a right angle",
    .remedy = "keep the angle inside (-pi / 2, pi / 2)",
    .is_pole = true,
};
static const Hazard BEYOND_ONE = {
    .effect = "is NaN",
    .cause = "has an argument outside [-1, 1]",
    .remedy = "put the argument in clamp(..., -1, 1)",
};
static const Hazard BELOW_ONE = {
    .effect = "is NaN",
    .cause = "has an argument below 1",
    .remedy = "put the argument in max(..., 1)",
};
static const Hazard AT_ONE = {
    .effect = "has a pole or is NaN",
    .cause = "has an argument that reaches -1 or 1",
    .remedy = "put the argument in clamp(..., -0.9999, 0.9999)",
    .is_pole = true,
};
static const Hazard NO_DIRECTION = {
    .effect = "is undefined",
    .cause = "has two zero arguments, for which shaders give no angle",
    .remedy = "add a small constant to one of them",
};

Interval abs_widen(const Interval *x, Interval at_corners)
{
    return interval_holds(x[0], 0) ? interval_including(at_corners, 0) : at_corners;
}

static bool passes_angle(Interval x, double angle)
{
    return ceil((x.low - angle) / (2 * PI)) <= floor((x.high - angle) / (2 * PI));
}

static Interval sinusoid_widen(Interval x, double crest, Interval at_corners)
{
    return (Interval){passes_angle(x, crest + PI) ? -1 : at_corners.low,
                      passes_angle(x, crest) ? 1 : at_corners.high};
}

Interval sin_widen(const Interval *x, Interval at_corners)
{
    return sinusoid_widen(x[0], PI / 2, at_corners);
}

Interval cos_widen(const Interval *x, Interval at_corners)
{
    return sinusoid_widen(x[0], 0, at_corners);
}

Interval cosh_widen(const Interval *x, Interval at_corners)
{
    return interval_holds(x[0], 0) ? interval_including(at_corners, 1) : at_corners;
}

// atan2 jumps across the negative x axis.
Interval atan2_widen(const Interval *x, Interval at_corners)
{
    return interval_holds(x[0], 0) && x[1].low < 0 ? (Interval){-PI, PI} : at_corners;
}

Interval fract_widen(const Interval *x, Interval at_corners)
{
    return floor(x[0].low) < floor(x[0].high) ? (Interval){0, 1} : at_corners;
}

static bool overlap(Interval a, Interval b)
{
    return a.low <= b.high && b.low <= a.high;
}

Interval equality_widen(const Interval *x, Interval at_corners)
{
    bool are_points = x[0].low == x[0].high && x[1].low == x[1].high;
    return overlap(x[0], x[1]) && !are_points ? (Interval){0, 1} : at_corners;
}

const Hazard *divide_hazard(const Interval *x)
{
    return interval_holds(x[1], 0) ? &ZERO_DIVISOR : NULL;
}

const Hazard *pow_hazard(const Interval *x)
{
    if (x[0].low < 0) {
        return &NEGATIVE_BASE;
    }
    return x[0].low == 0 && x[1].low <= 0 ? &ZERO_BASE : NULL;
}

const Hazard *log_hazard(const Interval *x)
{
    if (x[0].high < 0) {
        return &LOG_OF_NEGATIVE;
    }
    return x[0].low <= 0 ? &LOG_OF_ZERO : NULL;
}

const Hazard *sqrt_hazard(const Interval *x)
{
    return x[0].low < 0 ? &ROOT_OF_NEGATIVE : NULL;
}

const Hazard *angle_hazard(const Interval *x)
{
    return x[0].low < -0x1p24 || x[0].high > 0x1p24 ? &HUGE_ANGLE : NULL;
}

const Hazard *inversesqrt_hazard(const Interval *x)
{
    return x[0].high < 0 ? &ROOT_OF_NEGATIVE : x[0].low <= 0 ? &ZERO_DIVISOR : NULL;
}

const Hazard *tan_hazard(const Interval *x)
{
    bool has_pole = passes_angle(x[0], PI / 2) || passes_angle(x[0], -PI / 2);
    return has_pole ? &RIGHT_ANGLE : angle_hazard(x);
}

const Hazard *asin_hazard(const Interval *x)
{
    return x[0].low < -1 || x[0].high > 1 ? &BEYOND_ONE : NULL;
}

const Hazard *atan2_hazard(const Interval *x)
{
    return interval_holds(x[0], 0) && interval_holds(x[1], 0) ? &NO_DIRECTION : NULL;
}

const Hazard *acosh_hazard(const Interval *x)
{
    return x[0].low < 1 ? &BELOW_ONE : NULL;
}

const Hazard *atanh_hazard(const Interval *x)
{
    return x[0].low <= -1 || x[0].high >= 1 ? &AT_ONE : NULL;
}

const Hazard *smoothstep_hazard(const Interval *x)
{
    return overlap(x[0], x[1]) ? &ZERO_DIVISOR : NULL;
}
