#include <stdio.h>

#include "tool/cli/summary.h"
#include "tool/pipeline/environment_source.h"

static void write_level_text(const char *label, const LevelSummary *level, Buffer *out)
{
    buffer_printf(out, "  %-10s %5d %10.3f %8.2f%%", label, level->size, level->roughness,
                  100 * level->energy);
    if (level->error.probe_count > 0) {
        buffer_printf(out, " %9.3f%% %9.3f%%", 100 * level->error.rms, 100 * level->error.max);
    }
    buffer_print(out, "\n");
}

void environment_summary_text(const EnvironmentConfig *config, const BakedEnvironment *baked,
                              Buffer *out)
{
    const Environment *environment = &baked->environment;
    buffer_printf(out, "environment %s: from %d x %d, %s", config->name, environment->source_width,
                  environment->source_height, environment->projection);
    buffer_print(out, source_has_gain_map(baked->source) ? ", with its gain map" : "");
    int probes = environment->worst_error.probe_count;
    if (probes > 0) {
        buffer_printf(out, "; %d probes against brute force", probes);
    }
    buffer_print(out, "\n");
    if (config->clamp > 0) {
        buffer_printf(out,
                      "  clamp %g removed %.1f%% of the source's red, %.1f%% of its green and "
                      "%.1f%% of its blue\n",
                      config->clamp, 100 * baked->clamp_removed[0], 100 * baked->clamp_removed[1],
                      100 * baked->clamp_removed[2]);
    }
    if (environment->specular.level_count + environment->irradiance.level_count +
            environment->skybox.level_count + baked->tile_count >
        0) {
        buffer_print(out, "  level       size  roughness    energy  rms error  max error\n");
    }
    for (int i = 0; i < environment->specular.level_count; i++) {
        char label[16];
        snprintf(label, sizeof label, "%d", i);
        write_level_text(label, &environment->levels[i], out);
    }
    for (int i = 0; i < baked->tile_count; i++) {
        write_level_text("atlas tile", &baked->tiles[i].summary, out);
    }
    if (environment->irradiance.level_count > 0) {
        write_level_text("irradiance", &environment->irradiance_level, out);
    }
    if (environment->skybox.level_count > 0) {
        write_level_text("skybox", &environment->skybox_level, out);
    }
}

static void write_probe_error_json(const ProbeError *error, JsonWriter *json)
{
    json_number(json, "probes", error->probe_count);
    if (error->probe_count > 0) {
        json_number(json, "rms", error->rms);
        json_number(json, "max", error->max);
    }
}

static void write_level_json(const char *key, const LevelSummary *level, JsonWriter *json)
{
    json_begin_object(json, key);
    json_number(json, "size", level->size);
    json_number(json, "roughness", level->roughness);
    json_number(json, "energy", level->energy);
    write_probe_error_json(&level->error, json);
    json_end_object(json);
}

static void write_source_json(const EnvironmentSource *source, JsonWriter *json)
{
    json_string(json, "projection", source->layout); // Release 1.0.0's name for it.
    json_begin_object(json, "source");
    json_string(json, "layout", source->layout);
    json_number(json, "width", source->infos[0].width);
    json_number(json, "height", source->infos[0].height);
    json_bool(json, "gain_map", source_has_gain_map(source));
    json_end_object(json);
}

void environment_summary_json(const EnvironmentConfig *config, const BakedEnvironment *baked,
                              JsonWriter *json)
{
    const Environment *environment = &baked->environment;
    json_begin_object(json, NULL);
    json_string(json, "name", config->name);
    write_source_json(baked->source, json);
    json_string(json, "output_projection", config->projection_name);
    primaries_write(config->source.kept ? config->source.kept : REC709, json);
    json_number(json, "source_energy", environment->source_energy);
    if (config->clamp > 0) {
        json_rgb(json, "clamp_removed", baked->clamp_removed);
    }
    write_probe_error_json(&environment->worst_error, json);
    json_begin_array(json, "levels");
    for (int i = 0; i < environment->specular.level_count; i++) {
        write_level_json(NULL, &environment->levels[i], json);
    }
    json_end_array(json);
    if (baked->tile_count > 0) {
        json_begin_array(json, "atlas_tiles");
        for (int i = 0; i < baked->tile_count; i++) {
            write_level_json(NULL, &baked->tiles[i].summary, json);
        }
        json_end_array(json);
    }
    write_level_json("irradiance", &environment->irradiance_level, json);
    if (environment->skybox.level_count > 0) {
        write_level_json("skybox", &environment->skybox_level, json);
    }
    json_end_object(json);
}
