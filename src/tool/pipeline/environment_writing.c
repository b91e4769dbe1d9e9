// Fills an environment's files.
#include <math.h>
#include <string.h>

#include "formats/emit/dialect.h"
#include "formats/emit/environment_code.h"
#include "formats/emit/map_lookup.h"
#include "tool/config/recipe.h"
#include "tool/pipeline/environment_files.h"
#include "tool/pipeline/storage_notes.h"

typedef struct {
    Bake *bake;
    const EnvironmentConfig *config;
    const BakedEnvironment *baked;
    FileNotes notes;
} Writer;

static bool pack_file(const Output *output, const Lighting *lighting, Packing packing,
                      OutputFile *file, Error *error)
{
    Arena scratch = {0};
    EncodeStats stats = {0};
    EncodeStats *total = packing.stats;
    packing = (Packing){packing.options, packing.compute, &scratch, &file->contents, &stats};
    bool ok = (output->container ? output->container->write : pack_cube)(lighting, &packing, error);
    arena_free(&scratch);
    encode_stats_add(total, &stats);
    file->type = output->image.format ? encode_type(&output->image) : NULL;
    // Radiance is unbounded, so an absolute rounding error would mean nothing.
    file->rounding_error = (double)NAN;
    file->compression_error = stats.relative_error_sum / fmax((double)stats.compressed, 1);
    return ok ? output_file_finish(file, error) : FAIL_WITHIN(error, "%s", file->path);
}

static bool pack_files(const Output *output, const Lighting *lighting, Packing packing,
                       Error *error)
{
    if (!output->face_files) {
        return pack_file(output, lighting, packing, output->file, error);
    }
    int faces = lighting->cube->face_count;
    bool ok = true;
    for (int i = 0; ok && i < lighting->cube->level_count * faces; i++) {
        Texture face = texture_of_image(lighting->cube->images[i / faces][i % faces]);
        ok = pack_file(output, &(Lighting){.cube = &face}, packing, output->face_files[i], error);
    }
    return ok;
}

static float largest_value(const Output *output)
{
    return output->container && output->container->largest_value > 0
               ? output->container->largest_value
               : encode_largest_value(&output->image);
}

// Measures what the file's range keeps of the levels, or of an atlas's tiles. Both are the caller's
// copies, whose pixels are replaced if light is spread.
static bool fit_range(const Writer *writer, const Output *output, Texture *levels,
                      FilteredMap *tiles, StoredLight *stored, Arena *scratch, Error *error)
{
    *stored = (StoredLight){
        largest_value(output),
        writer->config->spread,
        &writer->bake->options.compute,
        .kept = arena_alloc(&writer->bake->arena, MAX_LEVELS + MAX_TILES, sizeof(double[3]), error),
    };
    bool ok = stored->kept && (is_atlas(output) ||
                               stored_light_add_levels(stored, writer->config->settings.projection,
                                                       levels, scratch, error));
    for (int i = 0; ok && is_atlas(output) && i < writer->baked->tile_count; i++) {
        tiles[i] = writer->baked->tiles[i];
        ok = stored_light_add(stored, &tiles[i], scratch, error);
    }
    int faces = pictures_in_level(writer->config);
    for (int i = 0; ok && i < (output->face_files ? stored->count * faces : 1); i++) {
        OutputFile *file = output->face_files ? output->face_files[i] : output->file;
        file->light_kept = &stored->kept[i / faces];
        file->light_kept_count = output->face_files ? 1 : stored->count;
    }
    return ok;
}

// Vulkan and Direct3D have sRGB formats of 8 bits only.
static bool labels_srgb(const Output *output)
{
    return output->image.encoding == encoding_of(ENCODING_SRGB) &&
           output->image.format->holds_cubemaps && encode_type(&output->image)->id == TYPE_U8;
}

// What is left for a shader to decode.
static EncodingId shaders_encoding(const Output *output)
{
    return output->image.encoding && !labels_srgb(output) ? output->image.encoding->id
                                                          : ENCODING_LINEAR;
}

static void note_encoding(Writer *writer, const Output *output, bool is_skybox)
{
    EncodingId encoding = shaders_encoding(output);
    if (encoding == ENCODING_SRGB && output->image.format->holds_cubemaps) {
        file_notes_add(&writer->notes, output->path,
                       "only type u8 can be labelled as sRGB; use it, or decode in the shader");
    } else if (encoding != ENCODING_LINEAR && writer->config->preset && !output->container &&
               !is_skybox) {
        file_notes_add(&writer->notes, output->path,
                       "nothing tells the preset's engine of the encoding %s; leave it out, unless "
                       "your own shader decodes it",
                       encoding_of(encoding)->entry.name);
    }
}

