#include <math.h>

#include "core/expr/finite.h"
#include "expr_support.h"
#include "support/base/random.h"

static double derivative_at(const Graph *graph, const double values[4], int parameter)
{
    Evaluator evaluator = run_at(graph, values, PRECISION_DOUBLE);
    evaluator_linearise(&evaluator);
    return evaluator_gradient(&evaluator, 0)[parameter][0];
}

// An operation on arguments that each depend on both parameters, and may come in any order.
static const char *call_of(const Operation *operation)
{
    const char *arguments[] = {"(p * x + q * q)", "(q * y + p * p)", "(p + q * x * y)"};
    const char *name = operation->entry.name;
    if (operation->precedence == PRECEDENCE_CHOICE) {
        return "x < y ? p * x + q * q : q * y + p * p";
    }
    if (operation == operation_get(OP_SMOOTHSTEP)) {
        return "smoothstep(p - q, p * q + 1, p * x + q * y)";
    }
    if (operation->hazard == asin_hazard || operation->hazard == atanh_hazard) {
        arguments[0] = "(p * x - q * q) / 2";
    } else if (operation->hazard == acosh_hazard || operation->hazard == tan_hazard) {
        arguments[0] = "2 + p * x * q";
    }
    if (operation->precedence < PRECEDENCE_SIGN) {
        return arena_printf(&test_arena, &test_error, "%s %s %s", arguments[0], name, arguments[1]);
    }
    return arena_printf(&test_arena, &test_error, "%s(%s%s%s%s%s)", name, arguments[0],
                        operation->arity > 1 ? ", " : "", operation->arity > 1 ? arguments[1] : "",
                        operation->arity > 2 ? ", " : "", operation->arity > 2 ? arguments[2] : "");
}

Test(expr, derivatives_agree_with_finite_differences)
{
    Random random = {1};
    for (OperationId id = OP_NEGATE; id < OP_COUNT; id++) {
        Graph graph = graph_of(call_of(operation_get(id)));
        for (int trial = 0; trial < 40; trial++) {
            double values[4];
            for (int i = 0; i < 4; i++) {
                values[i] = 0.1 + random_unit(&random);
            }
            int parameter = trial % 2;
            double exact = derivative_at(&graph, values, parameter);
            values[2 + parameter] += 1e-6;
            double above = value_at(&graph, values, PRECISION_DOUBLE);
            values[2 + parameter] -= 2e-6;
            double below = value_at(&graph, values, PRECISION_DOUBLE);
            ASSERT_NEAR(exact, (above - below) / 2e-6, 1e-7 * (1 + fabs(exact)));
        }
    }
}

Test(expr, derivatives_are_sane_at_zero)
{
    const double at_zero[] = {0, 1, 0.5, 0}; // x = q = 0
    const char *const flat[] = {"pow(x, p)", "sqrt(p * x)", "pow(p * x, p)", "exp2(p * log2(x))"};
    for (size_t i = 0; i < COUNT_OF(flat); i++) {
        Graph graph = graph_of(flat[i]);
        cr_assert_eq(derivative_at(&graph, at_zero, 0), 0, "%s", flat[i]);
    }
    const char *const kinked[] = {"abs(q)", "max(0, q)", "min(q, 0)", "saturate(q)", "pow(q, 1)"};
    for (size_t i = 0; i < COUNT_OF(kinked); i++) {
        Graph graph = graph_of(kinked[i]);
        cr_assert_gt(derivative_at(&graph, at_zero, 1), 0, "%s", kinked[i]);
    }
}

Test(expr, a_branch_that_is_not_taken_leaves_the_derivative_alone)
{
    Graph graph = graph_of("x > 1 ? p * log(-p * x) : 3 * p");
    cr_assert_eq(derivative_at(&graph, (const double[]){0.5, 0, 2, 0}, 0), 3);
    graph = graph_of("3 * p + (x > 1 && pow(-x, p) > 2)");
    cr_assert_eq(derivative_at(&graph, (const double[]){0.5, 0, 2.5, 0}, 0), 3);
}

Test(expr, float_precision_is_the_processor_s_float_arithmetic)
{
    Graph graph = graph_of("sqrt(p * x + 0.1) / (y - q) * x");
    Random random = {2};
    for (int trial = 0; trial < 200; trial++) {
        double v[4];
        for (int i = 0; i < 4; i++) {
            v[i] = random_unit(&random);
        }
        float x = (float)v[0], y = (float)v[1], p = (float)v[2], q = (float)v[3];
        cr_assert_eq(value_at(&graph, v, PRECISION_FLOAT), sqrtf(p * x + 0.1f) / (y - q) * x);
    }
}

Test(expr, half_precision_rounds_every_step)
{
    Graph sum = graph_of("x + y - x");
    cr_assert_eq(value_at(&sum, (const double[]){2048, 1, 0, 0}, PRECISION_HALF), 0);
    cr_assert_eq(value_at(&sum, (const double[]){1024, 1, 0, 0}, PRECISION_HALF), 1);
    Graph product = graph_of("x * x / x");
    cr_assert(isinf(value_at(&product, (const double[]){300, 0, 0, 0}, PRECISION_HALF)));
}

