#include "report/page_data.h"

#include "emit/fit_code.h"
#include "report/environment_pictures.h"
#include "report/error_scale.h"
#include "report/packing.h"

static const SphereMaterial MATERIALS[] = {
    {"White metal", .f0 = 1},
    {"Grey dielectric", .f0 = DIELECTRIC_F0, .albedo = 0.18},
};

static bool write_code(const char *name, const Fit *fit, JsonWriter *json, Error *error)
{
    bool ok = true;
    json_begin_array(json, "code");
    for (size_t id = LANGUAGE_C; ok && id <= LANGUAGE_METAL; id++) {
        const Language *language = catalog_row(&LANGUAGES, id);
        Buffer text = {0};
        ok = emit_fit(fit, name, language, &text, error);
        json_begin_object(json, NULL);
        json_string(json, "language", language->entry.name);
        pack_text(json, "text", &text);
        json_end_object(json);
    }
    json_end_array(json);
    return ok;
}

static void write_sheets(const Sketch *sketch, const Sheets *sheets, ChannelSet channels,
                         JsonWriter *json)
{
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        if (channel_set_has(channels, id)) {
            pack_plane(json, channel_get(id)->entry.name, sheets->planes[id],
                       sketch->columns * sketch->rows);
        }
    }
}

static void write_sketch(const Comparison *comparison, JsonWriter *json)
{
    const Sketch *sketch = &comparison->sketch;
    json_begin_object(json, "sketch");
    json_numbers(json, "n_dot_v", sketch->n_dot_v, sketch->columns);
    json_numbers(json, "roughness", sketch->roughness, sketch->rows);
    json_begin_object(json, "values");
    write_sheets(sketch, &sketch->values, comparison->channels, json);
    json_end_object(json);
    json_end_object(json);
}

// What the page needs of a candidate, beyond what --json says.
static bool write_extras(const Comparison *comparison, const Score *score, JsonWriter *json,
                         Error *error)
{
    ErrorScale scale = error_scale_for(comparison);
    bool has_maps = error_scale_shows(&scale, comparison, score);
    json_begin_object(json, NULL);
    json_bool(json, "has_maps", has_maps);
    json_begin_object(json, "errors");
    write_sheets(&comparison->sketch, &score->errors, has_maps ? score->channels : 0, json);
    json_end_object(json);

    Buffer scope = {0};
    score_describe_scope(comparison, score, &scope);
    pack_text(json, "scope", &scope);

    const Candidate *candidate = &score->candidate;
    bool is_fit = candidate->kind == CANDIDATE_FIT;
    if (is_fit && candidate->fit->model->ceiling > 0) {
        json_number(json, "ceiling", candidate->fit->model->ceiling);
    }
    bool ok = !is_fit || write_code(candidate->name, candidate->fit, json, error);
    json_end_object(json);
    return ok;
}

static bool write_comparison(const Comparison *comparison, JsonWriter *json, Error *error)
{
    json_begin_object(json, NULL);
    comparison_write_json(comparison, json);
    Buffer description = {0};
    convention_describe(&comparison->layout.convention, &description);
    pack_text(json, "description", &description);
    ErrorScale scale = error_scale_for(comparison);
    json_numbers(json, "steps", scale.steps, SCALE_STEPS);
    write_sketch(comparison, json);

    bool ok = true;
    json_begin_array(json, "extras");
    for (int i = 0; ok && i < comparison->score_count; i++) {
        ok = write_extras(comparison, &comparison->scores[i], json, error);
    }
    json_end_array(json);
    json_end_object(json);
    return ok;
}

static void write_trace(const Fit *fit, JsonWriter *json)
{
    const FitTrace *trace = &fit->trace;
    const Graph *graph = &fit->graph;
    json_string(json, "input", graph_input_name(graph, 0));
    json_numbers(json, "inputs", trace->inputs, trace->count);
    json_numbers(json, "target", trace->target, trace->count * graph->output_count);
    json_numbers(json, "fitted", trace->fitted, trace->count * graph->output_count);
    json_begin_array(json, "outputs");
    for (int i = 0; i < graph->output_count; i++) {
        json_string(json, NULL, graph->outputs[i].name);
    }
    json_end_array(json);
}

