#include "formats/emit/fit_json.h"

static void write_place(const Fit *fit, const char *key, const WorstError *worst, JsonWriter *json)
{
    json_begin_object(json, key);
    json_string(json, "output", fit->graph.outputs[worst->output].name);
    json_begin_object(json, "inputs");
    for (int i = 0; i < fit->graph.input_count; i++) {
        json_number(json, graph_input_name(&fit->graph, i), worst->inputs[i]);
    }
    json_end_object(json);
    json_end_object(json);
}

static void write_definitions(const char *key, const Definition *definitions, int count,
                              JsonWriter *json)
{
    json_begin_object(json, key);
    for (int i = 0; i < count; i++) {
        json_string(json, definitions[i].name, definitions[i].text);
    }
    json_end_object(json);
}

void fit_write_front_json(const Fit *fit, JsonWriter *json)
{
    json_number(json, "max_cost", fit->max_cost);
    json_begin_array(json, "front");
    for (int i = 0; i < fit->front_count; i++) {
        const FrontPoint *point = &fit->front[i];
        const Formula *formula = &point->model.formula;
        json_begin_object(json, NULL);
        json_number(json, "cost", point->cost);
        json_number(json, "rms", point->rms);
        json_number(json, "max", point->max);
        json_begin_object(json, "model");
        json_begin_object(json, "parameters");
        for (int j = 0; j < formula->parameter_count; j++) {
            json_float(json, formula->parameters[j].name, (float)formula->parameters[j].value);
        }
        json_end_object(json);
        write_definitions("let", formula->lets, formula->let_count, json);
        write_definitions("outputs", formula->outputs, formula->output_count, json);
        json_end_object(json);
        json_end_object(json);
    }
    json_end_array(json);
}

void fit_write_json(const Fit *fit, JsonWriter *json)
{
    json_string(json, "target", fit->description);
    json_string(json, "model", fit->model->entry.name);
    json_string(json, "objective", fit->objective ? fit->objective->entry.name : NULL);
    json_begin_object(json, "parameters");
    for (int i = 0; i < fit->graph.parameter_count; i++) {
        json_float(json, graph_parameter_name(&fit->graph, i), fit->coefficients[i]);
    }
    json_end_object(json);

    const FitErrors *errors = &fit->errors;
    json_number(json, "rms", errors->rms);
    json_number(json, "max", errors->max.size);
    write_place(fit, "max_at", &errors->max, json);
    json_number(json, "max_with_edges", errors->closed_max.size);
    json_number(json, "fp16_rms", errors->half_rms);
    json_number(json, "fp16_max", errors->half_max);
    json_bool(json, "relative", errors->is_relative);
    json_string(json, "measured_on", errors->measured_on);
    json_number(json, "cost", fit->cost);
    if (fit->is_drifting) {
        json_bool(json, "converged", false);
    }
    if (fit->front) {
        fit_write_front_json(fit, json);
    }
}

void fit_write_formula_json(const Fit *fit, JsonWriter *json)
{
    json_begin_object(json, "inputs");
    for (int i = 0; i < fit->graph.input_count; i++) {
        json_begin_array(json, graph_input_name(&fit->graph, i));
        json_number(json, NULL, fit->domain[i].low);
        json_number(json, NULL, fit->domain[i].high);
        json_end_array(json);
    }
    json_end_object(json);

    const Formula *formula = &fit->model->formula;
    write_definitions("let", formula->lets, formula->let_count, json);
    write_definitions("outputs", formula->outputs, formula->output_count, json);

    // Not always the outputs: a model of a and b returns b and e for a table that holds those.
    json_begin_array(json, "returns");
    for (int i = 0; i < fit->graph.output_count; i++) {
        json_string(json, NULL, fit->graph.outputs[i].name);
    }
    json_end_array(json);
}
