#include <string.h>

#include "tool/cli/coefficients.h"
#include "tool/cli/commands.h"
#include "tool/cli/shader_flags.h"
#include "tool/config/values.h"
#include "tool/pipeline/compare_files.h"

static const Option ROWS[] = {
    {{"--preset", "read LUT in this convention"}, .value = "NAME"},
    {{"--other-preset", "read OTHER_LUT in this convention"}, .value = "NAME"},
    {{"--fit", "a built-in model, a shader's FILE[:FUNCTION], or a fit of the config"},
     .value = "MODEL",
     .repeats = true},
    {{"--config", "a config whose fits --fit may name"}, .value = "FILE"},
    {{"--refit", "refit the published models too, and tune shaders' constants"}, .value = NULL},
};
static const Catalog OWN_OPTIONS = CATALOG_OF("option", ROWS);

static bool read_request(Run *run, CompareRequest *request, Error *error)
{
    const Arguments *arguments = &run->arguments;
    Words fits;
    Words reports;
    if (!flag_values(arguments, "--fit", &run->bake.arena, &fits, error) ||
        !flag_values(arguments, "--report", &run->bake.arena, &reports, error)) {
        return false;
    }
    *request = (CompareRequest){
        .path = arguments->operands.items[0],
        .other_path = arguments->operands.count > 1 ? arguments->operands.items[1] : NULL,
        .fits = fits.items,
        .fit_count = fits.count,
        .config_path = flag_value(arguments, "--config"),
        .refits_published = flag_value(arguments, "--refit") != NULL,
        .reports = reports.items,
        .report_count = reports.count,
    };
    if (!request->other_path && flag_value(arguments, "--other-preset")) {
        return FAIL_INPUT(error, "--other-preset is for a second table; name one, or use --preset");
    }
    if (fits.count == 0 && (request->config_path || request->refits_published)) {
        return FAIL_INPUT(error, "--config and --refit are for fits; name some with --fit");
    }
    Setting flag;
    return shader_flags_read(arguments, &run->bake.arena, &request->shader, error) &&
           read_row(flag_setting(arguments, "--preset", &flag), &PRESETS, &request->preset,
                    error) &&
           read_row(flag_setting(arguments, "--other-preset", &flag), &PRESETS,
                    &request->other_preset, error) &&
           read_error_limit(flag_setting(arguments, "--max-error", &flag), &request->max_error,
                            error);
}

// In "--report a.html b.png" or "--fit karis lazarov", the last word is a table's name. Says so if
// the error is about that word.
static void explain_stray_word(const CompareRequest *request, const char *word, Error *error)
{
    size_t length = word ? strlen(word) : 0;
    if (!word || error->status != STATUS_BAD_INPUT || strncmp(error->message, word, length) != 0 ||
        error->message[length] != ':') {
        return;
    }
    ReportKind kind;
    if (request->report_count > 0 && report_kind_of(word, &kind, &(Error){0})) {
        error_append(error, "it was taken as a table, so for another report, repeat --report");
    } else if (request->fit_count > 0 && (catalog_find(&MODELS, word) || language_find(word))) {
        error_append(error, "it was taken as a table, so for another fit, repeat --fit");
    } else if (word == request->other_path && language_find(word)) {
        error_append(error, "if it holds a function, write --fit before it");
    }
}

static bool run_compare(Run *run, Error *error)
{
    CompareRequest request;
    if (!read_request(run, &request, error)) {
        return false;
    }
    bool ok = compare_files(&request, &run->bake, error);
    if (!run->bake.comparisons_done) {
        explain_stray_word(&request, request.path, error);
        explain_stray_word(&request, request.other_path, error);
    }
    if (run->bake.comparisons_done && run->json) {
        comparison_write_json(run->bake.comparisons, run->json);
        compared_fits_write_json(run->bake.comparisons, run->json);
    } else if (run->bake.comparisons_done) {
        comparison_write_figures(run->bake.comparisons, &run->out);
        compared_fits_write_text(run->bake.comparisons, &run->out);
        comparison_write_verdict(run->bake.comparisons, &run->out);
    }
    return ok;
}

const Command COMPARE_COMMAND = {
    {"compare", "measure a table against fits, another table, or the true integral"},
    .usage = "LUT [OTHER_LUT] [--preset NAME] [--fit MODEL]... [--report FILE.html]",
    .example = "dfg.exr --fit karis --fit dfg_balanced --report report.html",
    .option_groups = {&OWN_OPTIONS, &SHADER_OPTIONS, &ERROR_OPTIONS},
    .min_operands = 1,
    .max_operands = 2,
    .run = run_compare,
};
