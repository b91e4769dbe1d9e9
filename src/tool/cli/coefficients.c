#include "tool/cli/coefficients.h"

#include "formats/shader/model.h"
#include "tool/compare/terminal.h"

static void print_reading(const char *name, const ShaderModel *shader, const Fit *fit, Buffer *out)
{
    Buffer text = {0};
    buffer_printf(&text, "%s: %s takes ", name, shader->function.name);
    shader_print_bindings(&shader->function, &text);
    buffer_printf(
        &text, "%s, and returns %s. It is %s", shader->function.binding_count ? "" : "nothing",
        shader->result,
        fit->objective
            ? "refitted, apart from its thresholds and the numbers that are its structure:"
            : "measured as written.");
    terminal_paragraph(&text, out);
}

static void print_constants(const ShaderFunction *function, const Fit *fit, Buffer *out)
{
    const char *const headings[] = {"constant", "line", "column", "written", "refitted"};
    Buffer cells = {0};
    for (size_t i = 0; i < COUNT_OF(headings); i++) {
        cells_add(&cells, "%s", headings[i]);
    }
    for (int i = 0; i < fit->graph.parameter_count; i++) {
        const ShaderConstant *constant = &function->constants[i];
        Buffer value = {0};
        buffer_print_float(&value, fit->coefficients[i]);
        cells_add(&cells, "%s", graph_parameter_name(&fit->graph, i));
        cells_add(&cells, "%d", constant->place.line);
        cells_add(&cells, "%d", constant->place.column);
        cells_add(&cells, "%.*s", min_int(constant->length, MAX_NAME_LENGTH), constant->text);
        cells_add(&cells, "%s",
                  fit->coefficients[i] == (float)constant->value ? "unchanged"
                                                                 : buffer_text(&value));
        out->failed |= value.failed;
        buffer_free(&value);
    }
    terminal_table(&cells, COUNT_OF(headings), out);
}

void shader_fit_write_text(const char *name, const Fit *fit, Buffer *out)
{
    const ShaderModel *shader = shader_model_of(fit->model);
    if (shader) {
        print_reading(name, shader, fit, out);
    }
    if (shader && fit->objective) {
        print_constants(&shader->function, fit, out);
    }
}

static void print_coefficients(const char *name, const Fit *fit, Buffer *out)
{
    Buffer text = {0};
    buffer_printf(&text, "%s is refitted, with ", name);
    for (int i = 0; i < fit->graph.parameter_count; i++) {
        buffer_printf(&text, "%s=", graph_parameter_name(&fit->graph, i));
        buffer_print_float(&text, fit->coefficients[i]);
        buffer_print(&text, i + 1 < fit->graph.parameter_count ? ", " : ".");
    }
    terminal_paragraph(&text, out);
}

void compared_fits_write_text(const Comparison *comparison, Buffer *out)
{
    for (int i = 0; i < comparison->against_table.count; i++) {
        const Candidate *candidate = &comparison->against_table.scores[i].candidate;
        const Fit *fit = candidate->fit;
        if (fit && fit->model->is_from_shader) {
            shader_fit_write_text(candidate->name, fit, out);
            buffer_print(out, "\n");
        } else if (fit && fit->objective) {
            print_coefficients(candidate->name, fit, out);
            buffer_print(out, "\n");
        }
    }
}

void shader_fit_write_json(const Fit *fit, JsonWriter *json)
{
    const ShaderModel *shader = shader_model_of(fit->model);
    if (!shader) {
        return;
    }
    const ShaderFunction *function = &shader->function;
    json_begin_object(json, "shader");
    json_string(json, "function", function->name);
    json_begin_object(json, "inputs");
    for (int i = 0; i < function->binding_count; i++) {
        json_string(json, function->bindings[i].name, function->bindings[i].text);
    }
    json_end_object(json);
    json_string(json, "returns", shader->result);
    json_begin_array(json, "constants");
    for (int i = 0; i < fit->graph.parameter_count; i++) {
        const ShaderConstant *constant = &function->constants[i];
        json_begin_object(json, NULL);
        json_string(json, "name", graph_parameter_name(&fit->graph, i));
        json_number(json, "line", constant->place.line);
        json_number(json, "column", constant->place.column);
        json_number(json, "written", constant->value);
        json_float(json, "refitted", fit->coefficients[i]);
        json_end_object(json);
    }
    json_end_array(json);
    json_end_object(json);
}

void compared_fits_write_json(const Comparison *comparison, JsonWriter *json)
{
    json_begin_array(json, "fits");
    for (int i = 0; i < comparison->against_table.count; i++) {
        const Fit *fit = comparison->against_table.scores[i].candidate.fit;
        if (!fit) {
            continue;
        }
        json_begin_object(json, NULL);
        json_string(json, "name", comparison->against_table.scores[i].candidate.name);
        json_bool(json, "refitted", fit->objective != NULL);
        json_begin_object(json, "parameters");
        for (int j = 0; j < fit->graph.parameter_count; j++) {
            json_float(json, graph_parameter_name(&fit->graph, j), fit->coefficients[j]);
        }
        json_end_object(json);
        shader_fit_write_json(fit, json);
        json_end_object(json);
    }
    json_end_array(json);
}
