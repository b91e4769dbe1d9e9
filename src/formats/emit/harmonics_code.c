#include <string.h>

#include "formats/emit/code.h"
#include "formats/emit/environment_code.h"
#include "formats/emit/json_file.h"

static void write_json(const Harmonics *harmonics, JsonWriter *json)
{
    json_string(json, "usage",
                "irradiance / pi = max(0, sum of irradiance[i] * polynomials[i]), for a unit "
                "normal n in the cubemap's axes; radiance[i] weighs the orthonormal basis function "
                "constants[i] * polynomials[i]");
    json_number(json, "window_damping", harmonics->damping);
    json_begin_array(json, "polynomials");
    for (int i = 0; i < HARMONIC_COUNT; i++) {
        json_string(json, NULL, HARMONIC_BASIS[i].polynomial);
    }
    json_end_array(json);
    json_begin_array(json, "constants");
    for (int i = 0; i < HARMONIC_COUNT; i++) {
        json_number(json, NULL, HARMONIC_BASIS[i].constant);
    }
    json_end_array(json);

    json_begin_array(json, "irradiance");
    for (int i = 0; i < HARMONIC_COUNT; i++) {
        json_begin_array(json, NULL);
        for (int c = 0; c < 3; c++) {
            json_float(json, NULL, harmonics->irradiance[i][c]);
        }
        json_end_array(json);
    }
    json_end_array(json);
    json_begin_array(json, "radiance");
    for (int i = 0; i < HARMONIC_COUNT; i++) {
        json_numbers(json, NULL, harmonics->radiance[i], 3);
    }
    json_end_array(json);
}

static void print_rgb(Code *code, const float rgb[3])
{
    for (int c = 0; c < 3; c++) {
        code_number(code, rgb[c]);
        code_print(code, "%s", c < 2 ? ", " : "");
    }
}

// Coefficient i is written as `before`, i, `after`.
static void print_sum(Code *code, const char *before, const char *after)
{
    code_print(code, "%s0%s", before, after);
    for (int i = 1; i < HARMONIC_COUNT; i++) {
        const char *polynomial = HARMONIC_BASIS[i].polynomial;
        bool is_enclosed = strchr(polynomial, ' ') != NULL;
        code_print(code, " + %s%d%s * %s%s%s", before, i, after, is_enclosed ? "(" : "", polynomial,
                   is_enclosed ? ")" : "");
    }
}

static void write_shader(Code *code, const Harmonics *harmonics)
{
    code_print(code, "vec3 @_irradiance(vec3 n)\n{\n");
    for (int i = 0; i < HARMONIC_COUNT; i++) {
        code_print(code, "    const vec3 sh%d = vec3(", i);
        print_rgb(code, harmonics->irradiance[i]);
        code_print(code, ");\n");
    }
    code_print(code, "\n    vec3 sum = ");
    print_sum(code, "sh", "");
    code_print(code, ";\n    return max(sum, vec3(0.0, 0.0, 0.0));\n}\n");
}

static void write_c(Code *code, const Harmonics *harmonics)
{
    Identifier stem = identifier_in_capitals(code->stem);
    code_print(code, "static const float %s_SH[%d][3] = {\n", stem.text, HARMONIC_COUNT);
    for (int i = 0; i < HARMONIC_COUNT; i++) {
        code_print(code, "    {");
        print_rgb(code, harmonics->irradiance[i]);
        code_print(code, "},\n");
    }
    code_print(code,
               "};\n\nvoid @_irradiance(float x, float y, float z, float out[3])\n{\n"
               "    const struct { float x, y, z; } n = {x, y, z};\n"
               "    const float (*sh)[3] = %s_SH;\n"
               "    for (int c = 0; c < 3; c++) {\n        float sum = ",
               stem.text);
    print_sum(code, "sh[", "][c]");
    code_print(code, ";\n        out[c] = max(sum, 0.0);\n    }\n}\n");
}

bool emit_harmonics(const Harmonics *harmonics, const char *name, const Language *language,
                    Buffer *out, Error *error)
{
    if (!language_check(language, CODE_ENVIRONMENT, error)) {
        return false;
    }
    if (language->id == LANGUAGE_JSON) {
        JsonWriter json = json_file_begin(name, out);
        write_json(harmonics, &json);
        return json_file_finish(&json, error);
    }
    Code code = code_begin(language, name, "diffuse lighting as nine spherical harmonics");
    code_heading(&code, "Input:", "a unit normal, in the axes that the cubemap is sampled in.");
    code_heading(&code, "Returns:",
                 "irradiance / pi, as the irradiance cubemap holds it. Multiply by the diffuse "
                 "albedo, and by nothing else: the cosine lobe and the basis constants are folded "
                 "in.");
    if (harmonics->damping < 1) {
        code_heading(&code,
                     "Window:", "against ringing, band 1 is scaled by %.4g and band 2 by its cube.",
                     harmonics->damping);
    }
    if (code.dialect->is_shader) {
        write_shader(&code, harmonics);
    } else {
        write_c(&code, harmonics);
    }
    return code_finish(&code, "harmonics", out, error);
}
