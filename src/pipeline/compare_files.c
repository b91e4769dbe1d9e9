#include "pipeline/compare_files.h"

#include "os/path.h"
#include "pipeline/steps.h"
#include "pipeline/table_file.h"

static const FitConfig *find_fit(const Config *config, const char *name)
{
    for (int i = 0; i < config->fit_count; i++) {
        if (config->fits[i].lut && names_match(config->fits[i].name, name)) {
            return &config->fits[i];
        }
    }
    return NULL;
}

static bool plan(const CompareRequest *request, Bake *bake, Error *error)
{
    if (request->config_path && !bake_load(bake, request->config_path, error)) {
        return false;
    }
    if (request->fit_count > MAX_CANDIDATES - 2) {
        return FAIL_INPUT(error, "at most %d fits can be compared at once; name fewer",
                          MAX_CANDIDATES - 2);
    }
    bool ok = true;
    for (int i = 0; ok && i < request->fit_count; i++) {
        ok = find_fit(&bake->config, request->fits[i]) ||
             catalog_require(&MODELS, request->fits[i], error);
    }
    const char *inputs[] = {request->path, request->other_path, request->config_path};
    for (size_t i = 0; ok && i < COUNT_OF(inputs); i++) {
        ok = !inputs[i] || delivery_add_input(&bake->delivery, "", inputs[i], error);
    }
    for (int i = 0; ok && i < request->report_count; i++) {
        ReportKind kind;
        ok = report_kind_of(request->reports[i], &kind, error) &&
             delivery_add_output(&bake->delivery, "", request->reports[i], error);
        bake->report_parcels = i == 0 ? bake->delivery.last : bake->report_parcels;
    }
    return ok;
}

static bool run_fit(const CompareRequest *request, const char *name, const Table *table, Bake *bake,
                    Fit *fit, Error *error)
{
    const FitConfig *configured = find_fit(&bake->config, name);
    FitSpec spec;
    if (configured) {
        spec = configured->spec;
    } else {
        const Model *model = catalog_find(&MODELS, name);
        Coefficients coefficients = model->credit && !request->refits_published
                                        ? COEFFICIENTS_AS_GIVEN
                                        : COEFFICIENTS_FITTED;
        if (!fit_spec_of_builtin(model, coefficients, table->layout.convention.visibility, &spec,
                                 error)) {
            return false;
        }
    }
    spec.cache = &bake->truth;
    return fit_run(&spec, &bake->options.compute, &bake->arena, fit,
                   configured ? &bake->notes : NULL, error);
}

static bool compare(const CompareRequest *request, Bake *bake, Error *error)
{
    TableReader reader = {&bake->options.compute, &bake->arena, &bake->notes};
    Table *tables = arena_alloc(&bake->arena, 2, sizeof *tables, error);
    Fit *fits = arena_alloc(&bake->arena, (size_t)request->fit_count, sizeof *fits, error);
    bake->comparisons = arena_alloc(&bake->arena, 1, sizeof(Comparison), error);
    if (!tables || !fits || !bake->comparisons ||
        !table_file_read(&reader, request->path, request->preset, &tables[0], error) ||
        (request->other_path && !table_file_read(&reader, request->other_path,
                                                 request->other_preset, &tables[1], error))) {
        return false;
    }

    Candidate candidates[MAX_CANDIDATES];
    for (int i = 0; i < request->fit_count; i++) {
        if (!run_fit(request, request->fits[i], &tables[0], bake, &fits[i], error)) {
            return FAIL_WITHIN(error, "%s", request->fits[i]);
        }
        candidates[i] = (Candidate){CANDIDATE_FIT, request->fits[i], .fit = &fits[i]};
    }
    candidates[request->fit_count] =
        request->other_path
            ? (Candidate){CANDIDATE_TABLE, path_file_name(request->other_path), .table = &tables[1]}
            : (Candidate){.kind = CANDIDATE_TRUTH};

    ComparisonSpec spec = {path_file_name(request->path), &tables[0], candidates,
                           request->fit_count + 1, request->max_error};
    bake->comparisons_done =
        comparison_run(&spec, &bake->options.compute, &bake->arena, bake->comparisons, error);
    return bake->comparisons_done || FAIL_WITHIN(error, "%s", request->path);
}

bool compare_files(const CompareRequest *request, Bake *bake, Error *error)
{
    bool ok = plan(request, bake, error) && compare(request, bake, error) &&
              comparison_check_limit(bake->comparisons, error);
    Report report = {.comparisons = bake->comparisons, .comparison_count = 1};
    for (Parcel *parcel = bake->report_parcels; ok && parcel; parcel = parcel->next) {
        ReportKind kind;
        ok = report_kind_of(parcel->path, &kind, error) &&
             report_fill(&report, kind, &bake->options.compute, parcel, error);
    }
    bake->is_complete = ok;
    return ok;
}
