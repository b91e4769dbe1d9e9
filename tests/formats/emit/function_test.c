#include "formats/emit/function.h"

#include <string.h>

#include "core/expr/parse.h"
#include "formats/emit/translate.h"
#include "helpers/helpers.h"

// The formula's inputs are x and y, and its coefficients are 1.5, 2.5, ...
static const char *emit(LanguageId language, Formula formula)
{
    Graph graph;
    ASSERT_OK(
        formula_parse(&formula, &(InputNames){{"x", "y"}, 2}, &test_arena, &graph, &test_error));
    Code code = code_begin(catalog_row(&LANGUAGES, language), "f", "a test");
    ASSERT_OK(function_write(&code, &(Identifier){"f"}, &graph, (float[]){1.5f, 2.5f, 3.5f},
                             &test_error));
    Buffer out = {0};
    ASSERT_OK(code_finish_unguarded(&code, &out, &test_error));
    const char *text = arena_copy(&test_arena, out.data, out.size, &test_error);
    buffer_free(&out);
    return text;
}

static const char *emit_expression(LanguageId language, const char *text)
{
    return emit(language, (Formula){.outputs = &(Definition){"z", text}, .output_count = 1});
}

static void assert_holds(const char *code, const char *part)
{
    cr_assert(strstr(code, part), "no \"%s\" in:\n%s", part, code);
}

Test(function, only_the_parentheses_that_fix_the_order_stay)
{
    const char *const cases[][2] = {
        {"((x + y) + 1)", "return x + y + 1.0;"},
        {"x + (y + 1)", "return x + (y + 1.0);"},
        {"x - (y - 1)", "return x - (y - 1.0);"},
        {"(x * y) / (2 * x)", "return x * y / (2.0 * x);"},
        {"(x * 3) + (y / 2)", "return x * 3.0 + y / 2.0;"},
        {"-(x * y)", "return -(x * y);"},
        {"(-x) * (-y)", "return -x * -y;"},
        {"exp2((x + 1e-7))", "return exp2(x + 1e-07);"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_holds(emit_expression(LANGUAGE_GLSL, cases[i][0]), cases[i][1]);
    }
    cr_assert_null(strstr(emit_expression(LANGUAGE_GLSL, "x - -(-y)"), "--"));
}

Test(function, each_language_has_its_own_words)
{
    const char *text = "mix(x, saturate(y), 0.25)";
    assert_holds(emit_expression(LANGUAGE_C, text),
                 "return x + (fminf(fmaxf(y, 0.0f), 1.0f) - x) * 0.25f;");
    assert_holds(emit_expression(LANGUAGE_GLSL, text), "return mix(x, clamp(y, 0.0, 1.0), 0.25);");
    assert_holds(emit_expression(LANGUAGE_HLSL, text), "return lerp(x, saturate(y), 0.25f);");
    assert_holds(emit_expression(LANGUAGE_METAL, text), "static inline float f(float x, float y)");
    assert_holds(emit_expression(LANGUAGE_WGSL, text), "fn f(x: f32, y: f32) -> f32");
    assert_holds(emit_expression(LANGUAGE_GLSL_ES, text),
                 "highp float f(highp float x, highp float y)");
}

Test(function, what_is_used_twice_is_computed_once)
{
    const char *code = emit_expression(LANGUAGE_GLSL, "(1 - x) * (1 - x) + -y * -y");
    assert_holds(code, "    float t0 = 1.0 - x;\n    return t0 * t0 + -y * -y;");
    assert_holds(emit_expression(LANGUAGE_C, "2 * mix(x * y, x + 1, y)"),
                 "    float t0 = x * y;\n    return 2.0f * (t0 + (x + 1.0f - t0) * y);");
}

Test(function, the_base_of_pow_cannot_round_to_below_zero)
{
    assert_holds(emit_expression(LANGUAGE_HLSL, "pow(1 - x, 2.5)"), "pow(abs(1.0f - x), 2.5f)");
    assert_holds(emit_expression(LANGUAGE_HLSL, "pow(saturate(x), y)"), "pow(saturate(x), y)");
}

Test(function, clamp_and_smoothstep_are_native_only_where_they_are_defined)
{
    const char *const cases[][2] = {
        {"clamp(x, -1, 2)", "return clamp(x, -1.0, 2.0);"},
        {"clamp(x, 2, 1)", "return min(max(x, 2.0), 1.0);"},
        {"clamp(x, 0.4, y)", "return min(max(x, 0.4), y);"},
        {"smoothstep(0, 0.6, x)", "return smoothstep(0.0, 0.6, x);"},
        {"smoothstep(0.6, 0, x)", "return t0 * t0 * (3.0 - 2.0 * t0);"},
        {"smoothstep(y, 1, x)", "return smoothstep(0.0, 1.0, (x - y) / (1.0 - y));"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_holds(emit_expression(LANGUAGE_GLSL, cases[i][0]), cases[i][1]);
    }
}

Test(function, names_stay_unless_they_are_reserved_or_collide)
{
    Formula formula = {
        .parameters = (Parameter[]){{"_k", 0}, {"k", 0}, {"K", 0}},
        .parameter_count = 3,
        .lets = (Definition[]){{"in", "_k * x"}, {"t0", "k * y"}, {"f", "K * in"}},
        .let_count = 3,
        .outputs = (Definition[]){{"a", "(f + t0) * (f + t0)"}, {"out", "t0 - 1"}},
        .output_count = 2,
    };
    assert_holds(emit(LANGUAGE_GLSL, formula), "vec2 f(float x, float y)\n"
                                               "{\n"
                                               "    const float k_2 = 1.5;\n"
                                               "    const float k = 2.5;\n"
                                               "    const float K = 3.5;\n"
                                               "\n"
                                               "    float in_ = k_2 * x;\n"
                                               "    float t0 = k * y;\n"
                                               "    float f_2 = K * in_;\n"
                                               "    float t1 = f_2 + t0;\n"
                                               "    float a = t1 * t1;\n"
                                               "    float out_ = t0 - 1.0;\n"
                                               "    return vec2(a, out_);\n"
                                               "}\n");
    const char *c = emit(LANGUAGE_C, formula);
    assert_holds(c, "static const float F_K_3 = 3.5f;");
    assert_holds(c, "static inline void f(float x, float y, float out[2])");
    assert_holds(c, "    float in = F_K * x;");
}

Test(function, a_long_expression_is_wrapped_and_split)
{
    Buffer text = {0};
    buffer_print(&text, "x");
    for (int i = 0; i < 500; i++) {
        buffer_printf(&text, " + y * %d", i + 2);
    }
    const char *code = emit_expression(LANGUAGE_C, buffer_text(&text));
    buffer_free(&text);
    assert_holds(code, "float t14 = t13 + ");
    for (const char *line = code; *line; line += strcspn(line, "\n") + 1) {
        cr_assert_leq(strcspn(line, "\n"), LINE_WIDTH);
    }
}