static bool check_on(const char *text, Interval x)
{
    Graph graph = graph_of(text);
    return graph_check_finite(&graph, (const double[]){0.3, 1e-4}, (const Interval[]){x, {0, 1}},
                              &test_error);
}

Test(expr, poles_and_nan_are_found_and_named)
{
    const char *const cases[][2] = {
        {"x / (x + y)", "at x = 0, y = 0, where x / (x + y) divides by zero"},
        {"1 / (x - p)", "at x = 0.3, y = 0, where 1 / (x - p) divides"},
        {"saturate(1 / (x * x - 0.5))", "at x = 0.707107"}, // Between two floats.
        {"1e-20 / ((x - p) * (x - p) + (y - 0.77) * (y - 0.77))", "at x = 0.3, y = 0.77"},
        {"sqrt(abs(x - p) - 1e-6)", "is NaN at x = 0.299999"},
        {"log2(1 - x * y)", "has a pole at x = 1, y = 1"},
        {"pow(x - 1, 2.5)", "negative base"},
        {"sqrt(cos(x * pi / 2))", "is NaN at x = 1"}, // Only in floats, whose pi is too large.
        {"sqrt(x - x * (y + q))", "is NaN at x = 1, y = 1"},
        {"pow(x, y)", "raises zero"},
        {"1 / cos(4 * x)", "at x = 0.392699"},
        {"sqrt(0.999 - sin(3 * x))", "is NaN at x = 0.50869"},
        {"exp2(200 * x)", "overflows a float"},
        {"saturate(cos(5e21))", "angle too large"},
        {"tan(2 * x)", "has a pole at x = 0.785398"},
        {"acos(x + q)", "outside [-1, 1]"},
        {"acosh(x + 0.9)", "below 1"},
        {"atanh(x)", "at x = 1"},
        {"rsqrt(x)", "has a pole or is NaN at x = 0"},
        {"atan2(y, x - 0.5)", "is undefined at x = 0.5, y = 0"},
        {"sqrt(atan2(x - p, -1) + 3)", "is NaN at x = 0.15"},
        {"sqrt(cosh(x - p) - 1.001)", "is NaN at x = 0.255"},
        {"sqrt(0.99 - fract(2 * x + 0.25))", "is NaN at x = 0.37"},
        {"sqrt(x == 0.5 ? -1 : 1)", "is NaN at x = 0.5"},
        {"smoothstep(p, p, x)", "divides by zero"},
        {"x >= 0.5 ? 1 / (x - 0.5) : 0", "at x = 0.5"},
        {"x - p > -q ? sqrt(x - p) : 0", "is NaN at x = 0.2999"},
        {"x > p || sqrt(x - p) > y", "is NaN at x = 0"},
        {"(x > 0 ? 1 / sqrt(x) : 0) + y / sqrt(x)", "at x = 0"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ASSERT_FAILS(check_on(cases[i][0], (Interval){0, 1}), STATUS_CHECK_FAILED, cases[i][1]);
    }
    ASSERT_FAILS(check_on("1 / x", (Interval){-1, 2}), STATUS_CHECK_FAILED,
                 "at x = 0, y = 0, where 1 / x divides");
}

Test(expr, code_that_only_touches_a_limit_is_proven)
{
    const char *const sound[] = {
        "sqrt(1 - x * x)",
        "sqrt(x * y)",
        "sqrt(x - x * x)",
        "pow(1 - x, 5)",
        "x / (x + y * y + q)",
        "1 / (x * x - x + 0.2501)",
        "pow(x, p + y)",
        "sqrt((x - y) * (x - y))",
        "log(max(x - y, q))",
        "1 / (x * x - 2 * x * y + y * y + 0.01)",
        "sqrt(x - x * y)",
        "pow(y - x * y, p)",
        "pow(x - 1, 2)",
        "acos(1 - 2 * x)",
        "tan(1.57 * x)",
        "sqrt(1 - smoothstep(0.6, 0, x))",
        "x > 0 ? sin(x) / x : 1",
        "x - y >= 0 ? sqrt(x - y) : 0",
        "x == 0.5 ? 0 : (x - 0.5) / (x - 0.5)",
        "x - y < q || y < q ? 0 : log(x - y) / y",
        "x - y > 0 && sqrt(x - y) < p",
    };
    for (size_t i = 0; i < COUNT_OF(sound); i++) {
        ASSERT_OK(check_on(sound[i], (Interval){0, 1}));
    }
}

Test(expr, what_cannot_be_proven_is_not_passed)
{
    ASSERT_FAILS(check_on("sqrt(x * y - y * x)", (Interval){0, 1}), STATUS_CHECK_FAILED,
                 "cannot rule out");
}
