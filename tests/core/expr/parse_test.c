#include <math.h>
#include <string.h>

#include "expr_support.h"

static double value_of(const char *text)
{
    Graph graph = graph_of(text);
    return value_at(&graph, (const double[]){2, 3, 5, 7}, PRECISION_DOUBLE);
}

Test(expr, syntax_means_what_it_does_in_c)
{
    const double x = 2, y = 3, p = 5, q = 7;
    const struct {
        const char *text;
        double value;
    } cases[] = {
        {"x - y - p", x - y - p},
        {"x / y / p * q", x / y / p * q},
        {"-x * -y + +p - -q", -x * -y + +p - -q},
        {"(x + y) * (p - (q))", (x + y) * (p - q)},
        {" 1.0f+.5 +\t2.\n+ 1e-2F + 25E+1 + 0.25h", 1 + .5 + 2 + 1e-2 + 25e1 + 0.25},
        {"pow(x, y) + exp2(y) + exp(x)", pow(x, y) + exp2(y) + exp(x)},
        {"log2(p) + log(q) + sqrt(y)", log2(p) + log(q) + sqrt(y)},
        {"sin(x) + cos(pi * y) + abs(-p)", sin(x) - 1 + p},
        {"min(x, y) + max(p, q) + saturate(x) + saturate(-x)", x + q + 1},
        {"clamp(q, x, y) + clamp(0, x, y)", y + x},
        {"mix(x, y, 0.25) + lerp(p, q, 2)", 2.25 + 9},
        {"tan(x) + asin(1 / y) + acos(-1 / p) + atan(q)",
         tan(x) + asin(1 / y) + acos(-1 / p) + atan(q)},
        {"atan2(-x, -y) + 2 * atan(x, -y)", atan2(-x, -y) + 2 * atan2(x, -y)},
        {"sinh(x) + cosh(y) + tanh(x)", sinh(x) + cosh(y) + tanh(x)},
        {"asinh(x) + acosh(y) + atanh(1 / p)", asinh(x) + acosh(y) + atanh(1 / p)},
        {"step(x, y) + 2 * step(y, x) + 4 * step(x, x)", 5},
        {"smoothstep(1, p, x) + 2 * smoothstep(y, -1, x)", 3 * (3.0 / 16 - 2.0 / 64)},
        {"sign(-x) + 2 * sign(0) + floor(-x / y) + fract(-x / y)", -2 + 1.0 / 3},
        {"ceil(x / y) + 2 * trunc(-q / x) + 4 * round(p / y)", 1 - 6 + 8},
        {"mod(-q, y) + 4 * fmod(-q, y)", 2 + 4 * fmod(-q, y)},
        {"fma(x, y, p) + mad(p, q, x) + rcp(q) + rsqrt(x)", 11 + 37 + 1 / q + 1 / sqrt(x)},
        {"log10(q) + exp10(x) / 100 + hypot(x, y) + radians(q) * degrees(x)",
         log10(q) + 1 + hypot(x, y) + q * x},
        {"fabsf(-x) + fminf(x, y) + powf(x, 0.5f) + M_PI + M_E", x + x + sqrt(x) + M_PI + M_E},
        {"(x < y) + 2 * (x <= x) + 4 * (x > x) + 8 * (x >= y) + 16 * (x == 2) + 32 * (x != 2)", 19},
        {"x < y || p > q && x > y", 1},
        {"!(x < y) + 2 * !0 + 4 * (x && y)", 6},
        {"x > y ? 1 : p > q ? 2 : 3 + 1", 4},
        {"x < y ? p : sqrt(-1)", p},
        {"-x^2 + x^-2 + x^y^2 / 512 + y**2 + (-y)^3 + pow(-x, 0)", -4 + 0.25 + 1 + 9 - 27 + 1},
        {"x /* - p */ + y // - q\n + 1", 6},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ASSERT_NEAR(value_of(cases[i].text), cases[i].value, 1e-13);
    }
}

