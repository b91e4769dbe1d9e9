// Declares an environment's files, and warns of what the config alone shows about them.
#include "tool/pipeline/environment_files.h"

#include "support/os/path.h"
#include "tool/pipeline/file_notes.h"

static const char *const FACE_SUFFIXES[CUBE_FACES] = {"_px", "_nx", "_py", "_ny", "_pz", "_nz"};

// How many pictures an output has.
typedef struct {
    int levels, faces;
} PictureCount;

// The output sky.exr becomes the files sky_m0_px.exr, sky_m0_nx.exr and so on; or, for a flat map,
// sky_m0.exr and so on.
static bool add_pictures(Bake *bake, Output *output, PictureCount count, Error *error)
{
    // An image's path has an extension, which chose its format.
    int stem = (int)(path_extension(output->path) - output->path) - 1;
    output->face_files = arena_alloc(&bake->arena, (size_t)count.levels * (size_t)count.faces,
                                     sizeof(OutputFile *), error);
    bool ok = output->face_files != NULL;
    for (int i = 0; ok && i < count.levels * count.faces; i++) {
        const char *path =
            arena_printf(&bake->arena, error, "%.*s_m%d%s%s", stem, output->path, i / count.faces,
                         count.faces > 1 ? FACE_SUFFIXES[i % CUBE_FACES] : "", output->path + stem);
        ok = path && bake_add_output(bake, output->setting, path, &output->face_files[i], error);
    }
    return ok;
}

static bool add_map_outputs(Bake *bake, Outputs *outputs, PictureCount count, Error *error)
{
    bool ok = true;
    for (int i = 0; ok && i < outputs->count; i++) {
        Output *output = &outputs->items[i];
        bool is_file_per_picture = !output->language && !output->container &&
                                   !output->image.format->holds_cubemaps &&
                                   count.levels * count.faces > 1;
        ok = is_file_per_picture
                 ? add_pictures(bake, output, count, error)
                 : bake_add_output(bake, output->setting, output->path, &output->file, error);
    }
    return ok;
}

bool has_cube_output(const Outputs *outputs)
{
    for (int i = 0; i < outputs->count; i++) {
        if (outputs->items[i].image.format && !is_atlas(&outputs->items[i])) {
            return true;
        }
    }
    return false;
}

static void note_misread_level(const EnvironmentConfig *config, Notes *notes)
{
    double read_at = 0;
    int level = preset_misread_level(config->preset, &config->settings, &read_at);
    if (level >= 0) {
        notes_add(notes,
                  "%s: level %d holds roughness %.3g, but preset %s's engine reads it as %.3g; "
                  "leave out mip_mapping and full_chain, unless your shader picks the level",
                  config->name, level, mip_roughness(&config->settings.mips, level),
                  config->preset->entry.name, read_at);
    }
}

static void note_unlabelled(const Outputs *outputs, bool code_has_colors, const Primaries *kept,
                            FileNotes *notes)
{
    for (const Output *output = outputs->items; kept && output < outputs->items + outputs->count;
         output++) {
        EncodeOptions options = output->image;
        options.primaries = kept;
        if (!options.format ? code_has_colors
                            : output->container || !encode_labels_primaries(&options)) {
            file_notes_add(notes, output->path,
                           "the colours keep the source's primaries, %s, which %s; tell your "
                           "renderer, or remove \"keep_primaries\"",
                           primaries_in_words(kept),
                           output->container ? "the engine will not learn from such a file"
                                             : "such a file cannot state");
        }
    }
}

// A report and --json have figures for the irradiance and the harmonics. An engine's file may hold
// the harmonics.
static void note_idle_keys(Bake *bake, const EnvironmentConfig *config)
{
    bool has_figures = bake->config.report_count > 0 || bake->options.for_json;
    bool has_container = false;
    for (int i = 0; i < config->outputs.count; i++) {
        has_container |= config->outputs.items[i].container != NULL;
    }
    const struct {
        const char *section, *key;
        bool is_used;
    } keys[] = {
        {"skybox", "size", config->skybox_outputs.count > 0},
        {"irradiance", "size", config->irradiance_outputs.count > 0 || has_figures},
        {"sh", "window", config->harmonics_outputs.count > 0 || has_figures || has_container},
    };
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (!keys[i].is_used &&
            setting_get(setting_get(config->setting, keys[i].section), keys[i].key)) {
            notes_add(&bake->notes, "%s: \"%s\" has a %s but no output, so none is made; name one",
                      config->name, keys[i].section, keys[i].key);
        }
    }
}

// An atlas has levels of its own, so what concerns the cube's has no effect on it.
static void note_idle_levels(const EnvironmentConfig *config, Notes *notes)
{
    if (setting_get(config->setting, "full_chain")) {
        notes_add(notes, "%s: \"full_chain\" has no effect on an atlas; remove it", config->name);
    }
    for (int i = 0; i < config->outputs.count; i++) {
        if (config->outputs.items[i].language) {
            notes_add(notes,
                      "%s: its levels are a cubemap's, and not the atlas's, which the engine reads "
                      "by itself; remove it",
                      config->outputs.items[i].path);
        }
    }
}

bool environment_files_plan(Bake *bake, EnvironmentConfig *config, BakedEnvironment *baked,
                            Error *error)
{
    for (int i = 0; i < config->outputs.count; i++) {
        const Output *output = &config->outputs.items[i];
        if (is_atlas(output)) { // A preset has one kind at most.
            baked->tile_count = output->container->list_tiles(config->settings.size, baked->tiles);
        }
    }
    if (config->preset && has_cube_output(&config->outputs)) {
        note_misread_level(config, &bake->notes);
    } else if (baked->tile_count > 0) {
        note_idle_levels(config, &bake->notes);
    }
    note_idle_keys(bake, config);
    FileNotes unlabelled = {0};
    note_unlabelled(&config->outputs, false, config->source.kept, &unlabelled);
    note_unlabelled(&config->irradiance_outputs, false, config->source.kept, &unlabelled);
    note_unlabelled(&config->harmonics_outputs, true, config->source.kept, &unlabelled);
    note_unlabelled(&config->skybox_outputs, false, config->source.kept, &unlabelled);
    file_notes_merge(&unlabelled, &bake->notes);
    int faces = pictures_in_level(config);
    return add_map_outputs(bake, &config->outputs,
                           (PictureCount){config->settings.mips.level_count, faces}, error) &&
           add_map_outputs(bake, &config->irradiance_outputs, (PictureCount){1, faces}, error) &&
           add_map_outputs(bake, &config->skybox_outputs, (PictureCount){1, faces}, error) &&
           bake_add_outputs(bake, &config->harmonics_outputs, error);
}
