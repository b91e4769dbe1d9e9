#include "core/expr/operation.h"

#include <math.h>

#include "support/base/portable_math.h"

// Every value propagates NaN, so that a min or a saturate cannot hide one from the solver. At a
// kink the derivative is not 0, so that a parameter that starts there can move.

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

static double pow_value(const double *x)
{
    return portable_pow(x[0], x[1]);
}

// 0 where the true derivative is infinite and the value is finite.
static double inverse_root_or_zero(double x)
{
    return x > 0 ? 1 / sqrt(x) : 0;
}

// An operation of one argument x: its value and its derivative.
#define UNARY(name, value, derivative)                                                             \
    static double name##_value(const double *arguments)                                            \
    {                                                                                              \
        double x = arguments[0];                                                                   \
        return value;                                                                              \
    }                                                                                              \
    static Partials name##_partials(const double *arguments)                                       \
    {                                                                                              \
        double x = arguments[0];                                                                   \
        (void)x;                                                                                   \
        return (Partials){{derivative}};                                                           \
    }

// clang-format off
UNARY(negate, -x, -1)
UNARY(not, 1 - x, 0)
UNARY(exp2, portable_exp2(x), LN_2 * portable_exp2(x))
UNARY(exp, portable_exp(x), portable_exp(x))
UNARY(log2, portable_log2(x), 1 / (LN_2 * x))
UNARY(log, portable_log(x), 1 / x)
UNARY(sqrt, sqrt(x), 0.5 * inverse_root_or_zero(x))
UNARY(inversesqrt, 1 / sqrt(x), -0.5 / (x * sqrt(x)))
UNARY(sin, portable_sin(x), portable_cos(x))
UNARY(cos, portable_cos(x), -portable_sin(x))
UNARY(tan, portable_tan(x), 1 / square(portable_cos(x)))
UNARY(asin, portable_asin(x), inverse_root_or_zero(1 - x * x))
UNARY(acos, portable_acos(x), -inverse_root_or_zero(1 - x * x))
UNARY(atan, portable_atan(x), 1 / (1 + x * x))
UNARY(sinh, portable_sinh(x), portable_cosh(x))
UNARY(cosh, portable_cosh(x), portable_sinh(x))
UNARY(tanh, portable_tanh(x), 1 / square(portable_cosh(x)))
UNARY(asinh, portable_asinh(x), 1 / sqrt(x * x + 1))
UNARY(acosh, portable_acosh(x), inverse_root_or_zero(x * x - 1))
UNARY(atanh, portable_atanh(x), 1 / (1 - x * x))
UNARY(abs, fabs(x), x < 0 ? -1 : 1)
UNARY(saturate, clamp(x, 0, 1), x >= 0 && x <= 1)
UNARY(sign, x > 0 ? 1 : x < 0 ? -1 : x, 0)
UNARY(floor, floor(x), 0)
UNARY(fract, x - floor(x), 1)
// clang-format on

#define COMPARISON(name, symbol)                                                                   \
    static double name(const double *x)                                                            \
    {                                                                                              \
        return isnan(x[0]) || isnan(x[1]) ? (double)NAN : x[0] symbol x[1];                        \
    }

COMPARISON(less, <)
COMPARISON(less_equal, <=)
COMPARISON(greater, >)
COMPARISON(greater_equal, >=)
COMPARISON(equal, ==)
COMPARISON(not_equal, !=)

// The branch that is not taken may be NaN.
static double select_value(const double *x)
{
    return x[0] == 1 ? x[1] : x[0] == 0 ? x[2] : x[0];
}

static double and_value(const double *x)
{
    return x[0] == 1 ? x[1] : x[0];
}

static double or_value(const double *x)
{
    return x[0] == 0 ? x[1] : x[0];
}

static double atan2_value(const double *x)
{
    return portable_atan2(x[0], x[1]);
}

static double ramp(const double *x)
{
    return clamp((x[2] - x[0]) / (x[1] - x[0]), 0, 1);
}

static double smoothstep_value(const double *x)
{
    double t = ramp(x);
    return t * t * (3 - 2 * t);
}

static double min_value(const double *x)
{
    return x[0] < x[1] || isnan(x[0]) ? x[0] : x[1];
}

static double max_value(const double *x)
{
    return x[0] > x[1] || isnan(x[0]) ? x[0] : x[1];
}

static double clamp_value(const double *x)
{
    return min_value((const double[]){max_value(x), x[2]});
}

static double mix_value(const double *x)
{
    return mix(x[0], x[1], x[2]);
}

