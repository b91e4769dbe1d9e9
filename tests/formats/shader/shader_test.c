// tests/e2e/test_user_shaders.py holds whole functions against Mesa.
#include "formats/shader/shader.h"

#include <math.h>
#include <string.h>

#include "core/expr/evaluate.h"
#include "formats/shader/rewrite.h"
#include "helpers/helpers.h"

// N = (0, 0, 1), V = (0.6, 0, 0.8) and L = (0, 0.8, 0.6), so that V.L = 0.48.
#define NV 0.8
#define NL 0.6
#define NH (1.4 / sqrt(2.96))
#define VH sqrt(0.74)
#define ROUGHNESS 0.3

static ShaderChoice choice;
static Notes notes;

static bool read_text(const char *text, bool finds_constants, ShaderFunction *function)
{
    ShaderRequest request = {text,
                             &choice,
                             {{"n_dot_v", "n_dot_l", "n_dot_h", "v_dot_h", "roughness"}, 5},
                             {VIEW_QUANTITIES, LIGHT_QUANTITIES},
                             "--input",
                             finds_constants,
                             NULL};
    buffer_free(&notes.texts);
    return shader_read(&request, &test_arena, function, &notes, &test_error);
}

static double value_of(const char *text)
{
    ShaderFunction function;
    Evaluator evaluator;
    cr_assert(read_text(text, false, &function), "%s in:\n%s", test_error.message, text);
    ASSERT_OK(evaluator_create(&function.graph, &test_arena, &evaluator, &test_error));
    evaluator_set(&evaluator, NULL, PRECISION_DOUBLE);
    evaluator_run(&evaluator, (const double[]){NV, NL, NH, VH, ROUGHNESS}, 0, 1);
    return evaluator_output(&evaluator, 0)[0];
}

static const char *in_function(const char *body)
{
    return arena_printf(&test_arena, &test_error,
                        "float f(float NoV, vec3 N, vec3 V, vec3 L, float k)\n{\n%s\n}", body);
}

Test(shader, inputs_go_by_their_usual_names)
{
    const struct {
        const char *name;
        double value;
    } cases[] = {
        {"NoV", NV},         {"n_dot_v", NV},    {"_NdotV", NV},
        {"dotNL", NL},       {"NdotH", NH},      {"LoH", VH},
        {"VdotL", 0.48},     {"Roughness", 0.3}, {"perceptual_roughness", 0.3},
        {"alpha", 0.09},     {"a2", 0.0081},     {"gloss", 0.7},
        {"Smoothness", 0.7},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *name = cases[i].name;
        ASSERT_NEAR(value_of(arena_printf(&test_arena, &test_error,
                                          "half f(half %s) { return %s; }", name, name)),
                    cases[i].value, 1e-15);
    }
}

Test(shader, unit_vectors_become_their_dot_products)
{
    ASSERT_NEAR(value_of(in_function("vec3 H = normalize(V + L); return dot(N, H) + dot(L, H);")),
                NH + VH, 1e-15);
    ASSERT_NEAR(value_of(in_function("return dot(normalize(0.5 * L + V / 2), normalize(N));")), NH,
                1e-15);
    ASSERT_NEAR(value_of(in_function("return dot(reflect(-V, N), L);")), -0.6 * 0 + 0.8 * 0.6,
                1e-15);
    ASSERT_NEAR(value_of(in_function("V -= N * dot(N, V); return length(V);")), 0.6, 1e-15);
}

