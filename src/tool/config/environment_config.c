#include "tool/config/sections.h"

static const Keys ENVIRONMENT_KEYS = {{"name", SOURCE_KEYS, "preset", "projection", "lobe", "size",
                                       "levels", "full_chain", "mip_mapping", "rotation", "mirror",
                                       "scale", "clamp", "spread", "max_error", "outputs",
                                       "irradiance", "skybox", "sh"}};
static const Keys MAP_KEYS = {{"size", "outputs"}};
static const Keys HARMONICS_KEYS = {{"window", "outputs"}};
static const Keys OUTPUT_KEYS = {{"file", "type", "encoding", "zstd", "language"}};
static const Keys IMAGE_KEYS = {{"file", "type", "encoding", "zstd"}};
static const Keys CODE_KEYS = {{"file", "language"}};

typedef struct {
    Entry entry;
    const char *projection; // In PROJECTIONS.
} OutputProjection;

static const OutputProjection PROJECTION_ROWS[] = {
    {{"cube", "six faces"}, "cube"},
    {{"equirectangular", "a 2:1 panorama"}, "equirectangular"},
    {{"octahedral", "a square, with a border"}, "octahedral"},
    {{"cross", "a cube unfolded into a 4:3 picture"}, "horizontal cross"},
};
static const Catalog OUTPUT_PROJECTIONS = CATALOG_OF("projection", PROJECTION_ROWS);

// Also sets the default sizes, which give every projection about the same detail.
static bool read_projection_and_lobe(const Setting *item, EnvironmentConfig *environment,
                                     Error *error)
{
    EnvironmentSettings *settings = &environment->settings;
    const OutputProjection *row = &PROJECTION_ROWS[0];
    const Setting *key = setting_get(item, "projection");
    if (!read_row(key, &OUTPUT_PROJECTIONS, &row, error) ||
        !read_row(setting_get(item, "lobe"), &LOBES, &settings->lobe, error)) {
        return false;
    }
    environment->projection_name = row->entry.name;
    settings->projection = catalog_find(&PROJECTIONS, row->projection);
    // Sheen has less detail to show, and takes longer.
    settings->size = settings->size * settings->projection->quarter_turns_down /
                     (settings->lobe == GGX_LOBE ? 1 : 2);
    settings->irradiance_size *= settings->projection->quarter_turns_down;
    return !environment->preset || settings->projection == CUBE_PROJECTION ||
           FAIL_AT(key, error,
                   "preset %s decides the layout that its engine reads; leave out the projection "
                   "or the preset",
                   environment->preset->entry.name);
}

static bool read_orientation(const Setting *item, const EnvironmentPreset *preset,
                             Orientation *orientation, Error *error)
{
    bool ok = read_number(setting_get(item, "rotation"), (Range){-3600, 3600},
                          &orientation->rotation, error) &&
              read_bool(setting_get(item, "mirror"), &orientation->mirror, error);
    if (preset) {
        *orientation = preset_orientation(preset, *orientation);
    }
    return ok;
}

static bool read_settings(const Setting *item, EnvironmentConfig *environment, Error *error)
{
    EnvironmentSettings *settings = &environment->settings;
    *settings = environment_default_settings();
    const Setting *irradiance = setting_get(item, "irradiance");
    const Setting *harmonics = setting_get(item, "sh");
    const Setting *skybox = setting_get(item, "skybox");
    return check_object(skybox, &MAP_KEYS, error) && check_object(irradiance, &MAP_KEYS, error) &&
           check_object(harmonics, &HARMONICS_KEYS, error) &&
           read_row(setting_get(item, "preset"), &ENVIRONMENT_PRESETS, &environment->preset,
                    error) &&
           read_projection_and_lobe(item, environment, error) &&
           read_int(setting_get(skybox, "size"), (Range){1, MAX_CUBE_SIZE}, &settings->skybox_size,
                    error) &&
           read_int(setting_get(item, "size"), (Range){1, MAX_CUBE_SIZE}, &settings->size, error) &&
           environment_levels_read(item, environment, error) &&
           read_orientation(item, environment->preset, &settings->orientation, error) &&
           read_number(setting_get(item, "scale"), (Range){1e-30, 1e30}, &settings->scale, error) &&
           read_int(setting_get(irradiance, "size"), (Range){1, MAX_IRRADIANCE_SIZE},
                    &settings->irradiance_size, error) &&
           read_row(setting_get(harmonics, "window"), &HARMONIC_WINDOWS, &settings->window,
                    error) &&
           (environment_check_settings(settings, error) || FAIL_LOCATED(item, error));
}

static bool read_cube_outputs(const Setting *owner, const OutputRules *rules, Arena *arena,
                              Outputs *outputs, Error *error)
{
    bool ok = outputs_read(owner, rules, arena, outputs, error);
    for (int i = 0; ok && i < outputs->count; i++) {
        Output *output = &outputs->items[i];
        if (output->language || output->container) {
            continue;
        }
        Contents contents = {.channels = 3, .is_cubemap = output->image.format->holds_cubemaps};
        ok = encode_check(&output->image, contents, error) || fail_output(output, error);
    }
    return ok;
}

static bool read_specular_outputs(const Setting *item, Arena *arena, EnvironmentConfig *environment,
                                  Error *error)
{
    OutputRules rules = {&OUTPUT_KEYS, CODE_ENVIRONMENT, .takes_images = true,
                         .takes_containers = true, .preset = environment->preset};
    bool ok = read_cube_outputs(item, &rules, arena, &environment->outputs, error);
    for (int i = 0; ok && i < environment->outputs.count; i++) {
        ok = environment_levels_check(environment, &environment->outputs.items[i], error);
    }
    return ok;
}

static bool read_skybox_outputs(const Setting *item, Arena *arena, EnvironmentConfig *environment,
                                Error *error)
{
    OutputRules rules = {&IMAGE_KEYS, .takes_images = true, .takes_containers = true,
                         .is_skybox = true, .preset = environment->preset};
    return read_cube_outputs(setting_get(item, "skybox"), &rules, arena,
                             &environment->skybox_outputs, error);
}

bool environment_config_read(const Setting *item, Arena *arena, EnvironmentConfig *environment,
                             Error *error)
{
    *environment = (EnvironmentConfig){.setting = item};
    OutputRules images = {&IMAGE_KEYS, .takes_images = true};
    OutputRules harmonics = {&CODE_KEYS, CODE_ENVIRONMENT, .takes_images = false};
    return check_object(item, &ENVIRONMENT_KEYS, error) &&
           read_name(setting_get(item, "name"), &environment->name, error) &&
           source_config_read(item, arena, &environment->source, error) &&
           read_settings(item, environment, error) &&
           read_number(setting_get(item, "clamp"), (Range){1e-30, 1e30}, &environment->clamp,
                       error) &&
           read_bool(setting_get(item, "spread"), &environment->spread, error) &&
           read_error_limit(setting_get(item, "max_error"), &environment->max_error, error) &&
           read_specular_outputs(item, arena, environment, error) &&
           read_cube_outputs(setting_get(item, "irradiance"), &images, arena,
                             &environment->irradiance_outputs, error) &&
           read_skybox_outputs(item, arena, environment, error) &&
           outputs_read(setting_get(item, "sh"), &harmonics, arena, &environment->harmonics_outputs,
                        error);
}
