#include <float.h>

#include "formats/emit/fit_code.h"
#include "support/os/path.h"
#include "tool/config/sections.h"
#include "tool/config/shader_config.h"

static const Keys FIT_KEYS = {{"name", "target", "model", "objective", "refit", "relative",
                               "points", "starts", "seed", "max_iterations", "max_error",
                               "max_cost", "effort", "log", "outputs"}};
static const Keys MODEL_KEYS = {{"parameters", "let", "outputs"}};
static const Keys EXPRESSION_KEYS = {{"expression", "let", "domain"}};
static const Keys CSV_KEYS = {{"csv", "inputs", "outputs"}};
static const Keys TARGET_KEYS = {
    {"expression", "let", "domain", "csv", "inputs", "outputs", "texels", "image", "as", "preset"}};
static const Keys TEXELS_KEYS = {{"texels"}};
static const Keys IMAGE_KEYS = {{"image", "as", "preset", "outputs"}};
static const Keys OUTPUT_KEYS = {{"file", "language"}};

static const Range FLOATS = {-(double)FLT_MAX, (double)FLT_MAX};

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

// A number, or an expression such as "pi / 2".
static bool read_bound(const Setting *setting, double *bound, Error *error)
{
    const char *text = NULL;
    if (read_number(setting, FLOATS, bound, error)) {
        return true;
    }
    return setting->kind == SETTING_STRING && read_string(setting, &text, error) &&
           (constant_parse(text, bound, error) || FAIL_LOCATED(setting, error));
}

static bool read_variable(const Setting *member, Variable *variable, Error *error)
{
    List ends;
    variable->name = member->key;
    return read_list(member, (Range){2, 2}, &ends, error) &&
           read_bound(member->first, &variable->range.low, error) &&
           read_bound(member->last, &variable->range.high, error);
}

static bool read_expression_target(const Setting *setting, Arena *arena, ExpressionTarget *target,
                                   Error *error)
{
    const Setting *domain = setting_get(setting, "domain");
    if (!check_object(setting, &EXPRESSION_KEYS, error) ||
        !read_string(setting_get(setting, "expression"), &target->text, error) ||
        !read_definitions(setting_get(setting, "let"), MAX_LETS, arena, &target->lets,
                          &target->let_count, error) ||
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
    if (config->has_outside_table &&
        (!setting || (setting->kind == SETTING_STRING && !catalog_find(&targets, setting->text)))) {
        fit->spec.target = (Target){.kind = TARGET_TABLE, .table = convention_default()};
        return true;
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

static bool read_texels_target(const Setting *setting, const Config *config, FitConfig *fit,
                               Error *error)
{
    const Setting *name = setting_get(setting, "texels");
    if (!check_object(setting, &TEXELS_KEYS, error) ||
        !read_named_target(name, config, fit, error)) {
        return false;
    }
    fit->spec.target.texels_name = name->text;
    return fit->lut || FAIL_AT(name, error, "a curve has no texels; name one of the \"luts\"");
}

static bool read_image_target(const Setting *setting, Arena *arena, FitConfig *fit, Error *error)
{
    static const Entry readings[] = {{"table", "values at n_dot_v and roughness"},
                                     {"pixels", "values at u and v"}};
    ImageTarget *target = &fit->spec.target.image;
    const Entry *as = NULL;
    if (!check_object(setting, &IMAGE_KEYS, error) ||
        !read_path(setting_get(setting, "image"), arena, &fit->image_path, error) ||
        !read_row(setting_get(setting, "as"), &(Catalog)CATALOG_OF("reading", readings), &as,
                  error) ||
        !read_row(setting_get(setting, "preset"), &PRESETS, &fit->image_preset, error) ||
        !read_columns(setting_get(setting, "outputs"), MAX_OUTPUTS, target->outputs,
                      &target->output_count, error)) {
        return false;
    }
    fit->spec.target.kind = TARGET_IMAGE;
    target->file_name = path_file_name(fit->image_path);
    bool is_table = as == &readings[0] || fit->image_preset;
    bool is_pixels = as == &readings[1] || target->output_count > 0;
    fit->image_kind = is_table ? IMAGE_TABLE : is_pixels ? IMAGE_PIXELS : IMAGE_EITHER;
    return !is_table || !is_pixels ||
           FAIL_AT(setting, error,
                   "\"preset\" is for an image that is read as a table, and \"outputs\" for one "
                   "that is read as pixels; keep to one kind");
}

static bool read_target(const Setting *setting, const Config *config, Arena *arena, FitConfig *fit,
                        Error *error)
{
    if (!setting || setting->kind != SETTING_OBJECT) {
        return read_named_target(setting, config, fit, error);
    }
    if (setting_get(setting, "csv")) {
        fit->spec.target.kind = TARGET_CSV;
        return read_csv_target(setting, arena, fit, error);
    }
    if (setting_get(setting, "texels")) {
        return read_texels_target(setting, config, fit, error);
    }
    if (setting_get(setting, "image")) {
        return read_image_target(setting, arena, fit, error);
    }
    if (!setting_get(setting, "expression")) {
        return check_object(setting, &TARGET_KEYS, error) &&
               FAIL_AT(setting, error,
                       "the target has none of \"expression\", \"csv\", \"texels\" and \"image\"; "
                       "add one");
    }
    fit->spec.target.kind = TARGET_EXPRESSION;
    return read_expression_target(setting, arena, &fit->spec.target.expression, error);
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

static bool read_named_model(const Setting *setting, FitSpec *spec, Error *error)
{
    Entry names[32] = {AUTO_MODEL.entry};
    Catalog models = {"model", names, 1, sizeof names[0]};
    for (size_t i = 0; i < MODELS.count && models.count < COUNT_OF(names); i++) {
        names[models.count++] = *(const Entry *)catalog_row(&MODELS, i);
    }
    const Entry *found = names;
    if (!read_row(setting, &models, &found, error)) {
        error_append(error, "or write a formula as {\"parameters\": {\"k\": 1}, \"outputs\": "
                            "{\"y\": \"k * x\"}}, or name a shader as {\"shader\": FILE}");
        return false;
    }
    spec->model = found == names ? &AUTO_MODEL : catalog_find(&MODELS, found->name);
    return true;
}

static bool read_model(const Setting *setting, Arena *arena, FitConfig *fit, Error *error)
{
    FitSpec *spec = &fit->spec;
    if (setting->kind != SETTING_OBJECT) {
        return read_named_model(setting, spec, error);
    }
    Model *model = arena_alloc(arena, 1, sizeof *model, error);
    if (!model) {
        return false;
    }
    spec->model = model;
    if (setting_get(setting, "shader")) {
        fit->shader = shader_model_config_read(setting, arena, error);
        return fit->shader != NULL;
    }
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
        read_int(setting_get(item, "max_cost"), (Range){1, MAX_SEARCHED_COST}, &spec->max_cost,
                 error) &&
        read_number(setting_get(item, "effort"), (Range){0.01, 100}, &spec->effort, error) &&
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
    return check_object(item, &FIT_KEYS, error) &&
           (config->has_outside_table || check_present(item, "target", error)) &&
           check_present(item, "model", error) &&
           read_name(setting_get(item, "name"), &fit->name, error) &&
           read_target(setting_get(item, "target"), config, arena, fit, error) &&
           read_model(setting_get(item, "model"), arena, fit, error) &&
           read_solver(item, &fit->spec, error) &&
           read_bool(setting_get(item, "log"), &fit->logs, error) &&
           read_outputs(item, arena, fit, error);
}
