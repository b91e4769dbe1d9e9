#include "formats/emit/fit_json.h"
#include "tool/cli/coefficients.h"
#include "tool/cli/summary.h"

enum {
    MAX_PARAMETERS_SHOWN = 8,
    PARAMETERS_PER_LINE = 5,
    CHEAPER_SHOWN = 4,
};

static void write_definitions(const Definition *definitions, int count, Buffer *out)
{
    for (int i = 0; i < count; i++) {
        buffer_printf(out, "  %s = %s\n", definitions[i].name, definitions[i].text);
    }
}

// The error is the one that was minimised.
static void write_cheaper_formulas(const Fit *fit, Buffer *out)
{
    bool is_minimax = fit->objective && fit->objective->power > 2;
    int first = max_int(fit->front_count - 1 - CHEAPER_SHOWN, 0);
    for (int i = fit->front_count - 2; i >= first; i--) {
        const FrontPoint *point = &fit->front[i];
        if (i == fit->front_count - 2) {
            buffer_printf(out, "  cheaper formulas: %s", is_minimax ? "max" : "rms");
        }
        buffer_printf(out, " %.2g at cost %d%s", is_minimax ? point->max : point->rms, point->cost,
                      i > first ? "," : "\n");
    }
}

void fit_summary_text(const FitConfig *config, const BakedFit *baked, Buffer *out)
{
    const Fit *fit = &baked->fit;
    const Target *target = &fit->target;
    buffer_printf(out, "fit %s: %s%s for %s%s\n", config->name,
                  fit->model->entry.name ? fit->model->entry.name : "a formula",
                  fit->objective ? "" : ", not refitted,",
                  target->texels                 ? "the texels of "
                  : target->kind == TARGET_IMAGE ? "the pixels of "
                                                 : "",
                  config->lut                    ? config->lut->name
                  : config->csv_path             ? config->csv_path
                  : config->image_path           ? config->image_path
                  : target->kind == TARGET_CURVE ? target->curve->entry.name
                                                 : "an expression");
    const FitErrors *errors = &fit->errors;
    buffer_printf(out, "  %srms %.4g, max %.4g (in fp16 %.2g), cost %d\n",
                  errors->is_relative ? "relative " : "", errors->rms, errors->max.size,
                  errors->half_max, fit->cost);

    if (config->image_path && target->texels) {
        buffer_print(out, "  read as ");
        convention_describe(&target->table, out);
        buffer_print(out, "\n");
    }
    if (fit->front) {
        const Formula *formula = &fit->model->formula;
        write_cheaper_formulas(fit, out);
        write_definitions(formula->lets, formula->let_count, out);
        write_definitions(formula->outputs, formula->output_count, out);
    }
    shader_fit_write_text(config->name, fit, out);
    int count = config->shader ? 0 : fit->graph.parameter_count;
    // A long list is left to the emitted code, if there is any.
    bool is_long = count > MAX_PARAMETERS_SHOWN || fit->front;
    bool is_shown = !is_long || fit->front || (fit->objective && config->outputs.count == 0);
    for (int i = 0; is_shown && i < count; i++) {
        buffer_printf(out, "%s%s = ",
                      i == 0                                ? "  "
                      : i % PARAMETERS_PER_LINE || !is_long ? ", "
                                                            : ",\n  ",
                      graph_parameter_name(&fit->graph, i));
        buffer_print_float(out, fit->coefficients[i]);
        buffer_print(out, i == count - 1 ? "\n" : "");
    }
}

void fit_summary_json(const FitConfig *config, const BakedFit *baked, JsonWriter *json)
{
    json_begin_object(json, NULL);
    json_string(json, "name", config->name);
    fit_write_json(&baked->fit, json);
    shader_fit_write_json(&baked->fit, json);
    json_end_object(json);
}
