#include "tool/pipeline/pipeline.h"

#include "tool/pipeline/depfile.h"
#include "tool/pipeline/steps.h"

typedef bool Step(Bake *bake, int index, Error *error);

static bool for_each(Bake *bake, int count, Step *step, Error *error)
{
    bool ok = true;
    for (int i = 0; ok && i < count; i++) {
        ok = step(bake, i, error) && compute_check(&bake->options.compute, error);
    }
    return ok;
}

static bool plan(Bake *bake, Error *error)
{
    const Config *config = &bake->config;
    bake->luts = arena_alloc(&bake->arena, (size_t)config->lut_count, sizeof(BakedLut), error);
    bake->fits = arena_alloc(&bake->arena, (size_t)config->fit_count, sizeof(BakedFit), error);
    bake->environments = arena_alloc(&bake->arena, (size_t)config->environment_count,
                                     sizeof(BakedEnvironment), error);
    bool wants_depfile = bake->options.depfile && !bake->options.only_check;

    return bake->luts && bake->fits && bake->environments && bake_find_output_dir(bake, error) &&
           (!bake->config_path || file_set_add_input(&bake->files, "", bake->config_path, error)) &&
           for_each(bake, config->lut_count, lut_plan, error) &&
           for_each(bake, config->fit_count, fit_plan, error) &&
           for_each(bake, config->environment_count, environment_plan, error) &&
           reports_plan(bake, error) &&
           (!wants_depfile ||
            depfile_add(&bake->files, bake->options.depfile, &bake->notes, error));
}

bool pipeline_run(Bake *bake, Error *error)
{
    const Config *config = &bake->config;
    if (config->lut_count + config->fit_count + config->environment_count == 0 &&
        !config->has_convergence) {
        notes_add(&bake->notes,
                  "the config has nothing to bake; add \"luts\", \"fits\" or \"environments\"");
    }
    bake->is_complete = plan(bake, error) && for_each(bake, config->lut_count, lut_step, error) &&
                        for_each(bake, config->fit_count, fit_step, error) &&
                        for_each(bake, config->environment_count, environment_step, error) &&
                        reports_step(bake, error) && buffer_check(&bake->notes.texts, error);
    if (!bake->is_complete && bake->config_path) {
        error_prefix(error, "%s", bake->config_path);
    }
    return bake->is_complete;
}
