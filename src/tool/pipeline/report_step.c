// Runs the convergence study, compares each table with its fits, and fills the report files.
#include <math.h>

#include "support/os/path.h"
#include "tool/pipeline/steps.h"

// A comparison holds MAX_CANDIDATES, of which the true integral takes one.
static bool check_fit_counts(const Config *config, Error *error)
{
    int counts[MAX_ITEMS] = {0};
    for (int i = 0; i < config->fit_count; i++) {
        const FitConfig *fit = &config->fits[i];
        if (fit->lut && ++counts[fit->lut - config->luts] == MAX_CANDIDATES) {
            return FAIL_AT(fit->setting, error,
                           "a report shows at most %d fits of one table; use fewer",
                           MAX_CANDIDATES - 1);
        }
    }
    return true;
}

bool reports_plan(Bake *bake, Error *error)
{
    Config *config = &bake->config;
    bool ok = config->report_count == 0 || check_fit_counts(config, error);
    for (int i = 0; ok && i < config->report_count; i++) {
        ReportConfig *report = &config->reports[i];
        ok = bake_add_output(bake, report->setting, report->path, &report->file, error);
    }
    return ok;
}

static bool study_convergence(Bake *bake, Error *error)
{
    Convergence *study = arena_alloc(&bake->arena, 1, sizeof *study, error);
    bool ok = study && convergence_run(&bake->config.convergence, &bake->options.compute,
                                       &bake->arena, study, error);
    bake->convergence = ok ? study : NULL;
    return ok;
}

bool lut_round_to_coarsest_file(const LutConfig *lut, const Table *table, Arena *arena,
                                Table *stored, const Output **output, Error *error)
{
    const Layout *layout = &table->layout;
    Image image = {layout->width, layout_row_count(layout), layout->convention.channel_count,
                   table->values};
    size_t count = (size_t)image.width * (size_t)image.height * (size_t)image.channels;
    *stored = *table;
    *output = NULL;
    float largest = 0;
    for (int i = 0; i < lut->outputs.count; i++) {
        const Output *item = &lut->outputs.items[i];
        Arena scratch = {0};
        const float *values =
            item->language ? table->values : image_round(&image, &item->image, &scratch, error);
        for (size_t k = 0; values && k < count; k++) {
            float moved = fabsf(values[k] - table->values[k]);
            *output = moved > largest ? item : *output;
            largest = fmaxf(largest, moved);
        }
        arena_free(&scratch);
        if (!values) {
            return false;
        }
    }
    stored->values = *output ? image_round(&image, &(*output)->image, arena, error) : table->values;
    return stored->values != NULL;
}

static bool read_stored_table(Bake *bake, int index, ComparisonSpec *spec, Error *error)
{
    Table *stored = arena_alloc(&bake->arena, 1, sizeof *stored, error);
    const Output *output;
    if (!stored || !lut_round_to_coarsest_file(&bake->config.luts[index], &bake->luts[index].table,
                                               &bake->arena, stored, &output, error)) {
        return false;
    }
    Buffer origin = {0};
    if (output) {
        buffer_printf(&origin, "rounded as in %s", path_file_name(output->path));
    } else {
        buffer_print(&origin, "in 32-bit floats");
    }
    spec->table = stored;
    spec->origin = buffer_check(&origin, error)
                       ? arena_copy(&bake->arena, origin.data, origin.size, error)
                       : NULL;
    buffer_free(&origin);
    return spec->origin != NULL;
}

static bool compare_lut(Bake *bake, int index, Error *error)
{
    const Config *config = &bake->config;
    const LutConfig *lut = &config->luts[index];
    Candidate candidates[MAX_CANDIDATES];
    ComparisonSpec spec = {.name = lut->name, .candidates = candidates};
    for (int i = 0; i < config->fit_count; i++) {
        if (config->fits[i].lut == lut) {
            candidates[spec.candidate_count++] =
                (Candidate){CANDIDATE_FIT, config->fits[i].name, .fit = &bake->fits[i].fit};
        }
    }
    candidates[spec.candidate_count++] = (Candidate){.kind = CANDIDATE_TRUTH};
    bool ok = read_stored_table(bake, index, &spec, error) &&
              comparison_run(&spec, &bake->options.compute, &bake->arena,
                             &bake->comparisons[bake->comparisons_done], error);
    bake->comparisons_done += ok;
    return ok || fail_item(lut->setting, lut->name, error);
}

bool report_fill(const Report *report, ReportKind kind, const Compute *compute, OutputFile *file,
                 Error *error)
{
    return (kind == REPORT_HTML ? report_write_html(report, compute, &file->contents, error)
                                : report_write_maps(report, &file->contents, error)) &&
           output_file_finish(file, error);
}

static bool write_reports(Bake *bake, Error *error)
{
    const Config *config = &bake->config;
    ReportFit fits[MAX_ITEMS];
    ReportEnvironment environments[MAX_ITEMS];
    Report report = {
        .comparisons = bake->comparisons,
        .comparison_count = bake->comparisons_done,
        .fits = fits,
        .convergence = bake->convergence,
        .environments = environments,
        .environment_count = config->environment_count,
    };
    for (int i = 0; i < config->fit_count; i++) {
        if (!config->fits[i].lut) {
            fits[report.fit_count++] = (ReportFit){config->fits[i].name, &bake->fits[i].fit};
        }
    }
    for (int i = 0; i < config->environment_count; i++) {
        environments[i] =
            (ReportEnvironment){config->environments[i].name, &bake->environments[i].environment};
    }

    bool ok = true;
    for (int i = 0; ok && i < config->report_count; i++) {
        ok = report_fill(&report, config->reports[i].kind, &bake->options.compute,
                         config->reports[i].file, error);
    }
    return ok;
}

bool reports_step(Bake *bake, Error *error)
{
    const Config *config = &bake->config;
    if (config->has_convergence && !study_convergence(bake, error)) {
        return false;
    }
    if (config->report_count == 0) {
        return true;
    }
    bake->comparisons =
        arena_alloc(&bake->arena, (size_t)config->lut_count, sizeof(Comparison), error);
    bool ok = bake->comparisons != NULL;
    for (int i = 0; ok && i < config->lut_count; i++) {
        ok = compare_lut(bake, i, error);
    }
    return ok && write_reports(bake, error);
}