Test(expr, errors_point_at_the_column)
{
    const char *const cases[][2] = {
        {"", "output \"f\": character 1: expected a number"},
        {"x +", "character 4: expected a number, a name or \"(\", but the expression ends"},
        {"x * (p + 1", "character 5: this \"(\" is never closed"},
        {"x + p)", "character 6: expected an operator, but found \")\""},
        {"2x", "character 2: expected an operator, but found \"x\"; write *"},
        {"0x10", "character 2: expected an operator"},
        {"p(x + 1)", "character 2: expected an operator, but found \"(\"; write *"},
        {"0 < x < 1", "comparisons do not chain"},
        {"x > 0 ? 1", "character 10: expected \":\""},
        {"x /* y", "close the comment"},
        {"0,5 * x", "decimal point"},
        {"x \xe2\x88\x92 1",
         "character 3: expected an operator, but found \"\xe2\x88\x92\"; retype"},
        {"1 + sqr(x)", "character 5: unknown function \"sqr\"; did you mean \"sqrt\"?"},
        {"mad(x, y)", "character 1: mad takes 3 arguments, not 2"},
        {"p * xx", "character 5: unknown name \"xx\"; did you mean \"x\"?"},
        {"P", "did you mean \"p\"? Letter case counts"},
        {"sqrt", "is a function"},
        {"pow(x)", "pow takes 2 arguments, not 1"},
        {"abs(x, x, x, x, x)", "abs takes 1 argument, not 5"},
        {"1e39", "too large for a float"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Graph graph;
        ASSERT_FAILS(parse_with(NULL, 0, cases[i][0], &graph), STATUS_BAD_INPUT, cases[i][1]);
    }
}

Test(expr, names_are_checked)
{
    Graph graph;
    ASSERT_FAILS(parse_with(&(Definition){"x", "1"}, 1, "x", &graph), STATUS_BAD_INPUT,
                 "let \"x\": an input, a parameter or a let has this name already");
    const char *const invalid[] = {"", "2a", "a b", " a", "a*/", "\xc3\xa4"};
    for (size_t i = 0; i < COUNT_OF(invalid); i++) {
        ASSERT_FAILS(parse_with(&(Definition){invalid[i], "1"}, 1, "x", &graph), STATUS_BAD_INPUT,
                     "not a valid name");
    }
    const Definition circle[] = {{"first", "second"}, {"second", "x * first"}};
    ASSERT_FAILS(parse_with(circle, 2, "first", &graph), STATUS_BAD_INPUT,
                 "let \"second\": character 5: \"first\" is defined in terms of itself");
}

Test(expr, the_order_of_definitions_does_not_matter)
{
    const Definition lets[] = {{"a", "b + 1"}, {"b", "g * y"}};
    const Definition outputs[] = {{"f", "a + g"}, {"g", "x * x"}, {"b", "-b"}};
    Graph graph;
    ASSERT_OK(formula_parse(&(Formula){NULL, 0, lets, 2, outputs, 3}, &(InputNames){{"x", "y"}, 2},
                            &test_arena, &graph, &test_error));
    Evaluator evaluator = run_at(&graph, (const double[]){2, 3, 0, 0}, PRECISION_DOUBLE);
    const double expected[] = {17, 4, -12};
    for (int i = 0; i < 3; i++) {
        cr_assert_eq(evaluator_output(&evaluator, i)[0], expected[i]);
    }
}

Test(expr, equal_terms_are_one_node_and_keep_their_names)
{
    const Definition lets[] = {{"half", "0.5"}, {"t", "x * y"}, {"unused", "exp(x)"}};
    Graph graph;
    ASSERT_OK(parse_with(lets, 3, "(t + half) / (y * x + 0.5)", &graph));
    cr_assert_eq(graph.node_count, 4 + 6);
    cr_assert_eq(graph.nodes[2].uses, 0);
    Buffer text = {0};
    graph_print_node(&graph, graph.outputs[0].node, &text);
    cr_assert_str_eq(buffer_text(&text), "(t + half) / (t + 0.5)");
    buffer_free(&text);
}

Test(expr, cost_follows_the_documented_rules)
{
    const struct {
        const char *text;
        int cost;
    } cases[] = {
        {"p * x + q", 1},
        {"q - -(p * x)", 1},
        {"p * x + q * y", 2},
        {"(x * y + p) * (x * y)", 3}, // The product is needed apart, so it cannot fuse.
        {"p * q + x", 1},
        {"exp(p / q) * x", 1},
        {"saturate(abs(-x))", 0},
        {"exp2((p * x + q) * x)", 6},
        {"sqrt(x) / sqrt(x)", 8},
        {"min(pow(x, p), mix(x, exp(y), q))", 1 + 9 + 2 + 5},
        {"pow(x, 5)", 3},
        {"mad(x, p, q) * rcp(y)", 1 + 4 + 1},
        {"x < p ? acos(x) : y", 1 + 1 + 12},
        {"smoothstep(p, q, x) + smoothstep(0, y, x)", 4 + 1 + 10},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Graph graph = graph_of(cases[i].text);
        cr_assert_eq(graph_cost(&graph), cases[i].cost, "%s", cases[i].text);
    }
}

static const char *repeated(const char *before, int count, const char *middle, const char *after)
{
    Buffer text = {0};
    for (int i = 0; i <= 2 * count; i++) {
        buffer_print(&text, i < count ? before : i == count ? middle : after);
    }
    const char *kept = arena_copy(&test_arena, text.data, text.size, &test_error);
    buffer_free(&text);
    return kept;
}

Test(expr, limits_are_refused)
{
    Graph graph;
    ASSERT_OK(parse_with(NULL, 0, repeated("(", MAX_EXPRESSION_DEPTH, "x", ")"), &graph));
    ASSERT_FAILS(parse_with(NULL, 0, repeated("(", MAX_EXPRESSION_DEPTH + 1, "x", ")"), &graph),
                 STATUS_BAD_INPUT, "nested deeper");
    ASSERT_FAILS(parse_with(NULL, 0, repeated("-", 10000, "x", ""), &graph), STATUS_BAD_INPUT,
                 "nested deeper");
    ASSERT_FAILS(parse_with(NULL, 0, repeated(" ", MAX_EXPRESSION_LENGTH, "x", ""), &graph),
                 STATUS_BAD_INPUT, "longer than the limit");
    ASSERT_FAILS(parse_with(NULL, 0, repeated("x+", MAX_NODES, "x", ""), &graph), STATUS_BAD_INPUT,
                 "different terms");
}

Test(expr, every_prefix_of_an_enclosed_expression_is_refused)
{
    const char *text = "(mix(-1.5e-3f, pow(x, .5), saturate(p * y)) / (q - 2.))";
    graph_of(text);
    for (size_t length = 0; length < strlen(text); length++) {
        Graph graph;
        const char *prefix = arena_copy(&test_arena, text, length, &test_error);
        ASSERT_FAILS(parse_with(NULL, 0, prefix, &graph), STATUS_BAD_INPUT, "character");
    }
}
