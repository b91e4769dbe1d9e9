#include <float.h>

#include "config/sections.h"
#include "emit/fit_code.h"
#include "os/path.h"

static const Keys FIT_KEYS = {{"name", "target", "model", "objective", "refit", "relative",
                               "points", "starts", "seed", "max_iterations", "max_error", "log",
                               "outputs"}};
static const Keys MODEL_KEYS = {{"parameters", "let", "outputs"}};
static const Keys EXPRESSION_KEYS = {{"expression", "domain"}};
static const Keys CSV_KEYS = {{"csv", "inputs", "outputs"}};
static const Keys TARGET_KEYS = {{"expression", "domain", "csv", "inputs", "outputs"}};
static const Keys OUTPUT_KEYS = {{"file", "language"}};

static const Range FLOATS = {-(double)FLT_MAX, (double)FLT_MAX};

static bool read_variable(const Setting *member, Variable *variable, Error *error)
{
    List ends;
    variable->name = member->key;
    return read_list(member, (Range){2, 2}, &ends, error) &&
           read_number(member->first, FLOATS, &variable->range.low, error) &&
           read_number(member->last, FLOATS, &variable->range.high, error);
}

static bool read_expression_target(const Setting *setting, ExpressionTarget *target, Error *error)
{
    const Setting *domain = setting_get(setting, "domain");
    if (!check_object(setting, &EXPRESSION_KEYS, error) ||
        !read_string(setting_get(setting, "expression"), &target->text, error) ||
        !check_dictionary(domain, MAX_INPUTS, error)) {
        return false;
    }
    if (!domain || !domain->first) {
        return FAIL_AT(
            setting, error,
            "the expression has no domain; add one, such as \"domain\": {\"x\": [0, 1]}");
    }
    for (const Setting *member = domain->first; member; member = member->next) {
        if (!read_variable(member, &target->domain[target->input_count++], error)) {
            return false;
        }
    }
    return true;
}

static bool read_columns(const Setting *setting, int max_count, const char **names, int *count,
                         Error *error)
{
    List list;
    bool ok = read_list(setting, (Range){1, max_count}, &list, error);
    const Setting *item = list.first;
    for (*count = 0; ok && *count < list.count; item = item->next) {
        ok = read_string(item, &names[(*count)++], error);
    }
    return ok;
}

static bool read_csv_target(const Setting *setting, Arena *arena, FitConfig *fit, Error *error)
{
    CsvTarget *target = &fit->spec.target.csv;
    if (!check_object(setting, &CSV_KEYS, error) ||
        !read_path(setting_get(setting, "csv"), arena, &fit->csv_path, error)) {
        return false;
    }
    target->file_name = path_file_name(fit->csv_path);
    return read_columns(setting_get(setting, "inputs"), MAX_INPUTS, target->inputs,
                        &target->input_count, error) &&
           read_columns(setting_get(setting, "outputs"), MAX_OUTPUTS, target->outputs,
                        &target->output_count, error);
}

// The name of one of the config's tables, or of a built-in curve.
static bool read_named_target(const Setting *setting, const Config *config, FitConfig *fit,
                              Error *error)
{
    Entry names[MAX_ITEMS + 16] = {0};
    Catalog targets = {"target", names, 0, sizeof names[0]};
    for (int i = 0; i < config->lut_count; i++) {
        names[targets.count++].name = config->luts[i].name;
    }
    for (size_t i = 0; i < CURVES.count && targets.count < COUNT_OF(names); i++) {
        names[targets.count++] = *(const Entry *)catalog_row(&CURVES, i);
    }
    const Entry *found = names;
    if (!read_row(setting, &targets, &found, error)) {
        error_append(error, "or add a table of that name to \"luts\", or write {\"csv\": FILE} or "
                            "{\"expression\": ...}");
        return false;
    }
    if (found < &names[config->lut_count]) {
        fit->lut = &config->luts[found - names];
        fit->spec.target = (Target){.kind = TARGET_TABLE, .table = fit->lut->layout.convention};
    } else {
        fit->spec.target =
            (Target){.kind = TARGET_CURVE, .curve = catalog_find(&CURVES, found->name)};
    }
    return true;
}

static bool read_target(const Setting *setting, const Config *config, Arena *arena, FitConfig *fit,
                        Error *error)
{
    if (setting->kind != SETTING_OBJECT) {
        return read_named_target(setting, config, fit, error);
    }
    if (setting_get(setting, "csv")) {
        fit->spec.target.kind = TARGET_CSV;
        return read_csv_target(setting, arena, fit, error);
    }
    if (!setting_get(setting, "expression")) {
        return check_object(setting, &TARGET_KEYS, error) &&
               FAIL_AT(setting, error,
                       "the target has neither \"expression\" nor \"csv\"; add one");
    }
    fit->spec.target.kind = TARGET_EXPRESSION;
    return read_expression_target(setting, &fit->spec.target.expression, error);
}