Test(shader, an_unclear_input_is_asked_for)
{
    const char *const cases[][2] = {
        {"float f(float NoV,\n float k) { return k; }",
         "line 2, column 8: it is not clear what \"k\""},
        {"float f(float linearRoughness) { return linearRoughness; }", "engines differ"},
        {"float f(float roughness, float perceptualRoughness) { return roughness; }",
         "\"roughness\""},
        {"struct S { float roughness, perceptualRoughness; }; float f(S s) { return s.roughness; }",
         "\"s.roughness\""},
        {"float f(vec2 roughness) { return roughness.x; }", "\"roughness\""},
        {"float f(float NoV) { return NoV; } float g(float NoV) { return 1; }",
         "name one of f (line 1), g"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ASSERT_FAILS(read_text(cases[i][0], false, &(ShaderFunction){0}), STATUS_BAD_INPUT,
                     cases[i][1]);
    }
}

Test(shader, the_user_has_the_last_word)
{
    choice = (ShaderChoice){
        "2", {{"uv.y", "sqrt(alpha)"}, {"NoV", "1 - n_dot_v"}, {"u.scale", "10"}, {"w", "L"}}, 4};
    const char *text =
        "float f(float x) { return x; }\n"
        "float f(vec2 uv, float NoV, vec3 w, vec3 N) { return u.scale * uv.y + NoV * dot(w, N); }";
    ASSERT_NEAR(value_of(text), 3 + 0.2 * NL, 1e-15);
    choice.overrides[choice.override_count++] = (Definition){"nov", "1"};
    ASSERT_FAILS(read_text(text, false, &(ShaderFunction){0}), STATUS_BAD_INPUT,
                 "has no such input");
}

Test(shader, what_is_not_supported_has_its_place)
{
    const char *const cases[][2] = {
        {"return texture(lut, V).x;",
         "line 3, column 8: the function \"texture\" is not supported"},
        {"return  u_scale;", "line 3, column 9: \"u_scale\" has no value"},
        {"return N.z;", "column 10: the vectors N, V, L and H have no components"},
        {"Surface s;", "column 1: variables of the type \"Surface\""},
        {"switch (1) {}", "column 1: \"switch\" is not supported"},
        {" for (int i = 0; i < NoV; i++) {}", "column 2: the length of this loop"},
        {"while (true) {}", "steps"},
        {"return f(NoV, N, V, L, NoV);", "call itself"},
        {"float x; if (NoV > 0.5) x = 1; return 2 * x;", "column 41: a variable is used before"},
        {"if (NoV > 0.5) return 1;", "line 4, column 1: \"f\" can end here"},
        {"return vec2(1, 2).z;", "column 19: this value has no component \"z\""},
        {"return vec3(1, 2).x;", "has 2 components, but its type has 3"},
        {"return vec2(1, 2)[int(NoV)];", "the index must be a constant"},
        {"return 1 & 2;", "column 10: expected \";\", but found \"&\""},
        {"return 1e39;", "too large"},
        {"return 1; /* ", "column 11: this comment is never closed"},
        {"#if 1\nreturn 1;", "line 3, column 2: this #if is never closed"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ASSERT_FAILS(read_text(in_function(cases[i][0]), false, &(ShaderFunction){0}),
                     STATUS_BAD_INPUT, cases[i][1]);
    }
}

Test(shader, an_undefined_macro_is_noted_where_it_matters)
{
    const char *text = "#ifndef GUARD\n#define GUARD\n#ifdef ELSEWHERE\nfloat g();\n#endif\n"
                       "float f(float NoV) {\n#if QUALITY > 1 || defined(GUARD) && 0\nreturn "
                       "1;\n#else\nreturn 2;\n#endif\n}\n#endif";
    cr_assert_eq(value_of(text), 2);
    const char *note = notes_next(&notes, NULL);
    cr_assert(strstr(note, "line 7: QUALITY is taken as undefined"), "%s", note);
    cr_assert_null(notes_next(&notes, note));

    choice = (ShaderChoice){"f", {{"QUALITY", "2"}}, 1};
    cr_assert_eq(value_of(text), 1);
    cr_assert_null(notes_next(&notes, NULL));
    text = "#ifdef SHEEN\nnamespace sheen { float f(float NoV) { return 3; } }\n#endif";
    ASSERT_FAILS(read_text(text, false, &(ShaderFunction){0}), STATUS_BAD_INPUT,
                 "line 1, column 8: \"f\" is left out, as SHEEN is not defined");
    choice.overrides[0].name = "SHEEN";
    cr_assert_eq(value_of(text), 3);
}

Test(shader, an_undefined_macro_is_noted_once_behind_other_macros)
{
    const char *choices = "#ifdef FAST\n#define G(y) (y * y)\n#define MODE 2\n#define real half\n"
                          "#else\n#define G(y) (y)\n#define MODE 1\n#define real float\n#endif\n";
    const struct {
        const char *body;
        bool is_noted;
    } cases[] = {
        {"return G(NoV);", true},
        {"#if MODE == 2\nreturn 0;\n#endif\nreturn NoV;", true},
        {"#if MODE == 2\nreturn 0;\n#endif\nreturn NoV * MODE;", true},
        {"return real(NoV);", false},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cr_assert_eq(value_of(arena_printf(&test_arena, &test_error, "%s%s", choices,
                                           in_function(cases[i].body))),
                     NV);
        const char *note = notes_next(&notes, NULL);
        cr_assert(cases[i].is_noted ? note && strstr(note, "FAST") && !notes_next(&notes, note)
                                    : !note,
                  "%s", cases[i].body);
    }
    value_of(in_function("#if 3 / 2 == 1\nreturn 0;\n#endif\nreturn 1;"));
    cr_assert(strstr(notes_next(&notes, NULL), "cannot be evaluated"));
    buffer_free(&notes.texts);
}

Test(shader, glsl_compares_whole_vectors_and_the_others_each_component)
{
    cr_assert_eq(value_of(in_function("return vec2(NoV, 1) == vec2(NoV, 2) ? 3 : 010;")), 8);
    cr_assert_eq(value_of(in_function("if (vec2(NoV, 1) != vec2(NoV, 2)) return 3; return 4;")), 3);
    cr_assert_eq(value_of("float f(float NoV) { return (float2(NoV, 1) == float2(NoV, 2)).x; }"),
                 1);
    cr_assert_eq(
        value_of("fn f(NoV: f32) -> f32 { return f32(any(vec2(NoV, 1) == vec2(NoV, 2))); }"), 1);
}

Test(shader, a_global_that_may_change_is_noted)
{
    cr_assert_eq(value_of("const float a = 1, b = 2;\nuniform float k = 3;\n"
                          "float f(float NoV) { return b * k * dot(2.xx, 1.rr); }"),
                 24);
    const char *note = notes_next(&notes, NULL);
    cr_assert(strstr(note, "line 2: k is not const"), "%s", note);
    cr_assert_null(notes_next(&notes, note));
    buffer_free(&notes.texts);
}

static void expect_value_and_note(const char *text, double value, const char *words)
{
    choice.function = "f";
    cr_assert_eq(value_of(text), value, "%s", text);
    const char *note = notes_next(&notes, NULL);
    cr_assert(words ? note && strstr(note, words) : !note, "%s\n%s", text, note);
    buffer_free(&notes.texts);
}

Test(shader, definitions_that_cannot_be_told_apart_are_noted_if_they_differ)
{
    expect_value_and_note("half g(half x) { return 2; }\nfloat g(float x) { return 3; }\n"
                          "float f(float NoV) { return g(NoV); }",
                          2, "line 1: this g is taken, and not the one at line 2");
    expect_value_and_note("namespace a { const float k = 2; }\nnamespace b { const float k = 3; }\n"
                          "float f(float NoV) { return k; }",
                          2, "line 1: this k is taken, and not the one at line 2");
    expect_value_and_note("half g(half x) { return 2; }\nfloat g(float x) { return 2; }\n"
                          "float2 g(float2 x) { return 3; }\nfloat f(float NoV) { return g(NoV); }",
                          2, NULL);
}

Test(shader, an_unsigned_integer_that_may_wrap_is_noted)
{
    const char *wraps = "line 3: integers are taken as signed";
    expect_value_and_note(in_function("uint n = 1u; return float(n - 2u);"), -1, wraps);
    expect_value_and_note(in_function("return float(uint(NoV) - 1u);"), -1, wraps);
    expect_value_and_note(in_function("return float(65536u * 65536u);"), 0x1p32, wraps);
    expect_value_and_note(in_function("return float(3u - 2u) - 2.0;"), -1, NULL);
    expect_value_and_note(in_function("double n = 1 - 2; return n;"), -1, NULL);
}

Test(shader, a_backslash_carries_a_comment_over_the_next_line)
{
    expect_value_and_note(in_function("/* \\\n*/ // a \\\nreturn 1; \\\nreturn 2;\nreturn 3;"), 3,
                          NULL);
    expect_value_and_note("// a \\\n#define K 1\n#define K 2 // b \\\n+ 1\n"
                          "float f(float NoV) { return K; } // c \\",
                          2, NULL);
}

static const char *repeated(const char *before, const char *part, int count, const char *after)
{
    Buffer text = {0};
    buffer_print(&text, before);
    for (int i = 0; i < count; i++) {
        buffer_print(&text, part);
    }
    buffer_print(&text, after);
    const char *kept = arena_copy(&test_arena, text.data, text.size, &test_error);
    buffer_free(&text);
    return kept;
}

Test(shader, limits_are_refused)
{
    const char *start = "float f(float NoV) { ";
    const char *const cases[][2] = {
        {repeated("float f(float NoV) { return ", "(", 10000, ""), "nested deeper"},
        {repeated("float f(float NoV) { return ", "- ", 10000, ""), "nested deeper"},
        {repeated(start, "{", 10000, ""), "nested deeper"},
        {repeated(start, "if (false) ", 10000, ""), "nested deeper"},
        {repeated(start, "float x;", 1000, ""), "variables"},
        {repeated(start, "NoV = sin(NoV);", 3000, ""), "different terms"},
        {repeated("", "#if 1\n", 100, ""), "#if is nested"},
        {repeated("", "int x = 1;", 5000, ""), "definitions"},
        {repeated("#define A(x) x x x x x x x x\n", "A(", 12, "1))))))))))))"), "tokens"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ASSERT_FAILS(read_text(cases[i][0], false, &(ShaderFunction){0}), STATUS_BAD_INPUT,
                     cases[i][1]);
    }
}

Test(shader, every_prefix_of_a_function_is_refused)
{
    const char *text = "#define S(x) ((x) * 2.0)\nconst vec2 k[2] = vec2[](vec2(1), vec2(2, 3));\n"
                       "float f(in float NoV) { for (int i = 0; i < 2; i++) NoV *= k[i].y; "
                       "if (NoV > 1.0) { return S(NoV); } else return (float)-1; }";
    ASSERT_NEAR(value_of(text), 4.8, 1e-15);
    for (size_t length = 0; length < strlen(text); length++) {
        const char *prefix = arena_copy(&test_arena, text, length, &test_error);
        ASSERT_FAILS(read_text(prefix, false, &(ShaderFunction){0}), STATUS_BAD_INPUT, "");
    }
}

Test(shader, only_the_tunable_numbers_are_rewritten)
{
    const char *text =
        "#define P 5.0\nconst float K = 0.25, UNUSED = 0.5;\nfloat other() { return K; }\n"
        "float f(float NoV) { // 0.75\n"
        "  int n = 3; float x = max(NoV, 1e-4) * 3.14159265;\n"
        "  return-0.5f * pow(x, P) * P + pow(1.0 - x, 2.5) * n-2 * K + 0.0; }";
    ShaderFunction function;
    ASSERT_OK(read_text(text, true, &function));
    cr_assert_eq(function.graph.parameter_count, 4);
    cr_assert_eq(function.constants[0].shared.line, 3);
    cr_assert_eq(function.constants[1].shared.line, 0);
    Buffer out = {0};
    ASSERT_OK(shader_rewrite((Bytes){(const uint8_t *)text, strlen(text)}, &function,
                             (const float[]){0.25f, 4, 2.75f, -1.5f}, &out, &test_error));
    cr_assert_eq(memcmp(out.data, text, (size_t)(strstr(text, "return-") - text)), 0);
    cr_assert(
        strstr(out.data, "return 4.0f * pow(x, P) * P + pow(1.0 - x, 2.75) * n- -1.5 * K + 0.0; }"),
        "%s", out.data);
    buffer_free(&out);
}
