#include "formats/emit/fit_code.h"

#include <math.h>

#include "core/table/channel_set.h"
#include "formats/emit/fit_json.h"
#include "formats/emit/function.h"
#include "formats/emit/json_file.h"

static void print_point(const Fit *fit, const WorstError *worst, Buffer *text)
{
    buffer_print(text, " (");
    if (fit->graph.output_count > 1) {
        buffer_printf(text, "%s ", fit->graph.outputs[worst->output].name);
    }
    buffer_print(text, "at ");
    graph_print_inputs(&fit->graph, worst->inputs, text);
    buffer_print(text, ")");
}

static void describe_model(Code *code, const Fit *fit)
{
    Buffer text = {0};
    const Model *model = fit->model;
    buffer_print(&text, model->entry.name ? model->entry.name : "the config's formula");
    if (model->credit) {
        buffer_printf(&text, " (%s)", model->credit);
    }
    if (fit->objective) {
        buffer_printf(&text, ", fitted by %s", fit->objective->entry.name);
    } else {
        buffer_printf(&text, ", with its coefficients as %s",
                      model->credit ? "published" : "given");
    }
    code_heading_from(code, "Model:", &text);
}

static void describe_inputs(Code *code, const Fit *fit)
{
    Buffer text = {0};
    for (int i = 0; i < fit->graph.input_count; i++) {
        buffer_printf(&text, "%s%s in [%g, %g]", i > 0 ? ", " : "",
                      graph_input_name(&fit->graph, i), fit->domain[i].low, fit->domain[i].high);
    }
    buffer_print(&text, ". Clamp first: outside, it may not be finite.");
    code_heading_from(code, "Inputs:", &text);
}

// NULL unless the fit returns two of a, b and e.
static const char *reflectance_of(const Fit *fit)
{
    if (fit->target.kind != TARGET_TABLE) {
        return NULL;
    }
    ChannelSet returned = channel_set_of(fit->channels, fit->graph.output_count);
    bool has_a = channel_set_has(returned, CHANNEL_A);
    bool has_b = channel_set_has(returned, CHANNEL_B);
    bool has_e = channel_set_has(returned, CHANNEL_E);
    return has_a && has_b   ? "F0 * a + F90 * b"
           : has_b && has_e ? "F0 * (e - b) + F90 * b"
           : has_a && has_e ? "F0 * a + F90 * (e - a)"
                            : NULL;
}

static void describe_outputs(Code *code, const Fit *fit)
{
    Buffer text = {0};
    for (int i = 0; i < fit->graph.output_count; i++) {
        buffer_printf(&text, "%s%s in [%.4g, %.4g]", i > 0 ? ", " : "", fit->graph.outputs[i].name,
                      fit->ranges[i].low, fit->ranges[i].high);
    }
    const char *reflectance = reflectance_of(fit);
    if (reflectance) {
        buffer_printf(&text, ". The reflectance is %s.", reflectance);
    }
    code_heading_from(code, "Returns:", &text);
}

static void describe_errors(Code *code, const Fit *fit)
{
    const FitErrors *errors = &fit->errors;
    Buffer text = {0};
    buffer_printf(&text, "%srms %.4g, max %.4g", errors->is_relative ? "relative " : "",
                  errors->rms, errors->max.size);
    print_point(fit, &errors->max, &text);
    buffer_printf(&text, " in fp32, on %s.", errors->measured_on);
    bool is_of_table = fit->target.kind == TARGET_TABLE;
    if (errors->closed_max.size > errors->max.size * (is_of_table ? 1 : 1.05)) {
        buffer_printf(&text, " With %s, max %.4g",
                      is_of_table ? "the edges and corners" : "points near the ends",
                      errors->closed_max.size);
        print_point(fit, &errors->closed_max, &text);
        buffer_print(&text, ".");
    }
    code_heading_from(code, "Error:", &text);

    if (isfinite(errors->half_max)) {
        code_heading(code, "In fp16:", "rms %.4g, max %.4g", errors->half_rms, errors->half_max);
    } else {
        code_heading(code, "In fp16:", "not finite everywhere; keep this function in fp32.");
    }
}

static Code begin_fit(const Fit *fit, const char *name, const Language *language)
{
    Code code = code_begin(language, name, "an analytic fit");
    code_heading(&code, "Target:", "%s", fit->description);
    describe_model(&code, fit);
    describe_inputs(&code, fit);
    describe_outputs(&code, fit);
    describe_errors(&code, fit);
    code_heading(&code, "Cost:", "%d, counted in scalar multiply-adds", fit->cost);
    return code;
}

// The explorer pastes the shader into programs of its own, so the function's name is not the
// user's.
static bool emit_brdf(const Fit *fit, const char *name, const Language *language, Buffer *out,
                      Error *error)
{
    Interval powers = fit->domain[0];
    buffer_printf(out,
                  "analytic\n\n::begin parameters\nfloat n %g %g %g\n::end parameters\n\n"
                  "::begin shader\n\n",
                  powers.low, powers.high, fmin(fmax(32, powers.low), powers.high));

    Code code = begin_fit(fit, name, language);
    if (!function_write(&code, &(Identifier){"gaussian_normalisation"}, &fit->graph,
                        fit->coefficients, error)) {
        return false;
    }
    code_print(&code, "\nvec3 BRDF(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y)\n{\n"
                      "    float n_dot_h = dot(N, normalize(L + V));\n"
                      "    float spread = (n_dot_h - 1.0) / (pow(0.04, 1.0 / n) - 1.0);\n"
                      "    return vec3(gaussian_normalisation(n) * exp(-spread * spread));\n}\n");
    if (!code_finish_unguarded(&code, out, error)) {
        return false;
    }
    buffer_print(out, "\n::end shader\n");
    return buffer_check(out, error);
}

bool fit_code_check(const Target *target, const Language *language, Error *error)
{
    const Curve *gaussian = catalog_row(&CURVES, CURVE_GAUSSIAN_SPECULAR_NORM);
    bool is_gaussian = target->kind == TARGET_CURVE && target->curve == gaussian;
    if (language->id == LANGUAGE_BRDF && !is_gaussian) {
        return FAIL_INPUT(error,
                          "a .brdf file holds the Gaussian lobe, so the target must be \"%s\"; "
                          "for this one, write .glsl",
                          gaussian->entry.name);
    }
    return language_check(language, CODE_FIT, error);
}

bool emit_fit(const Fit *fit, const char *name, const Language *language, Buffer *out, Error *error)
{
    if (!fit_code_check(&fit->target, language, error)) {
        return false;
    }
    if (language->id == LANGUAGE_BRDF) {
        return emit_brdf(fit, name, language, out, error);
    }
    if (language->id == LANGUAGE_JSON) {
        JsonWriter json = json_file_begin(name, out);
        fit_write_json(fit, &json);
        fit_write_formula_json(fit, &json);
        return json_file_finish(&json, error);
    }
    Code code = begin_fit(fit, name, language);
    Identifier identifier = identifier_for(code.dialect, name);
    return function_write(&code, &identifier, &fit->graph, fit->coefficients, error) &&
           code_finish(&code, "fit", out, error);
}