static bool read_parameters(const Setting *setting, Arena *arena, Formula *formula, Error *error)
{
    if (!setting || !check_dictionary(setting, MAX_PARAMETERS, error)) {
        return !setting;
    }
    Parameter *parameters =
        arena_alloc(arena, (size_t)setting->child_count, sizeof *parameters, error);
    formula->parameters = parameters;
    bool ok = parameters != NULL;
    for (const Setting *member = setting->first; ok && member; member = member->next) {
        Parameter *parameter = &parameters[formula->parameter_count++];
        parameter->name = member->key;
        ok = read_number(member, FLOATS, &parameter->value, error);
    }
    return ok;
}

static bool read_definition(const Setting *member, Arena *arena, Definition *definition,
                            Error *error)
{
    definition->name = member->key;
    if (member->kind != SETTING_NUMBER) {
        return read_string(member, &definition->text, error);
    }
    definition->text = arena_printf(arena, error, "%.9g", member->number);
    return definition->text != NULL;
}

static bool read_definitions(const Setting *setting, int max_count, Arena *arena,
                             const Definition **definitions, int *count, Error *error)
{
    if (!setting || !check_dictionary(setting, max_count, error)) {
        return !setting;
    }
    Definition *items = arena_alloc(arena, (size_t)setting->child_count, sizeof *items, error);
    *definitions = items;
    bool ok = items != NULL;
    for (const Setting *member = setting->first; ok && member; member = member->next) {
        ok = read_definition(member, arena, &items[(*count)++], error);
    }
    return ok;
}

static bool read_model(const Setting *setting, Arena *arena, FitSpec *spec, Error *error)
{
    if (setting->kind != SETTING_OBJECT) {
        bool found = read_row(setting, &MODELS, &spec->model, error);
        if (!found) {
            error_append(error, "or write a formula as {\"parameters\": {\"k\": 1}, \"outputs\": "
                                "{\"y\": \"k * x\"}}");
        }
        return found;
    }
    Model *model = arena_alloc(arena, 1, sizeof *model, error);
    if (!model) {
        return false;
    }
    spec->model = model;
    Formula *formula = &model->formula;
    return check_object(setting, &MODEL_KEYS, error) && check_present(setting, "outputs", error) &&
           read_parameters(setting_get(setting, "parameters"), arena, formula, error) &&
           read_definitions(setting_get(setting, "let"), MAX_LETS, arena, &formula->lets,
                            &formula->let_count, error) &&
           read_definitions(setting_get(setting, "outputs"), MAX_OUTPUTS, arena, &formula->outputs,
                            &formula->output_count, error);
}

static bool read_solver(const Setting *item, FitSpec *spec, Error *error)
{
    bool refit = true;
    bool ok =
        read_row(setting_get(item, "objective"), &OBJECTIVES, &spec->objective, error) &&
        read_bool(setting_get(item, "refit"), &refit, error) &&
        read_bool(setting_get(item, "relative"), &spec->is_relative, error) &&
        read_int(setting_get(item, "points"), (Range){2, MAX_FIT_POINTS}, &spec->points, error) &&
        read_int(setting_get(item, "starts"), (Range){1, MAX_FIT_STARTS}, &spec->starts, error) &&
        read_seed(setting_get(item, "seed"), &spec->seed, error) &&
        read_int(setting_get(item, "max_iterations"), (Range){1, MAX_FIT_ITERATIONS},
                 &spec->max_iterations, error) &&
        read_error_limit(setting_get(item, "max_error"), &spec->max_error, error);
    spec->coefficients = refit ? COEFFICIENTS_FITTED : COEFFICIENTS_AS_GIVEN;
    return ok;
}

static bool read_outputs(const Setting *item, Arena *arena, FitConfig *fit, Error *error)
{
    OutputRules rules = {&OUTPUT_KEYS, CODE_FIT, .takes_images = false};
    bool ok = outputs_read(item, &rules, arena, &fit->outputs, error);
    for (int i = 0; ok && i < fit->outputs.count; i++) {
        const Output *output = &fit->outputs.items[i];
        ok = fit_code_check(&fit->spec.target, output->language, error) ||
             fail_output(output, error);
    }
    return ok;
}

bool fit_config_read(const Setting *item, const Config *config, Arena *arena, FitConfig *fit,
                     Error *error)
{
    *fit = (FitConfig){.setting = item};
    return check_object(item, &FIT_KEYS, error) && check_present(item, "target", error) &&
           check_present(item, "model", error) &&
           read_name(setting_get(item, "name"), &fit->name, error) &&
           read_target(setting_get(item, "target"), config, arena, fit, error) &&
           read_model(setting_get(item, "model"), arena, &fit->spec, error) &&
           read_solver(item, &fit->spec, error) &&
           read_bool(setting_get(item, "log"), &fit->logs, error) &&
           read_outputs(item, arena, fit, error);
}
