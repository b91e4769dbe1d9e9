#include "expr/operation.h"

#include <math.h>

#include "base/portable_math.h"

// Values. Each passes NaN on, so that a min or a saturate cannot hide one from the solver.

static double negate(const double *x)
{
    return -x[0];
}

static double add(const double *x)
{
    return x[0] + x[1];
}

static double subtract(const double *x)
{
    return x[0] - x[1];
}

static double multiply(const double *x)
{
    return x[0] * x[1];
}

static double divide(const double *x)
{
    return x[0] / x[1];
}

static double power(const double *x)
{
    return portable_pow(x[0], x[1]);
}

static double binary_exponential(const double *x)
{
    return portable_exp2(x[0]);
}

static double exponential(const double *x)
{
    return portable_exp(x[0]);
}

static double binary_logarithm(const double *x)
{
    return portable_log2(x[0]);
}

static double logarithm(const double *x)
{
    return portable_log(x[0]);
}

static double root(const double *x)
{
    return sqrt(x[0]);
}

static double sine(const double *x)
{
    return portable_sin(x[0]);
}

static double cosine(const double *x)
{
    return portable_cos(x[0]);
}

static double magnitude(const double *x)
{
    return fabs(x[0]);
}

static double minimum(const double *x)
{
    return x[0] < x[1] || isnan(x[0]) ? x[0] : x[1];
}

static double maximum(const double *x)
{
    return x[0] > x[1] || isnan(x[0]) ? x[0] : x[1];
}

static double saturated(const double *x)
{
    return clamp(x[0], 0, 1);
}

static double clamped(const double *x)
{
    return minimum((const double[]){maximum(x), x[2]});
}

static double mixed(const double *x)
{
    return mix(x[0], x[1], x[2]);
}

// Derivatives.

static Slopes negate_slopes(const double *x)
{
    (void)x;
    return (Slopes){{-1}};
}

static Slopes subtract_slopes(const double *x)
{
    (void)x;
    return (Slopes){{1, -1}};
}

static Slopes divide_slopes(const double *x)
{
    double reciprocal = 1 / x[1];
    return (Slopes){{reciprocal, -x[0] * reciprocal * reciprocal}};
}

static Slopes power_slopes(const double *x)
{
    if (x[0] == 0) {
        return (Slopes){{x[1] == 1, 0}};
    }
    double value = power(x);
    return (Slopes){{x[1] * value / x[0], value * logarithm(x)}};
}

static Slopes binary_exponential_slopes(const double *x)
{
    return (Slopes){{LN_2 * binary_exponential(x)}};
}

static Slopes exponential_slopes(const double *x)
{
    return (Slopes){{exponential(x)}};
}

static Slopes binary_logarithm_slopes(const double *x)
{
    return (Slopes){{1 / (LN_2 * x[0])}};
}

static Slopes logarithm_slopes(const double *x)
{
    return (Slopes){{1 / x[0]}};
}

static Slopes root_slopes(const double *x)
{
    return (Slopes){{x[0] > 0 ? 0.5 / root(x) : 0}};
}

static Slopes sine_slopes(const double *x)
{
    return (Slopes){{cosine(x)}};
}

static Slopes cosine_slopes(const double *x)
{
    return (Slopes){{-sine(x)}};
}

// At a kink the slope is never 0, so that a parameter that starts on one can leave it.
static double step(double low, double high)
{
    return low < high ? 1 : low == high ? 0.5 : 0;
}

static Slopes magnitude_slopes(const double *x)
{
    return (Slopes){{x[0] < 0 ? -1 : 1}};
}

static Slopes minimum_slopes(const double *x)
{
    return (Slopes){{step(x[0], x[1]), step(x[1], x[0])}};
}

static Slopes maximum_slopes(const double *x)
{
    return (Slopes){{step(x[1], x[0]), step(x[0], x[1])}};
}

static Slopes saturated_slopes(const double *x)
{
    return (Slopes){{x[0] >= 0 && x[0] <= 1}};
}

static Slopes clamped_slopes(const double *x)
{
    double below_top = step(maximum(x), x[2]);
    return (Slopes){{below_top * step(x[1], x[0]), below_top * step(x[0], x[1]), 1 - below_top}};
}

