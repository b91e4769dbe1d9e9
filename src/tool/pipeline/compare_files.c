#include "tool/pipeline/compare_files.h"

#include <string.h>

#include "support/os/path.h"
#include "tool/pipeline/compared_fits.h"
#include "tool/pipeline/steps.h"
#include "tool/pipeline/table_file.h"

static bool plan(const CompareRequest *request, Bake *bake, Error *error)
{
    if (request->fit_count > MAX_CANDIDATES - 2) {
        return FAIL_INPUT(error, "at most %d fits can be compared at once; name fewer",
                          MAX_CANDIDATES - 2);
    }
    bool ok = true;
    const char *inputs[] = {request->path, request->other_path, request->config_path};
    for (size_t i = 0; ok && i < COUNT_OF(inputs); i++) {
        ok = !inputs[i] || file_set_add_input(&bake->files, "", inputs[i], error);
    }
    for (int i = 0; ok && i < request->report_count; i++) {
        ReportKind kind;
        ok = report_kind_of(request->reports[i], &kind, error) &&
             file_set_add_output(&bake->files, "", request->reports[i], error);
    }
    return ok;
}

// The file's name, with as many folders as it takes to tell it from `other`, which may be NULL.
static const char *table_name(const char *path, const char *other)
{
    const char *name = path_file_name(path);
    if (!other || strcmp(name, path_file_name(other)) != 0 || strcmp(path, other) == 0) {
        return name;
    }
    const char *twin = path_file_name(other);
    for (; name > path && twin > other && name[-1] == twin[-1]; twin--) {
        name--;
    }
    name -= name > path && twin == other; // All of the other path is the end of this one.
    while (name > path && !strchr(PATH_SEPARATORS, name[-1])) {
        name--;
    }
    return name;
}

// Two files with the same pixels then differ widely.
static void note_one_decoded(const CompareRequest *request, const TableFile tables[2], Notes *notes)
{
    const char *paths[] = {request->path, request->other_path};
    for (int i = 0; request->other_path && i < 2; i++) {
        const Encoding *encoding = tables[i].encoding;
        if (encoding && encoding->id != ENCODING_LINEAR && tables[1 - i].keeps_curve) {
            notes_add(
                notes,
                "%s is decoded from %s, as its recipe or preset says, but %s has no recipe and is "
                "measured as stored; if your shader decodes both, splitsum inspect gives the "
                "error of each after that",
                paths[i], encoding->entry.name, paths[1 - i]);
        }
    }
}

static bool compare(const CompareRequest *request, OutputFile *tuned, Bake *bake, Error *error)
{
    TableReader reader = {&bake->options.compute, &bake->arena, &bake->notes};
    TableFile *tables = arena_alloc(&bake->arena, 2, sizeof *tables, error);
    Fit *fits = arena_alloc(&bake->arena, (size_t)request->fit_count, sizeof *fits, error);
    bake->comparisons = arena_alloc(&bake->arena, 1, sizeof(Comparison), error);
    if (!tables || !fits || !bake->comparisons ||
        !table_file_read(&reader, request->path, request->preset, &tables[0], error) ||
        (request->other_path && !table_file_read(&reader, request->other_path,
                                                 request->other_preset, &tables[1], error))) {
        return false;
    }
    note_one_decoded(request, tables, &bake->notes);

    Candidate candidates[MAX_CANDIDATES];
    for (int i = 0; i < request->fit_count; i++) {
        if (!compared_fit_run(request, request->fits[i], &tables[0].table, tuned, bake, &fits[i],
                              error)) {
            return false;
        }
        candidates[i] = (Candidate){CANDIDATE_FIT, request->fits[i], .fit = &fits[i]};
    }
    candidates[request->fit_count] =
        request->other_path
            ? (Candidate){CANDIDATE_TABLE, table_name(request->other_path, request->path),
                          .table = &tables[1].table, .findings = tables[1].findings}
            : (Candidate){.kind = CANDIDATE_TRUTH};

    ComparisonSpec spec = {table_name(request->path, request->other_path),
                           &tables[0].table,
                           candidates,
                           request->fit_count + 1,
                           request->max_error,
                           tables[0].findings,
                           tables[0].is_inferred ? "this layout is worked out from its pixels"
                                                 : NULL};
    bake->comparisons_done =
        comparison_run(&spec, &bake->options.compute, &bake->arena, bake->comparisons, error);
    return bake->comparisons_done || FAIL_WITHIN(error, "%s", request->path);
}

bool compare_files(const CompareRequest *request, Bake *bake, Error *error)
{
    OutputFile *tuned = NULL;
    bool ok = plan(request, bake, error) && compared_fits_plan(request, bake, &tuned, error) &&
              compare(request, tuned, bake, error) &&
              comparison_check_limit(bake->comparisons, error);
    Report report = {.comparisons = bake->comparisons, .comparison_count = 1};
    // The tuned shader, if there is one, is declared after the reports.
    for (OutputFile *file = bake->files.outputs; ok && file != tuned; file = file->next) {
        ReportKind kind;
        ok = report_kind_of(file->path, &kind, error) &&
             report_fill(&report, kind, &bake->options.compute, file, error);
    }
    bake->is_complete = ok;
    return ok;
}
