#include "core/fit/problem.h"

#include <string.h>

#include "core/fit/csv.h"

// A search starts from a graph with the right inputs and outputs, in which each output is 0.
static bool parse_blank(Problem *problem, const InputNames *inputs, const OutputNames *outputs)
{
    if (inputs->count > MAX_SEARCHED_INPUTS) {
        return FAIL_INPUT(problem->error,
                          "\"auto\" searches formulas of one or two inputs, and the target has %d; "
                          "use fewer, or write a formula",
                          inputs->count);
    }
    Definition zeros[MAX_OUTPUTS];
    for (int i = 0; i < outputs->count; i++) {
        zeros[i] = (Definition){outputs->names[i], "0"};
    }
    return formula_parse(&(Formula){.outputs = zeros, .output_count = outputs->count}, inputs,
                         problem->arena, &problem->fit->graph, problem->error);
}

bool problem_parse_model(Problem *problem, const InputNames *inputs, const OutputNames *outputs)
{
    const Model *model = problem->spec->model;
    Error *error = problem->error;
    if (model->is_searched) {
        return parse_blank(problem, inputs, outputs);
    }
    if (formula_parse(&model->formula, inputs, problem->arena, &problem->fit->graph, error)) {
        return true;
    }
    if (model->entry.name && error->status == STATUS_BAD_INPUT) {
        return FAIL_INPUT(error,
                          "the model \"%s\" (%s) needs inputs that this target lacks; choose "
                          "another model or target",
                          model->entry.name, model->entry.summary);
    }
    return false;
}

bool problem_pair_outputs(const Problem *problem, const char *const *listed, int count,
                          const char **paired)
{
    const Graph *graph = &problem->fit->graph;
    if (count > 0 && count != graph->output_count) {
        return FAIL_INPUT(problem->error,
                          "the target lists %d outputs and the model has %d; list one for each",
                          count, graph->output_count);
    }
    bool is_taken[MAX_OUTPUTS] = {false};
    for (int i = 0; i < graph->output_count; i++) {
        paired[i] = count == 0 ? graph->outputs[i].name : NULL;
        for (int j = 0; !paired[i] && j < count; j++) {
            ColumnName name = column_name((Cell){listed[j], (int)strlen(listed[j])});
            if (!is_taken[j] && names_match(name.text, graph->outputs[i].name)) {
                paired[i] = listed[j];
                is_taken[j] = true;
            }
        }
    }
    for (int i = 0; i < count; i++) {
        for (int j = 0; !paired[i] && j < count; j++) {
            paired[i] = is_taken[j] ? NULL : listed[j];
            is_taken[j] = true;
        }
    }
    return true;
}

bool problem_describe(Problem *problem, const char *format, ...)
{
    Fit *fit = problem->fit;
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    for (int i = 0; i < fit->graph.input_count; i++) {
        buffer_printf(&text, "%s %s in [%.6g, %.6g]", i == 0 ? ", for" : " and",
                      graph_input_name(&fit->graph, i), fit->domain[i].low, fit->domain[i].high);
    }
    if (buffer_check(&text, problem->error)) {
        fit->description = arena_copy(problem->arena, text.data, text.size, problem->error);
    }
    buffer_free(&text);
    return fit->description != NULL;
}
