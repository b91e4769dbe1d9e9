// The convergence study, each table against its fits, and the reports that show them.
#include "pipeline/steps.h"

// The true integral is one more candidate.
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
    const Config *config = &bake->config;
    bool ok = config->report_count == 0 || check_fit_counts(config, error);
    for (int i = 0; ok && i < config->report_count; i++) {
        ok = bake_add_output(bake, config->reports[i].setting, config->reports[i].path,
                             &bake->report_parcels, error);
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

static bool compare_lut(Bake *bake, int index, Error *error)
{
    const Config *config = &bake->config;
    const LutConfig *lut = &config->luts[index];
    Candidate candidates[MAX_CANDIDATES];
    ComparisonSpec spec = {
        .name = lut->name, .table = &bake->luts[index].table, .candidates = candidates};
    for (int i = 0; i < config->fit_count; i++) {
        if (config->fits[i].lut == lut) {
            candidates[spec.candidate_count++] =
                (Candidate){CANDIDATE_FIT, config->fits[i].name, .fit = &bake->fits[i].fit};
        }
    }
    candidates[spec.candidate_count++] = (Candidate){.kind = CANDIDATE_TRUTH};
    bool ok = comparison_run(&spec, &bake->options.compute, &bake->arena, &bake->comparisons[index],
                             error);
    bake->comparisons_done += ok;
    return ok || fail_item(lut->setting, lut->name, error);
}

bool report_fill(const Report *report, ReportKind kind, const Compute *compute, Parcel *parcel,
                 Error *error)
{
    return (kind == REPORT_HTML ? report_write_html(report, compute, &parcel->contents, error)
                                : report_write_maps(report, &parcel->contents, error)) &&
           parcel_seal(parcel, error);
}

static bool write_reports(Bake *bake, Error *error)
{
    const Config *config = &bake->config;
    ReportFit fits[MAX_ITEMS];
    ReportEnvironment environments[MAX_ITEMS];
    Report report = {
        .comparisons = bake->comparisons,
        .comparison_count = config->lut_count,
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

    Parcel *parcel = bake->report_parcels;
    bool ok = true;
    for (int i = 0; ok && i < config->report_count; i++, parcel = parcel->next) {
        ok = report_fill(&report, config->reports[i].kind, &bake->options.compute, parcel, error);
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
