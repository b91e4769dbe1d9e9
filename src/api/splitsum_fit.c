// A fit in memory: of a table, of the host's columns, or of any target that a config can name.
#include <math.h>
#include <string.h>

#include "api/splitsum_table.h"
#include "core/fit/csv.h"
#include "formats/emit/fit_code.h"
#include "tool/config/sections.h"
#include "tool/pipeline/steps.h"

typedef struct {
    ss_fit fit; // First, since the caller gets its address.
    const char *parameter_names[MAX_PARAMETERS];
    FitConfig config;
    BakedFit baked;
    LutConfig lut; // Copies of the target table's, if there is one.
    BakedLut baked_lut;
} FitResult;

// Takes the text over.
static const char *keep_text(Buffer *text, Arena *arena, Error *error)
{
    const char *kept =
        buffer_check(text, error) ? arena_copy(arena, buffer_text(text), text->size, error) : NULL;
    buffer_free(text);
    return kept;
}

static bool check_columns(const ss_fit_settings *settings, Error *error)
{
    if (!settings->columns || settings->column_count < 2 || settings->row_count < 1 ||
        settings->row_count > MAX_CSV_ROWS) {
        return FAIL_INPUT(
            error, "columns: there are %d, of %d rows; give 2 or more, of 1 to %d rows",
            settings->columns ? settings->column_count : 0, settings->row_count, MAX_CSV_ROWS);
    }
    for (int i = 0; i < settings->column_count; i++) {
        const ss_column *column = &settings->columns[i];
        const char *name = column->name ? column->name : "";
        if (!column->values || !*name ||
            strcmp(column_name((Cell){name, (int)strlen(name)}).text, name) != 0) {
            return FAIL_INPUT(error,
                              "columns[%d]: it needs values, and a name that a formula can "
                              "spell, such as n_dot_v; set both",
                              i);
        }
        for (int row = 0; row < settings->row_count; row++) {
            if (!isfinite(column->values[row])) {
                return FAIL_INPUT(error,
                                  "columns[%d].values[%d] is infinite or NaN; leave that "
                                  "row out",
                                  i, row);
            }
        }
    }
    return true;
}

// As CSV text, so that columns are chosen and measured just as a file's are. 17 digits lose
// nothing.
static bool take_columns(const ss_fit_settings *settings, Bake *bake, FitConfig *config,
                         Error *error)
{
    Buffer text = {0};
    int last = settings->column_count - 1;
    for (int i = 0; i <= last; i++) {
        buffer_printf(&text, "%s%c", settings->columns[i].name, i < last ? ',' : '\n');
    }
    const Compute *compute = &bake->options.compute;
    for (int row = 0; row < settings->row_count && !compute_is_cancelled(compute); row++) {
        for (int i = 0; i <= last; i++) {
            buffer_printf(&text, "%.16e%c", settings->columns[i].values[row],
                          i < last ? ',' : '\n');
        }
    }
    config->csv_path = NULL;
    config->spec.target.csv.text = keep_text(&text, &bake->arena, error);
    return config->spec.target.csv.text && compute_check(compute, error);
}

// The key "target" may hold "inputs" and "outputs", which choose among the columns.
static bool add_columns_target(Setting *root, Bake *bake, Error *error)
{
    Setting *target = (Setting *)setting_get(root, "target");
    if (!target) {
        target = setting_add(root, (Setting){SETTING_OBJECT, .key = "target"}, &bake->arena, error);
    } else if (target->kind != SETTING_OBJECT) {
        return FAIL_AT(target, error, "columns are given too; keep to one target");
    }
    return target && settings_add_text(target, "csv", "columns", bake, error);
}

// The key "target" may be {"texels": "table"}, for the table's texels in place of its integrals.
static bool add_table_target(const ss_table *table, Setting *root, Bake *bake, FitResult *result,
                             Error *error)
{
    result->lut = ((const TableResult *)table)->config;
    result->baked_lut = ((const TableResult *)table)->baked;
    result->lut.name = "table";
    bake->luts = &result->baked_lut;
    bake->config.luts = &result->lut;
    bake->config.lut_count = 1;
    return setting_get(root, "target") || settings_add_text(root, "target", "table", bake, error);
}

static bool read_settings(const ss_fit_settings *settings, Bake *bake, FitResult *result,
                          Error *error)
{
    FitConfig *config = &result->config;
    bool has_columns = settings->columns || settings->column_count || settings->row_count;
    Setting *root = settings_parse(settings->json, bake, error);
    if (!root || (has_columns && !check_columns(settings, error)) ||
        (has_columns && !add_columns_target(root, bake, error)) ||
        (settings->table && !add_table_target(settings->table, root, bake, result, error)) ||
        !settings_add_text(root, "model", settings->model, bake, error) ||
        !settings_add_number(root, "max_cost", settings->max_cost, bake, error) ||
        !fit_config_read(root, &bake->config, &bake->arena, config, error)) {
        return false;
    }
    if (settings->table && !config->lut) {
        return FAIL_INPUT(error, "a table is given, and another target too; keep to one");
    }
    config->name = config->name ? config->name : "fit";
    return settings_refuse_files(config->outputs.count > 0, error) &&
           (!has_columns || take_columns(settings, bake, config, error));
}

static const Language *find_language(const char *name, const Target *target, Error *error)
{
    const Language *language = catalog_require(&LANGUAGES, name ? name : "glsl", error);
    if (!language || !fit_code_check(target, language, error)) {
        error_prefix(error, "language");
        return NULL;
    }
    return language;
}

static bool create_fit(Bake *bake, const void *argument, void *opaque, Error *error)
{
    const ss_fit_settings *settings = argument;
    FitResult *result = opaque;
    bake->config.fits = &result->config;
    bake->fits = &result->baked;
    if (!read_settings(settings, bake, result, error)) {
        return false;
    }
    const Language *language =
        find_language(settings->language, &result->config.spec.target, error);
    if (!language || !fit_plan(bake, 0, error) ||
        !settings_refuse_files(bake->files.outputs != NULL, error) || // A tuned shader.
        !fit_step(bake, 0, error)) {
        return false;
    }
    const Fit *fit = &result->baked.fit;
    for (int i = 0; i < fit->graph.parameter_count; i++) {
        result->parameter_names[i] = graph_parameter_name(&fit->graph, i);
    }
    Buffer code = {0};
    if (!emit_fit(fit, result->config.name, language, &code, error)) {
        buffer_free(&code);
        return false;
    }
    result->fit = (ss_fit){fit->graph.parameter_count,
                           result->parameter_names,
                           fit->coefficients,
                           keep_text(&code, &bake->arena, error),
                           fit->cost,
                           fit->errors.rms,
                           fit->errors.max.size};
    return result->fit.code != NULL;
}

ss_status ss_fit_create(const ss_fit_settings *settings, const ss_options *options, ss_fit **fit,
                        ss_error *error)
{
    ss_status status;
    Request request = {create_fit, settings, sizeof(FitResult), .has_no_receiver = !fit};
    ss_fit *result = call_run(request, options, &status, error);
    if (fit) {
        *fit = result;
    }
    return status;
}

void ss_fit_free(ss_fit *fit)
{
    call_free_result(fit);
}