static bool write_fit(const ReportFit *named, JsonWriter *json, Error *error)
{
    const Fit *fit = named->fit;
    json_begin_object(json, NULL);
    json_string(json, "name", named->name);
    json_string(json, "description", fit->description);
    json_number(json, "cost", fit->cost);
    json_bool(json, "is_relative", fit->errors.is_relative);
    json_number(json, "rms", fit->errors.rms);
    json_number(json, "max", fit->errors.max.size);
    json_number(json, "half_max", fit->errors.half_max);
    write_trace(fit, json);
    bool ok = write_code(named->name, fit, json, error);
    json_end_object(json);
    return ok;
}

// The level after the last is the irradiance.
static bool write_level(const Studio *studio, int level, Arena *arena, JsonWriter *json,
                        Error *error)
{
    const Environment *environment = studio->environment;
    bool is_specular = level < environment->specular.level_count;
    const LevelSummary *summary =
        is_specular ? &environment->levels[level] : &environment->irradiance_level;
    const Image *faces =
        is_specular ? environment->specular.images[level] : environment->irradiance.images[0];
    json_begin_object(json, NULL);
    json_bool(json, "is_specular", is_specular);
    json_number(json, "size", summary->size);
    json_number(json, "roughness", summary->roughness);
    json_number(json, "energy", summary->energy);
    if (summary->error.probe_count > 0) {
        json_number(json, "rms", summary->error.rms);
        json_number(json, "max", summary->error.max);
    }
    Canvas canvas;
    bool ok = studio_unwrap(studio, faces, arena, &canvas, error) &&
              pack_picture(json, "picture", &canvas, error);
    json_end_object(json);
    return ok;
}

static bool write_spheres(const Studio *studio, const SphereMaterial *material, Arena *arena,
                          JsonWriter *json, Error *error)
{
    json_begin_object(json, NULL);
    json_string(json, "name", material->name);
    Canvas canvas;
    bool ok = studio_spheres(studio, material, arena, &canvas, error) &&
              pack_picture(json, "picture", &canvas, error);
    json_end_object(json);
    return ok;
}

static bool write_environment(const ReportEnvironment *named, const Compute *compute,
                              JsonWriter *json, Error *error)
{
    const Environment *environment = named->environment;
    json_begin_object(json, NULL);
    json_string(json, "name", named->name);
    json_string(json, "projection", environment->projection);
    json_number(json, "width", environment->source_width);
    json_number(json, "height", environment->source_height);
    json_number(json, "sphere_count", SPHERE_COUNT);

    Arena scratch = {0};
    Studio studio;
    bool ok = studio_prepare(environment, compute, &scratch, &studio, error);
    json_begin_array(json, "levels");
    for (int level = 0; ok && level <= environment->specular.level_count; level++) {
        ok = write_level(&studio, level, &scratch, json, error);
    }
    json_end_array(json);
    json_begin_array(json, "spheres");
    for (size_t i = 0; ok && i < COUNT_OF(MATERIALS); i++) {
        ok = write_spheres(&studio, &MATERIALS[i], &scratch, json, error);
    }
    json_end_array(json);
    json_end_object(json);
    arena_free(&scratch);
    return ok;
}

static void write_band_colors(JsonWriter *json)
{
    json_begin_array(json, "band_colors");
    for (int i = 0; i < SCALE_BANDS; i++) {
        Color color = BAND_COLORS[i];
        json_numbers(json, NULL, (double[]){color.red, color.green, color.blue}, 3);
    }
    json_end_array(json);
}

bool page_write_data(const Report *report, const Compute *compute, Buffer *out, Error *error)
{
    JsonWriter json = {.out = out, .one_line = true};
    bool ok = true;
    json_begin_object(&json, NULL);
    write_band_colors(&json);

    json_begin_array(&json, "comparisons");
    for (int i = 0; ok && i < report->comparison_count; i++) {
        ok = write_comparison(&report->comparisons[i], &json, error);
    }
    json_end_array(&json);

    json_begin_array(&json, "fits");
    for (int i = 0; ok && i < report->fit_count; i++) {
        ok = write_fit(&report->fits[i], &json, error);
    }
    json_end_array(&json);

    if (report->convergence) {
        json_begin_object(&json, "convergence");
        convergence_write_json(report->convergence, &json);
        json_end_object(&json);
    }

    json_begin_array(&json, "environments");
    for (int i = 0; ok && i < report->environment_count; i++) {
        ok = write_environment(&report->environments[i], compute, &json, error);
    }
    json_end_array(&json);
    json_end_object(&json);
    return ok;
}