// All pixels of an environment pass through here on their way to a file.
static bool write_lighting(Writer *writer, const Output *output, const Texture *cube,
                           const char *contents, Error *error)
{
    const BakedEnvironment *baked = writer->baked;
    Arena scratch = {0};
    Texture levels = *cube, pictures;
    FilteredMap tiles[MAX_TILES];
    Lighting lighting = {writer->config->name, &pictures, tiles, baked->tile_count,
                         &baked->environment.harmonics};
    Buffer recipe = {0};
    recipe_write_environment(writer->config, output, is_atlas(output) ? "atlas" : contents,
                             &recipe);
    EncodeOptions options = output->image;
    options.recipe = buffer_text(&recipe);
    options.primaries = writer->config->source.kept;
    options.solid_angle = picture_solid_angle;
    options.projection = writer->config->settings.projection;
    options.labels_srgb = labels_srgb(output);
    note_encoding(writer, output, cube == &baked->environment.skybox);
    memcpy(options.channel_names, COLOR_NAMES, sizeof COLOR_NAMES);

    StoredLight stored = {0};
    EncodeStats stats = {0};
    Packing packing = {&options, &writer->bake->options.compute, .stats = &stats};
    bool ok =
        buffer_check(&recipe, error) &&
        fit_range(writer, output, &levels, tiles, &stored, &scratch, error) &&
        map_lay_out(writer->config->settings.projection, &levels, &scratch, &pictures, error) &&
        pack_files(output, &lighting, packing, error);
    if (ok && !output->container && encode_type(&options)->is_unorm) {
        ok = stored_light_round(&stored, writer->config->settings.projection, &levels, &options,
                                &stats, error);
    }
    if (ok) {
        note_storage(&writer->notes, output, pictures.images[0], &stats, &stored);
    }
    buffer_free(&recipe);
    arena_free(&scratch);
    return ok;
}

// A flat map's lookup reads the first of its images.
static EncodingId choose_lookup_encoding(Writer *writer, const Output *shader)
{
    const Outputs *outputs = &writer->config->outputs;
    bool has_lookup = map_has_lookup(writer->config->settings.projection) &&
                      shader->language->dialect && shader->language->dialect->is_shader;
    const Output *first = NULL;
    for (int i = 0; has_lookup && i < outputs->count; i++) {
        const Output *image = &outputs->items[i];
        first = first || !image->image.format ? first : image;
        if (image->image.format && shaders_encoding(image) != shaders_encoding(first)) {
            file_notes_add(&writer->notes, shader->path,
                           "it reads %s, and would misread %s, whose encoding differs; list "
                           "first the image that it is for",
                           first->path, image->path);
        }
    }
    return first ? shaders_encoding(first) : ENCODING_LINEAR;
}

// The mip function, or an engine's loader.
static bool write_code(Writer *writer, const Output *output, Error *error)
{
    const EnvironmentConfig *config = writer->config;
    Buffer *text = &output->file->contents;
    bool ok = output->container
                  ? output->container->write(&(Lighting){.name = config->name},
                                             &(Packing){.file = text}, error)
                  : emit_mip_mapping(&config->settings, choose_lookup_encoding(writer, output),
                                     config->name, output->language, text, error);
    return ok && output_file_finish(output->file, error);
}

// `contents` names the map in the files' recipes.
static bool write_outputs(Writer *writer, const Outputs *outputs, const Texture *cube,
                          const char *contents, Error *error)
{
    bool ok = true;
    for (int i = 0; ok && i < outputs->count; i++) {
        const Output *output = &outputs->items[i];
        ok = output->image.format ? write_lighting(writer, output, cube, contents, error)
                                  : write_code(writer, output, error);
    }
    return ok;
}

bool environment_files_write(Bake *bake, const EnvironmentConfig *config,
                             const BakedEnvironment *baked, Error *error)
{
    const Environment *environment = &baked->environment;
    Writer writer = {bake, config, .baked = baked};
    bool ok =
        write_outputs(&writer, &config->outputs, &environment->specular, "specular", error) &&
        write_outputs(&writer, &config->irradiance_outputs, &environment->irradiance, "irradiance",
                      error) &&
        write_outputs(&writer, &config->skybox_outputs, &environment->skybox, "skybox", error);
    for (int i = 0; ok && i < config->harmonics_outputs.count; i++) {
        const Output *output = &config->harmonics_outputs.items[i];
        ok = emit_harmonics(&environment->harmonics, config->name, output->language,
                            &output->file->contents, error) &&
             output_file_finish(output->file, error);
    }
    file_notes_merge(&writer.notes, &bake->notes);
    return ok;
}
