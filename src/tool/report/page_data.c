#include "tool/report/page_data.h"

#include "formats/emit/fit_code.h"
#include "formats/emit/fit_json.h"
#include "tool/compare/lobes.h"
#include "tool/report/environment_pictures.h"
#include "tool/report/error_scale.h"
#include "tool/report/packing.h"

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

static void write_planes(const Preview *preview, const ChannelPlanes *source, ChannelSet channels,
                         JsonWriter *json)
{
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        if (channel_set_has(channels, id)) {
            pack_plane(json, channel_get(id)->entry.name, source->planes[id],
                       preview->columns * preview->rows);
        }
    }
}

static void write_preview(const Preview *preview, ChannelSet channels, JsonWriter *json)
{
    json_begin_object(json, "preview");
    json_numbers(json, "n_dot_v", preview->n_dot_v, preview->columns);
    json_numbers(json, "roughness", preview->roughness, preview->rows);
    json_number(json, "ior", preview->ior);
    json_begin_object(json, "values");
    write_planes(preview, &preview->values, channels, json);
    json_end_object(json);
    json_end_object(json);
}

// Writes what the page needs about a score in addition to the members of --json.
static bool write_extras(const Comparison *comparison, const ScoreSet *set, const Score *score,
                         JsonWriter *json, Error *error)
{
    json_begin_object(json, NULL);
    json_bool(json, "has_maps", score_has_maps(score));
    json_begin_object(json, "errors");
    write_planes(&set->preview, &score->errors, score_has_maps(score) ? score->channels : 0, json);
    json_end_object(json);

    Buffer scope = {0};
    score_describe_scope(comparison, score, &scope);
    if (score->candidate.fit && score->candidate.fit->objective) { // Its code has the coefficients.
        buffer_print(&scope, scope.size > 0 ? ", refitted" : "refitted");
    }
    if (score->not_finite > 0) {
        buffer_printf(&scope, "%swithout %zu points that are NaN or infinite",
                      scope.size > 0 ? ", " : "", score->not_finite);
    }
    pack_text(json, "scope", &scope);

    const Fit *fit = score == score->sampled ? score->candidate.fit : NULL;
    if (fit && fit->model->ceiling > 0) {
        json_number(json, "ceiling", fit->model->ceiling);
    }
    bool ok = !fit || write_code(score->candidate.name, fit, json, error);
    json_end_object(json);
    return ok;
}

static bool write_set(const Comparison *comparison, const ScoreSet *set, const char *key,
                      JsonWriter *json, Error *error)
{
    json_begin_object(json, key);
    Buffer description = {0};
    comparison_describe_set(comparison, set, &description);
    pack_text(json, "description", &description);
    ErrorScale scale = error_scale_for(set);
    json_numbers(json, "steps", scale.steps, SCALE_STEPS);
    write_preview(&set->preview, comparison->channels, json);

    bool ok = true;
    json_begin_array(json, "extras");
    for (int i = 0; ok && i < set->count; i++) {
        ok = write_extras(comparison, set, &set->scores[i], json, error);
    }
    json_end_array(json);
    json_end_object(json);
    return ok;
}

// Each table's map of distances, in the order of the table and its candidates.
static void write_lobe_maps(const ScoreSet *set, JsonWriter *json)
{
    ErrorScale scale = error_scale_for(set);
    json_numbers(json, "steps", scale.steps, SCALE_STEPS);
    write_preview(&set->preview, 0, json);
    json_begin_array(json, "lobe_maps");
    for (int i = 0; i < set->count; i++) {
        pack_plane(json, NULL, set->scores[i].errors.planes[LOBE_MAP_CHANNEL],
                   set->preview.columns * set->preview.rows);
    }
    json_end_array(json);
}

static bool write_comparison(const Comparison *comparison, JsonWriter *json, Error *error)
{
    json_begin_object(json, NULL);
    comparison_write_json(comparison, json);
    Buffer description = {0};
    comparison_describe_table(comparison, &description);
    pack_text(json, "description", &description);
    if (comparison->is_of_lobes) {
        write_lobe_maps(&comparison->sampled, json);
        json_end_object(json);
        return true;
    }
    json_begin_array(json, "unbounded");
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        if (channel_is_unbounded(channel_get(id))) {
            json_string(json, NULL, channel_get(id)->entry.name);
        }
    }
    json_end_array(json);
    bool ok = write_set(comparison, &comparison->sampled, "against_truth", json, error) &&
              write_set(comparison, &comparison->against_table, "against_table", json, error);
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

static void write_front(const char *name, const Fit *fit, JsonWriter *json)
{
    if (fit->front) {
        json_begin_object(json, NULL);
        json_string(json, "name", name);
        json_string(json, "description", fit->description);
        json_string(json, "measured_on", fit->errors.measured_on);
        json_string(json, "objective", fit->objective->entry.name);
        json_bool(json, "is_relative", fit->errors.is_relative);
        fit_write_front_json(fit, json);
        json_end_object(json);
    }
}

// One item for each fit in the report whose formula was searched for.
static void write_fronts(const Report *report, JsonWriter *json)
{
    json_begin_array(json, "fronts");
    for (int i = 0; i < report->comparison_count; i++) {
        const Comparison *comparison = &report->comparisons[i];
        for (int j = 0; j < comparison->against_table.count; j++) {
            const Candidate *candidate = &comparison->against_table.scores[j].candidate;
            if (candidate->kind == CANDIDATE_FIT) {
                write_front(candidate->name, candidate->fit, json);
            }
        }
    }
    for (int i = 0; i < report->fit_count; i++) {
        write_front(report->fits[i].name, report->fits[i].fit, json);
    }
    json_end_array(json);
}

// The index after the last specular level selects the irradiance map.
static bool write_level(const Scene *scene, int level, Arena *arena, JsonWriter *json, Error *error)
{
    const Environment *environment = scene->environment;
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
    bool ok = scene_draw_equirect(scene, faces, arena, &canvas, error) &&
              pack_picture(json, "picture", &canvas, error);
    json_end_object(json);
    return ok;
}

static bool write_spheres(const Scene *scene, const SphereMaterial *material, Arena *arena,
                          JsonWriter *json, Error *error)
{
    json_begin_object(json, NULL);
    json_string(json, "name", material->name);
    Canvas canvas;
    bool ok = scene_draw_spheres(scene, material, arena, &canvas, error) &&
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
    Scene scene;
    bool ok = scene_prepare(environment, compute, &scratch, &scene, error);
    json_begin_array(json, "levels");
    for (int level = 0; ok && level <= environment->specular.level_count; level++) {
        ok = write_level(&scene, level, &scratch, json, error);
    }
    json_end_array(json);
    json_begin_array(json, "spheres");
    for (size_t i = 0; ok && i < COUNT_OF(MATERIALS); i++) {
        ok = write_spheres(&scene, &MATERIALS[i], &scratch, json, error);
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

    write_fronts(report, &json);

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
