#include "fit/problem.h"

bool problem_parse_model(Problem *problem, const InputNames *inputs)
{
    const Model *model = problem->spec->model;
    Error *error = problem->error;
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

bool problem_describe(Problem *problem, const char *subject)
{
    Fit *fit = problem->fit;
    Buffer text = {0};
    buffer_print(&text, subject);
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
