// Prefilters one environment and fills its output files.
#include "core/environment/excess.h"
#include "tool/pipeline/environment_files.h"
#include "tool/pipeline/environment_source.h"
#include "tool/pipeline/steps.h"

bool environment_plan(Bake *bake, int index, Error *error)
{
    EnvironmentConfig *config = &bake->config.environments[index];
    BakedEnvironment *baked = &bake->environments[index];
    baked->source = source_plan(bake, &config->source, error);
    if (!baked->source) {
        return fail_item(config->setting, config->name, error);
    }
    return environment_files_plan(bake, config, baked, error);
}

bool environment_filter(const EnvironmentConfig *config, Image *picture,
                        const EnvironmentContext *context, BakedEnvironment *baked, Error *error)
{
    return (config->clamp == 0 || source_clamp(picture, config->clamp / config->settings.scale,
                                               baked->clamp_removed, error)) &&
           environment_bake(&config->settings, picture, context, &baked->environment, error);
}

// The source image is the largest allocation, so it is freed before any file is encoded.
static bool prefilter(Bake *bake, int index, Arena *arena, Error *error)
{
    BakedEnvironment *baked = &bake->environments[index];
    Arena source_arena = {0};
    Notes notes = {0};
    const EnvironmentConfig *config = &bake->config.environments[index];
    bool has_report = bake->config.report_count > 0;
    bool has_files = config->outputs.count + config->irradiance_outputs.count +
                         config->skybox_outputs.count + config->harmonics_outputs.count >
                     0;
    // A limit on the error needs something to check.
    bool limit_needs_levels =
        config->max_error > 0 && baked->tile_count + config->irradiance_outputs.count == 0;
    bool needs_all = has_report || !has_files;
    // Programs read each level's figures from the JSON. An atlas has its tiles there instead.
    bool needs_levels = needs_all || limit_needs_levels || has_cube_output(&config->outputs) ||
                        (bake->options.for_json && baked->tile_count == 0);
    EnvironmentContext context = {
        &bake->options.compute,
        arena,
        .notes = &notes,
        .without_specular = !needs_levels,
        .without_irradiance =
            !needs_all && !bake->options.for_json && config->irradiance_outputs.count == 0,
        .with_skybox = config->skybox_outputs.count > 0,
        .maps = baked->tiles,
        .map_count = baked->tile_count,
    };
    Image picture;
    bool ok = source_read(bake, baked->source, &source_arena, &picture, error) &&
              environment_filter(config, &picture, &context, baked, error);
    source_describe(baked->source, &baked->environment);
    notes_take(&bake->notes, baked->source->paths[0], &notes);
    arena_free(&source_arena);
    bake->environments_done += ok;
    return ok;
}

bool environment_check_limit(const EnvironmentConfig *config, const Environment *environment,
                             Error *error)
{
    return config->max_error == 0 || environment->worst_error.max <= config->max_error ||
           FAIL_CHECK(
               error,
               "a probe is off by %.2g of its luminance, past the max_error of %g; raise the limit",
               environment->worst_error.max, config->max_error);
}

bool environment_step(Bake *bake, int index, Error *error)
{
    const EnvironmentConfig *config = &bake->config.environments[index];
    BakedEnvironment *baked = &bake->environments[index];
    Arena scratch = {0};
    bool ok =
        prefilter(bake, index, bake->config.report_count > 0 ? &bake->arena : &scratch, error) &&
        environment_check_limit(config, &baked->environment, error) &&
        environment_files_write(bake, config, baked, error);
    arena_free(&scratch);
    return ok || fail_item(config->setting, config->name, error);
}
