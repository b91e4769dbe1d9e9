// compare and inspect: the commands that read tables.
#include "cli/commands.h"
#include "config/values.h"
#include "pipeline/compare_files.h"
#include "pipeline/table_file.h"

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
    return read_row(flag_setting(arguments, "--preset", &flag), &PRESETS, &request->preset,
                    error) &&
           read_row(flag_setting(arguments, "--other-preset", &flag), &PRESETS,
                    &request->other_preset, error) &&
           read_error_limit(flag_setting(arguments, "--max-error", &flag), &request->max_error,
                            error);
}

bool run_compare(Run *run, Error *error)
{
    CompareRequest request;
    bool ok = read_request(run, &request, error) && compare_files(&request, &run->bake, error);
    if (run->bake.comparisons_done && run->json) {
        comparison_write_json(run->bake.comparisons, run->json);
    } else if (run->bake.comparisons_done) {
        comparison_write_text(run->bake.comparisons, &run->out);
    }
    return ok;
}

bool run_inspect(Run *run, Error *error)
{
    const char *path = run->arguments.operands.items[0];
    TableReader reader = {&run->bake.options.compute, &run->bake.arena, &run->bake.notes};
    Inspection inspection;
    if (!table_file_inspect(&reader, path, &inspection, error)) {
        return false;
    }
    if (run->json) {
        inspection_write_json(&inspection, path, run->json);
    } else {
        inspection_write_text(&inspection, path, &run->out);
    }
    return inspection.identified || FAIL_CHECK(error, "%s: not identified", path);
}
