#include "expr/interval.h"

#include <math.h>

#include "base/portable_math.h"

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
    static const Hazard zero = {
        "has a pole or is NaN", "divides by zero",
        "keep the divisor from zero, with a small constant, abs() or max(), or try other starts",
        true};
    return interval_holds(x[1], 0) ? &zero : NULL;
}

const Hazard *power_hazard(const Interval *x)
{
    static const Hazard negative = {
        "is NaN", "has a negative base, for which shaders leave pow undefined",
        "write x * x for a square, or put the base in abs() or max(..., 0)", false};
    static const Hazard zero = {"has a pole", "raises zero to a power that is not positive",
                                "add a small constant to the base", true};
    return x[0].low < 0 ? &negative : x[0].low == 0 && x[1].low <= 0 ? &zero : NULL;
}

const Hazard *logarithm_hazard(const Interval *x)
{
    static const Hazard negative = {"is NaN", "is the logarithm of a negative number",
                                    "put the argument in max(..., 1e-4)", false};
    static const Hazard zero = {"has a pole", "is the logarithm of zero",
                                "add a small constant to the argument", true};
    return x[0].high < 0 ? &negative : x[0].low <= 0 ? &zero : NULL;
}

const Hazard *root_hazard(const Interval *x)
{
    static const Hazard negative = {"is NaN", "is the root of a negative number",
                                    "put the argument in max(..., 0) or saturate()", false};
    return x[0].low < 0 ? &negative : NULL;
}

const Hazard *angle_hazard(const Interval *x)
{
    static const Hazard huge = {"is meaningless", "takes an angle too large for a float to resolve",
                                "rescale the inputs", false};
    return x[0].low < -0x1p24 || x[0].high > 0x1p24 ? &huge : NULL;
}