// The derivatives of the operations with several arguments.

static Partials subtract_partials(const double *x)
{
    (void)x;
    return (Partials){{1, -1}};
}

static Partials divide_partials(const double *x)
{
    double reciprocal = 1 / x[1];
    return (Partials){{reciprocal, -x[0] * reciprocal * reciprocal}};
}

static Partials pow_partials(const double *x)
{
    if (x[0] == 0) {
        return (Partials){{x[1] == 1, 0}};
    }
    double value = pow_value(x);
    return (Partials){{x[1] * value / x[0], value * portable_log(x[0])}};
}

// For an operation that changes only by jumps.
static Partials zero_partials(const double *x)
{
    (void)x;
    return (Partials){{0}};
}

static Partials select_partials(const double *x)
{
    return (Partials){{0, x[0], 1 - x[0]}};
}

static Partials atan2_partials(const double *x)
{
    double radius_squared = x[0] * x[0] + x[1] * x[1];
    return (Partials){{x[1] / radius_squared, -x[0] / radius_squared}};
}

static Partials smoothstep_partials(const double *x)
{
    double t = ramp(x);
    double slope = 6 * t * (1 - t) / (x[1] - x[0]);
    return (Partials){{slope * (t - 1), -slope * t, slope}};
}

// The derivative of min(low, high) by `low`.
static double min_slope(double low, double high)
{
    return low < high ? 1 : low == high ? 0.5 : 0;
}

static Partials min_partials(const double *x)
{
    return (Partials){{min_slope(x[0], x[1]), min_slope(x[1], x[0])}};
}

static Partials max_partials(const double *x)
{
    return (Partials){{min_slope(x[1], x[0]), min_slope(x[0], x[1])}};
}

static Partials clamp_partials(const double *x)
{
    double below_top = min_slope(max_value(x), x[2]);
    return (Partials){
        {below_top * min_slope(x[1], x[0]), below_top * min_slope(x[0], x[1]), 1 - below_top}};
}

static Partials mix_partials(const double *x)
{
    return (Partials){{1 - x[2], x[2], x[1] - x[0]}};
}

#define OPERATOR(symbol, summary, precedence) {symbol, summary}, 2, precedence
#define FUNCTION(name, summary, arity) {name, summary}, arity, PRECEDENCE_ATOM
#define CONDITION(symbol, precedence, value)                                                       \
    OPERATOR(symbol, "x " symbol " y", precedence), .cost = 1, false, value, zero_partials
