// An environment in memory, from the host's pixels or from a file.
#include <string.h>

#include "api/splitsum_call.h"
#include "tool/config/sections.h"
#include "tool/pipeline/environment_source.h"
#include "tool/pipeline/steps.h"

typedef struct {
    ss_environment environment; // First, since the caller gets its address.
    ss_map levels[MAX_LEVELS];
} EnvironmentResult;

static bool refuse_keys_of_files(const Setting *root, Error *error)
{
    static const char *const keys[] = {SOURCE_KEYS};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const Setting *key = setting_get(root, keys[i]);
        if (key) {
            return FAIL_AT(key, error,
                           "it is for a source in a file, and pixels are given; remove it");
        }
    }
    return true;
}

static bool read_settings(const ss_environment_settings *settings, Bake *bake,
                          EnvironmentConfig *config, Error *error)
{
    Setting *root = settings_parse(settings->json, bake, error);
    if (!root) {
        return false;
    }
    if (!settings->source.pixels && !setting_get(root, "source")) {
        return FAIL_INPUT(error, "there is no source; set source.pixels, or name a file as "
                                 "\"source\" in json");
    }
    return (!settings->source.pixels ||
            (refuse_keys_of_files(root, error) &&
             settings_add_text(root, "source", "pixels", bake, error))) &&
           settings_add_text(root, "preset", settings->preset, bake, error) &&
           settings_add_number(root, "size", settings->size, bake, error) &&
           settings_add_number(root, "levels", settings->levels, bake, error) &&
           settings_add_number(root, "rotation", settings->rotation, bake, error) &&
           environment_config_read(root, &bake->arena, config, error) &&
           settings_refuse_files(config->outputs.count || config->irradiance_outputs.count ||
                                     config->skybox_outputs.count ||
                                     config->harmonics_outputs.count,
                                 error);
}

// A copy, since arranging and repairing work in place.
static bool copy_pixels(const ss_image *source, Bake *bake, Arena *arena, Image *picture,
                        Error *error)
{
    if (source->channels != 3 && source->channels != 4) {
        return FAIL_INPUT(error, "source: it has %d channels; give 3 for RGB, or 4 for RGBA",
                          source->channels);
    }
    if (source->width < 1 || source->height < 1) {
        return FAIL_INPUT(error, "source: it is %d x %d; set its width and height", source->width,
                          source->height);
    }
    if (!environment_check_shape(source->width, source->height, error)) {
        return FAIL_WITHIN(error, "source");
    }
    size_t width = (size_t)source->width;
    *picture = (Image){source->width, source->height, 3,
                       arena_alloc(arena, width * (size_t)source->height, sizeof(float[3]), error)};
    const float *pixel = source->pixels;
    bool ok = picture->pixels != NULL;
    for (int y = 0; ok && y < source->height; y++) {
        for (int x = 0; x < source->width; x++, pixel += source->channels) {
            memcpy(image_pixel(picture, x, y), pixel, sizeof(float[3]));
        }
        ok = compute_check(&bake->options.compute, error);
    }
    bool has_faces = source->height == CUBE_FACES * source->width;
    Buffer layout = {0};
    ok = ok && arrange_picture(picture, has_faces ? ARRANGEMENT_STATED : ARRANGEMENT_UNKNOWN,
                               &layout, &bake->notes, error);
    buffer_free(&layout);
    return ok;
}

static bool read_file(SourceConfig *config, Bake *bake, Arena *arena, Image *picture, Error *error)
{
    EnvironmentSource *source = source_plan(bake, config, error);
    return source && source_read(bake, source, arena, picture, error);
}

static bool prefilter(const ss_image *source, EnvironmentConfig *config, Bake *bake,
                      BakedEnvironment *baked, Error *error)
{
    EnvironmentContext context = {&bake->options.compute, &bake->arena, &bake->notes,
                                  .with_skybox = setting_get(config->setting, "skybox") != NULL};
    Arena scratch = {0};
    Image picture;
    bool ok = (source->pixels ? copy_pixels(source, bake, &scratch, &picture, error)
                              : read_file(&config->source, bake, &scratch, &picture, error)) &&
              environment_filter(config, &picture, &context, baked, error);
    arena_free(&scratch);
    return ok && environment_check_limit(config, &baked->environment, error);
}

// One map for each of the texture's levels, laid out as in a file.
static bool publish(const Projection *projection, const Texture *faces, const LevelSummary *levels,
                    Arena *arena, ss_map *maps, Error *error)
{
    Texture pictures;
    if (!map_lay_out(projection, faces, arena, &pictures, error)) {
        return false;
    }
    for (int level = 0; level < pictures.level_count; level++) {
        maps[level] = (ss_map){levels[level].roughness, .face_count = pictures.face_count};
        for (int face = 0; face < pictures.face_count; face++) {
            const Image *image = &pictures.images[level][face];
            maps[level].faces[face] =
                (ss_image){image->width, image->height, image->channels, image->pixels};
        }
    }
    return true;
}

static bool create_environment(Bake *bake, const void *argument, void *opaque, Error *error)
{
    const ss_environment_settings *settings = argument;
    EnvironmentConfig config;
    BakedEnvironment filtered = {0};
    if (!read_settings(settings, bake, &config, error) ||
        !prefilter(&settings->source, &config, bake, &filtered, error)) {
        return false;
    }
    if (config.spread) {
        notes_add(&bake->notes,
                  "\"spread\" has no effect, since floats in memory hold all the light; "
                  "remove it, or use ss_bake for a file");
    }
    const Environment *baked = &filtered.environment;
    EnvironmentResult *result = opaque;
    ss_environment *environment = &result->environment;
    environment->level_count = baked->specular.level_count;
    environment->levels = result->levels;
    environment->max_error = baked->worst_error.max;
    memcpy(environment->sh, baked->harmonics.irradiance, sizeof environment->sh);

    const Projection *projection = baked->settings.projection;
    Arena *arena = &bake->arena;
    return publish(projection, &baked->specular, baked->levels, arena, result->levels, error) &&
           publish(projection, &baked->irradiance, &baked->irradiance_level, arena,
                   &environment->irradiance, error) &&
           publish(projection, &baked->skybox, &baked->skybox_level, arena, &environment->skybox,
                   error);
}

ss_status ss_environment_create(const ss_environment_settings *settings, const ss_options *options,
                                ss_environment **environment, ss_error *error)
{
    ss_status status;
    Request request = {create_environment, settings, sizeof(EnvironmentResult),
                       .has_no_receiver = !environment};
    ss_environment *result = call_run(request, options, &status, error);
    if (environment) {
        *environment = result;
    }
    return status;
}

void ss_environment_free(ss_environment *environment)
{
    call_free_result(environment);
}
