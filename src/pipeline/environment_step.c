// One environment, and its files.
#include <math.h>

#include "config/recipe.h"
#include "emit/environment_code.h"
#include "os/path.h"
#include "pipeline/image_file.h"
#include "pipeline/steps.h"

static const char *const FACE_NAMES[CUBE_FACES] = {"px", "nx", "py", "ny", "pz", "nz"};

static bool is_file_per_face(const Output *output)
{
    return !output->language && !output->image.format->holds_cubemaps;
}

// sky.exr stands for sky_m0_px.exr, sky_m0_nx.exr and so on.
static bool add_faces(Bake *bake, const Output *output, int level_count, Parcel **first,
                      Error *error)
{
    int stem = (int)(path_extension(output->path) - output->path) - 1; // Its format came from it.
    bool ok = true;
    for (int i = 0; ok && i < level_count * CUBE_FACES; i++) {
        const char *path =
            arena_printf(&bake->arena, error, "%.*s_m%d_%s%s", stem, output->path, i / CUBE_FACES,
                         FACE_NAMES[i % CUBE_FACES], output->path + stem);
        ok = path && bake_add_output(bake, output->setting, path, first, error);
    }
    return ok;
}

static bool add_cube_outputs(Bake *bake, const Outputs *outputs, int level_count, Parcel **first,
                             Error *error)
{
    bool ok = true;
    for (int i = 0; ok && i < outputs->count; i++) {
        const Output *output = &outputs->items[i];
        ok = is_file_per_face(output)
                 ? add_faces(bake, output, level_count, first, error)
                 : bake_add_output(bake, output->setting, output->path, first, error);
    }
    return ok;
}

static bool check_source(const char *path, Error *error)
{
    ImageInfo info;
    if (!image_file_probe(path, &info, error)) {
        return false;
    }
    if (info.face_count > 1) {
        return FAIL_INPUT(
            error,
            "%s: it is a cubemap already; name the panorama or the cross that it was made from",
            path);
    }
    return environment_check_shape(info.width, info.height, error) ||
           FAIL_WITHIN(error, "%s", path);
}

bool environment_plan(Bake *bake, int index, Error *error)
{
    const EnvironmentConfig *config = &bake->config.environments[index];
    BakedEnvironment *baked = &bake->environments[index];
    baked->source = bake_add_input(bake, config->source, error);
    if (!baked->source || !check_source(baked->source, error)) {
        return fail_item(config->setting, config->name, error);
    }
    return add_cube_outputs(bake, &config->outputs, config->settings.mips.level_count,
                            &baked->parcels, error) &&
           add_cube_outputs(bake, &config->irradiance_outputs, 1, &baked->parcels, error) &&
           bake_add_outputs(bake, &config->harmonics_outputs, &baked->parcels, error);
}

// Fills an environment's parcels, one after the other.
typedef struct {
    Bake *bake;
    const EnvironmentConfig *config;
    const Environment *environment;
    Parcel *next;
} Writer;

static Parcel *take_parcel(Writer *writer)
{
    Parcel *parcel = writer->next;
    writer->next = parcel->next;
    return parcel;
}

static bool write_cube(Writer *writer, const Output *output, const Texture *cube, Error *error)
{
    Buffer recipe = {0};
    recipe_write_environment(writer->config,
                             cube == &writer->environment->specular ? "specular" : "irradiance",
                             &recipe);
    EncodeOptions options = output->image;
    options.recipe = buffer_text(&recipe);
    options.channel_names[0] = "red";
    options.channel_names[1] = "green";
    options.channel_names[2] = "blue";

    EncodeStats clipped = {0};
    bool ok = buffer_check(&recipe, error);
    int file_count = is_file_per_face(output) ? cube->level_count * CUBE_FACES : 1;
    for (int i = 0; ok && i < file_count; i++) {
        Texture face = texture_of_image(cube->images[i / CUBE_FACES][i % CUBE_FACES]);
        Parcel *parcel = take_parcel(writer);
        ok = image_file_encode(is_file_per_face(output) ? &face : cube, &options,
                               &writer->bake->options.compute, parcel, &clipped, error);
        parcel->rounding_error = (double)NAN; // An absolute error says nothing of a radiance.
    }
    note_clipping(&clipped, output->path, &options,
                  "to keep them, use type f32 in an EXR, KTX2 or DDS file, or lower \"scale\" and "
                  "undo it in the shader",
                  &writer->bake->notes);
    buffer_free(&recipe);
    return ok;
}

static bool write_mip_mapping(Writer *writer, const Output *output, Error *error)
{
    Parcel *parcel = take_parcel(writer);
    return emit_mip_mapping(&writer->config->settings.mips, writer->config->name, output->language,
                            &parcel->contents, error) &&
           parcel_seal(parcel, error);
}

static bool write_outputs(Writer *writer, Error *error)
{
    const EnvironmentConfig *config = writer->config;
    const Environment *environment = writer->environment;
    bool ok = true;
    for (int i = 0; ok && i < config->outputs.count; i++) {
        const Output *output = &config->outputs.items[i];
        ok = output->language ? write_mip_mapping(writer, output, error)
                              : write_cube(writer, output, &environment->specular, error);
    }
    for (int i = 0; ok && i < config->irradiance_outputs.count; i++) {
        ok = write_cube(writer, &config->irradiance_outputs.items[i], &environment->irradiance,
                        error);
    }
    for (int i = 0; ok && i < config->harmonics_outputs.count; i++) {
        Parcel *parcel = take_parcel(writer);
        ok =
            emit_harmonics(&environment->harmonics, config->name,
                           config->harmonics_outputs.items[i].language, &parcel->contents, error) &&
            parcel_seal(parcel, error);
    }
    return ok;
}

// The source is the largest thing in memory, and is gone before any file is encoded.
static bool prefilter(Bake *bake, int index, Arena *arena, Error *error)
{
    BakedEnvironment *baked = &bake->environments[index];
    Arena source_arena = {0};
    Notes notes = {0};
    EnvironmentContext context = {&bake->options.compute, arena, &notes};
    DecodedImage source;
    bool ok = image_file_read(baked->source, (DecodeOptions){.as_rgb = true, .unorm_is_srgb = true},
                              &source_arena, &source, error) &&
              environment_bake(&bake->config.environments[index].settings, &source.image, &context,
                               &baked->environment, error);
    notes_take(&bake->notes, baked->source, &notes);
    arena_free(&source_arena);
    bake->environments_done += ok;
    return ok;
}

static bool check_limit(const EnvironmentConfig *config, const Environment *environment,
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
    Writer writer = {bake, config, &baked->environment, baked->parcels};
    Arena passing = {0};
    bool ok =
        prefilter(bake, index, bake->config.report_count > 0 ? &bake->arena : &passing, error) &&
        check_limit(config, &baked->environment, error) && write_outputs(&writer, error);
    arena_free(&passing);
    return ok || fail_item(config->setting, config->name, error);
}