#define UNARY_FUNCTION(name, price)                                                                \
    FUNCTION(#name, #name "(x)", 1), .cost = (price), false, name##_value, name##_partials

// GPUs have instructions for exp2, log2, roots, reciprocals, sin and cos, at a quarter of the rate
// of a multiply-add. The other costs are those of the sequences that compilers build from these.
static const Operation ROWS[OP_COUNT] = {
    [OP_CONSTANT] = {FUNCTION("constant", "a number", 0), .cost = 0},
    [OP_INPUT] = {FUNCTION("input", "an input", 0), .cost = 0},
    [OP_PARAMETER] = {FUNCTION("parameter", "a coefficient", 0), .cost = 0},
    [OP_NEGATE] = {{"-", "-x"}, 1, PRECEDENCE_SIGN, .value = negate_value, negate_partials},
    [OP_ADD] = {OPERATOR("+", "x + y", PRECEDENCE_SUM), .cost = 1, .commutes = true, add},
    [OP_SUBTRACT] = {OPERATOR("-", "x - y", PRECEDENCE_SUM), .cost = 1, .value = subtract,
                     subtract_partials},
    [OP_MULTIPLY] = {OPERATOR("*", "x * y", PRECEDENCE_PRODUCT), .cost = 1, .commutes = true,
                     multiply},
    [OP_DIVIDE] = {OPERATOR("/", "x / y", PRECEDENCE_PRODUCT), .cost = 4, .value = divide,
                   divide_partials, .hazard = divide_hazard},
    [OP_LESS] = {CONDITION("<", PRECEDENCE_ORDER, less)},
    [OP_LESS_EQUAL] = {CONDITION("<=", PRECEDENCE_ORDER, less_equal)},
    [OP_GREATER] = {CONDITION(">", PRECEDENCE_ORDER, greater)},
    [OP_GREATER_EQUAL] = {CONDITION(">=", PRECEDENCE_ORDER, greater_equal)},
    [OP_EQUAL] = {CONDITION("==", PRECEDENCE_EQUALITY, equal), equality_widen},
    [OP_NOT_EQUAL] = {CONDITION("!=", PRECEDENCE_EQUALITY, not_equal), equality_widen},
    [OP_AND] = {CONDITION("&&", PRECEDENCE_AND, and_value)},
    [OP_OR] = {CONDITION("||", PRECEDENCE_OR, or_value)},
    [OP_NOT] = {{"!", "!x"}, 1, PRECEDENCE_SIGN, .value = not_value, not_partials},
    [OP_SELECT] = {{"?", "x ? y : z"},
                   3,
                   PRECEDENCE_CHOICE,
                   .cost = 1,
                   .value = select_value,
                   select_partials},
    [OP_POW] = {FUNCTION("pow", "pow(x, y)", 2), .cost = 9, .value = pow_value, pow_partials,
                .hazard = pow_hazard},
    [OP_EXP2] = {UNARY_FUNCTION(exp2, 4)},
    [OP_EXP] = {UNARY_FUNCTION(exp, 5)},
    [OP_LOG2] = {UNARY_FUNCTION(log2, 4), .hazard = log_hazard},
    [OP_LOG] = {UNARY_FUNCTION(log, 5), .hazard = log_hazard},
    [OP_SQRT] = {UNARY_FUNCTION(sqrt, 4), .hazard = sqrt_hazard},
    [OP_SIN] = {UNARY_FUNCTION(sin, 4), sin_widen, angle_hazard},
    [OP_COS] = {UNARY_FUNCTION(cos, 4), cos_widen, angle_hazard},
    [OP_ABS] = {UNARY_FUNCTION(abs, 0), abs_widen},
    [OP_MIN] = {FUNCTION("min", "min(x, y)", 2), .cost = 1, .commutes = true, min_value,
                min_partials},
    [OP_MAX] = {FUNCTION("max", "max(x, y)", 2), .cost = 1, .commutes = true, max_value,
                max_partials},
    [OP_SATURATE] = {UNARY_FUNCTION(saturate, 0)},
    [OP_CLAMP] = {FUNCTION("clamp", "clamp(x, low, high)", 3), .cost = 2, .value = clamp_value,
                  clamp_partials},
    [OP_MIX] = {FUNCTION("mix", "mix(from, to, t)", 3), .cost = 2, .value = mix_value,
                mix_partials},
    [OP_RSQRT] = {UNARY_FUNCTION(inversesqrt, 4), .hazard = inversesqrt_hazard},
    [OP_TAN] = {UNARY_FUNCTION(tan, 12), .hazard = tan_hazard},
    [OP_ASIN] = {UNARY_FUNCTION(asin, 12), .hazard = asin_hazard},
    [OP_ACOS] = {UNARY_FUNCTION(acos, 12), .hazard = asin_hazard},
    [OP_ATAN] = {UNARY_FUNCTION(atan, 16)},
    [OP_ATAN2] = {FUNCTION("atan2", "atan2(y, x)", 2), .cost = 20, .value = atan2_value,
                  atan2_partials, atan2_widen, atan2_hazard},
    [OP_SINH] = {UNARY_FUNCTION(sinh, 11)},
    [OP_COSH] = {UNARY_FUNCTION(cosh, 11), cosh_widen},
    [OP_TANH] = {UNARY_FUNCTION(tanh, 11)},
    [OP_ASINH] = {UNARY_FUNCTION(asinh, 11)},
    [OP_ACOSH] = {UNARY_FUNCTION(acosh, 11), .hazard = acosh_hazard},
    [OP_ATANH] = {UNARY_FUNCTION(atanh, 11), .hazard = atanh_hazard},
    [OP_SIGN] = {UNARY_FUNCTION(sign, 2)},
    [OP_FLOOR] = {UNARY_FUNCTION(floor, 1)},
    [OP_FRACT] = {UNARY_FUNCTION(fract, 1), fract_widen},
    [OP_STEP] = {FUNCTION("step", "step(edge, x)", 2), .cost = 1, .value = less_equal,
                 zero_partials},
    [OP_SMOOTHSTEP] = {FUNCTION("smoothstep", "smoothstep(from, to, x)", 3), .cost = 4,
                       .value = smoothstep_value, smoothstep_partials, .hazard = smoothstep_hazard},
};

const Catalog FUNCTIONS = {"function", &ROWS[OP_POW], OP_COUNT - OP_POW, sizeof ROWS[0]};

const Operation *operation_get(OperationId id)
{
    return &ROWS[id];
}
