#include "cli/summary.h"
#include "emit/fit_json.h"

static void write_lut(const LutConfig *lut, const ProbeResult *probe, JsonWriter *json)
{
    json_begin_object(json, NULL);
    json_string(json, "name", lut->name);
    layout_write_json(&lut->layout, json);
    method_write_json(&lut->method, json);
    json_number(json, "probes", probe->probe_count);
    json_number(json, "max_error", probe->max_error);
    json_begin_object(json, "max_error_at");
    json_string(json, "channel", probe->channel->entry.name);
    json_number(json, "n_dot_v", probe->where.n_dot_v);
    json_number(json, "roughness", probe->where.roughness);
    json_end_object(json);
    json_end_object(json);
}

static void write_probe_error(const ProbeError *error, JsonWriter *json)
{
    json_number(json, "probes", error->probe_count);
    if (error->probe_count > 0) {
        json_number(json, "rms", error->rms);
        json_number(json, "max", error->max);
    }
}

static void write_level(const char *key, const LevelSummary *level, JsonWriter *json)
{
    json_begin_object(json, key);
    json_number(json, "size", level->size);
    json_number(json, "roughness", level->roughness);
    json_number(json, "energy", level->energy);
    write_probe_error(&level->error, json);
    json_end_object(json);
}

static void write_environment(const char *name, const Environment *environment, JsonWriter *json)
{
    json_begin_object(json, NULL);
    json_string(json, "name", name);
    json_string(json, "projection", environment->projection);
    json_number(json, "source_energy", environment->source_energy);
    write_probe_error(&environment->worst_error, json);
    json_begin_array(json, "levels");
    for (int i = 0; i < environment->settings.mips.level_count; i++) {
        write_level(NULL, &environment->levels[i], json);
    }
    json_end_array(json);
    write_level("irradiance", &environment->irradiance_level, json);
    json_end_object(json);
}

void summary_write_json(const Bake *bake, JsonWriter *json)
{
    const Config *config = &bake->config;
    json_begin_array(json, "luts");
    for (int i = 0; i < bake->luts_done; i++) {
        write_lut(&config->luts[i], &bake->luts[i].probe, json);
    }
    json_end_array(json);

    json_begin_array(json, "fits");
    for (int i = 0; i < bake->fits_done; i++) {
        json_begin_object(json, NULL);
        json_string(json, "name", config->fits[i].name);
        fit_write_json(&bake->fits[i].fit, json);
        json_end_object(json);
    }
    json_end_array(json);

    json_begin_array(json, "environments");
    for (int i = 0; i < bake->environments_done; i++) {
        write_environment(config->environments[i].name, &bake->environments[i].environment, json);
    }
    json_end_array(json);

    json_begin_array(json, "comparisons");
    for (int i = 0; i < bake->comparisons_done; i++) {
        json_begin_object(json, NULL);
        comparison_write_json(&bake->comparisons[i], json);
        json_end_object(json);
    }
    json_end_array(json);

    if (bake->convergence) {
        json_begin_object(json, "convergence");
        convergence_write_json(bake->convergence, json);
        json_end_object(json);
    }
}

void summary_write_files_json(const Bake *bake, JsonWriter *json)
{
    json_begin_array(json, "outputs");
    for (const Parcel *parcel = bake->delivery.first; parcel; parcel = parcel->next) {
        if (parcel->is_input) {
            continue;
        }
        json_begin_object(json, NULL);
        json_string(json, "file", parcel->path);
        json_string(json, "status", parcel_outcome(bake, parcel));
        if (parcel->type) {
            json_string(json, "type", parcel->type->entry.name);
            json_number(json, "rounding_error", parcel->rounding_error);
        }
        if (parcel->first_row) {
            json_string(json, "first_row", parcel->first_row);
        }
        json_end_object(json);
    }
    json_end_array(json);
}