static Slopes mixed_slopes(const double *x)
{
    return (Slopes){{1 - x[2], x[2], x[1] - x[0]}};
}

#define OPERATOR(symbol, summary, precedence) {symbol, summary}, 2, precedence
#define FUNCTION(name, summary, arity) {name, summary}, arity, PRECEDENCE_ATOM

static const Operation ROWS[OP_COUNT] = {
    [OP_CONSTANT] = {FUNCTION("constant", "a number", 0), .cost = 0},
    [OP_INPUT] = {FUNCTION("input", "an input", 0), .cost = 0},
    [OP_PARAMETER] = {FUNCTION("parameter", "a coefficient", 0), .cost = 0},
    [OP_NEGATE] = {{"-", "-x"}, 1, PRECEDENCE_SIGN, .value = negate, .slopes = negate_slopes},
    [OP_ADD] = {OPERATOR("+", "x + y", PRECEDENCE_SUM), .cost = 1, .commutes = true, add},
    [OP_SUBTRACT] = {OPERATOR("-", "x - y", PRECEDENCE_SUM), .cost = 1, .value = subtract,
                     subtract_slopes},
    [OP_MULTIPLY] = {OPERATOR("*", "x * y", PRECEDENCE_PRODUCT), .cost = 1, .commutes = true,
                     multiply},
    [OP_DIVIDE] = {OPERATOR("/", "x / y", PRECEDENCE_PRODUCT), .cost = 4, .value = divide,
                   divide_slopes, .hazard = divide_hazard},
    [OP_POW] = {FUNCTION("pow", "pow(x, y)", 2), .cost = 9, .value = power, power_slopes,
                .hazard = power_hazard},
    [OP_EXP2] = {FUNCTION("exp2", "exp2(x)", 1), .cost = 4, .value = binary_exponential,
                 binary_exponential_slopes},
    [OP_EXP] = {FUNCTION("exp", "exp(x)", 1), .cost = 5, .value = exponential, exponential_slopes},
    [OP_LOG2] = {FUNCTION("log2", "log2(x)", 1), .cost = 4, .value = binary_logarithm,
                 binary_logarithm_slopes, .hazard = logarithm_hazard},
    [OP_LOG] = {FUNCTION("log", "log(x)", 1), .cost = 5, .value = logarithm, logarithm_slopes,
                .hazard = logarithm_hazard},
    [OP_SQRT] = {FUNCTION("sqrt", "sqrt(x)", 1), .cost = 4, .value = root, root_slopes,
                 .hazard = root_hazard},
    [OP_SIN] = {FUNCTION("sin", "sin(x)", 1), .cost = 4, .value = sine, sine_slopes, sine_widen,
                angle_hazard},
    [OP_COS] = {FUNCTION("cos", "cos(x)", 1), .cost = 4, .value = cosine, cosine_slopes,
                cosine_widen, angle_hazard},
    [OP_ABS] = {FUNCTION("abs", "abs(x)", 1), .value = magnitude, magnitude_slopes,
                magnitude_widen},
    [OP_MIN] = {FUNCTION("min", "min(x, y)", 2), .cost = 1, .commutes = true, minimum,
                minimum_slopes},
    [OP_MAX] = {FUNCTION("max", "max(x, y)", 2), .cost = 1, .commutes = true, maximum,
                maximum_slopes},
    [OP_SATURATE] = {FUNCTION("saturate", "saturate(x)", 1), .value = saturated, saturated_slopes},
    [OP_CLAMP] = {FUNCTION("clamp", "clamp(x, low, high)", 3), .cost = 2, .value = clamped,
                  clamped_slopes},
    [OP_MIX] = {FUNCTION("mix", "mix(from, to, t)", 3), .cost = 2, .value = mixed, mixed_slopes},
};

const Catalog FUNCTIONS = {"function", &ROWS[OP_POW], OP_COUNT - OP_POW, sizeof ROWS[0]};

const Operation *operation_get(OperationId id)
{
    return &ROWS[id];
}
