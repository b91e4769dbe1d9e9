#include "config/sections.h"

static const Keys ENVIRONMENT_KEYS = {{"name", "source", "size", "levels", "mip_mapping",
                                       "rotation", "mirror", "scale", "max_error", "outputs",
                                       "irradiance", "sh"}};
static const Keys IRRADIANCE_KEYS = {{"size", "outputs"}};
static const Keys HARMONICS_KEYS = {{"window", "outputs"}};
static const Keys OUTPUT_KEYS = {{"file", "type", "encoding", "zstd", "language"}};
static const Keys IMAGE_KEYS = {{"file", "type", "encoding", "zstd"}};
static const Keys CODE_KEYS = {{"file", "language"}};

static bool read_listed_roughnesses(const Setting *mapping, MipChain *mips, Error *error)
{
    List list;
    bool ok = read_list(mapping, (Range){1, MAX_LEVELS}, &list, error);
    *mips = (MipChain){0};
    for (const Setting *item = list.first; ok && item; item = item->next) {
        ok = read_number(item, (Range){0, 1}, &mips->listed[mips->level_count++], error);
    }
    return ok;
}

static bool read_mips(const Setting *item, EnvironmentSettings *settings, Error *error)
{
    MipChain *mips = &settings->mips;
    mips->level_count = mip_default_level_count(settings->size);
    const Setting *mapping = setting_get(item, "mip_mapping");
    bool is_list = mapping && mapping->kind == SETTING_ARRAY;
    const Setting *levels = setting_get(item, "levels");
    if (!(is_list ? read_listed_roughnesses(mapping, mips, error)
                  : read_row(mapping, &MIP_MAPPINGS, &mips->mapping, error)) ||
        !read_int(levels, (Range){1, MAX_LEVELS}, &mips->level_count, error)) {
        return false;
    }
    if (is_list && levels && mips->level_count != mapping->child_count) {
        return FAIL_AT(
            levels, error,
            "there are %d levels, but mip_mapping lists %d roughnesses; leave \"levels\" out",
            mips->level_count, mapping->child_count);
    }
    return true;
}

static bool read_settings(const Setting *item, EnvironmentSettings *settings, Error *error)
{
    *settings = environment_default_settings();
    const Setting *irradiance = setting_get(item, "irradiance");
    const Setting *harmonics = setting_get(item, "sh");
    return check_object(irradiance, &IRRADIANCE_KEYS, error) &&
           check_object(harmonics, &HARMONICS_KEYS, error) &&
           read_int(setting_get(item, "size"), (Range){1, MAX_CUBE_SIZE}, &settings->size, error) &&
           read_mips(item, settings, error) &&
           read_number(setting_get(item, "rotation"), (Range){-3600, 3600},
                       &settings->orientation.rotation, error) &&
           read_bool(setting_get(item, "mirror"), &settings->orientation.mirror, error) &&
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
        if (output->language) {
            continue;
        }
        Contents contents = {.channels = 3, .is_cubemap = output->image.format->holds_cubemaps};
        ok = encode_check(&output->image, contents, error) || fail_output(output, error);
    }
    return ok;
}

bool environment_config_read(const Setting *item, Arena *arena, EnvironmentConfig *environment,
                             Error *error)
{
    *environment = (EnvironmentConfig){.setting = item};
    OutputRules specular = {&OUTPUT_KEYS, CODE_ENVIRONMENT, .takes_images = true};
    OutputRules irradiance = {&IMAGE_KEYS, .takes_images = true};
    OutputRules harmonics = {&CODE_KEYS, CODE_ENVIRONMENT, .takes_images = false};
    return check_object(item, &ENVIRONMENT_KEYS, error) && check_present(item, "source", error) &&
           read_name(setting_get(item, "name"), &environment->name, error) &&
           read_path(setting_get(item, "source"), arena, &environment->source, error) &&
           read_settings(item, &environment->settings, error) &&
           read_error_limit(setting_get(item, "max_error"), &environment->max_error, error) &&
           read_cube_outputs(item, &specular, arena, &environment->outputs, error) &&
           read_cube_outputs(setting_get(item, "irradiance"), &irradiance, arena,
                             &environment->irradiance_outputs, error) &&
           outputs_read(setting_get(item, "sh"), &harmonics, arena, &environment->harmonics_outputs,
                        error);
}
