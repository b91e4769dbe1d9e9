#include <string.h>

#include "tool/cli/commands.h"

typedef struct {
    Entry entry;
    const Catalog *catalog;
} Topic;

static const Topic ROWS[] = {
    {{"presets", "engines' conventions"}, &PRESETS},
    {{"environment_presets", "engines' conventions for an environment"}, &ENVIRONMENT_PRESETS},
    {{"models", "formulas to fit"}, &MODELS},
    {{"channels", "what a table can hold; one_minus_NAME stores 1 minus a bounded one"}, &CHANNELS},
    {{"formats", "image files, by extension"}, &FORMATS},
    {{"types", "how an image stores a value"}, &PIXEL_TYPES},
    {{"encodings", "what a stored value stands for"}, &ENCODINGS},
    {{"languages", "code files, by extension"}, &LANGUAGES},
    {{"visibilities", "masking and shadowing terms"}, &VISIBILITIES},
    {{"axes", "for x and y"}, &AXES},
    {{"grids", "where texels stand"}, &GRIDS},
    {{"texel_values", "what a texel holds"}, &TEXEL_VALUES},
    {{"sequences", "the points that are integrated over"}, &SEQUENCES},
    {{"importance", "how those points become directions"}, &SAMPLERS},
    {{"targets", "built-in curves to fit"}, &CURVES},
    {{"objectives", "what a fit minimises"}, &OBJECTIVES},
    {{"mip_mappings", "the roughness of each level of a cubemap"}, &MIP_MAPPINGS},
    {{"source_encodings", "what a source's stored values stand for"}, &TONE_CURVES},
    {{"primaries", "which red, green, blue and white a source has"}, &NAMED_PRIMARIES},
    {{"windows", "of spherical harmonics"}, &HARMONIC_WINDOWS},
};

static const Catalog TOPICS = CATALOG_OF("topic", ROWS);

static void write_text(const Topic *topic, Buffer *out)
{
    const Catalog *catalog = topic->catalog;
    int width = 0;
    for (size_t i = 0; i < catalog->count; i++) {
        width = max_int(width, (int)strlen(((const Entry *)catalog_row(catalog, i))->name));
    }
    buffer_printf(out, "%s%s: %s\n", out->size > 0 ? "\n" : "", topic->entry.name,
                  topic->entry.summary);
    for (size_t i = 0; i < catalog->count; i++) {
        const Entry *entry = catalog_row(catalog, i);
        buffer_printf(out, "  %-*s  %s\n", width, entry->name, entry->summary);
        if (catalog == &PRESETS) {
            Layout layout = preset_layout(catalog_row(catalog, i));
            buffer_printf(out, "  %*s  %d x %d; ", width, "", layout.width, layout.height);
            convention_describe(&layout.convention, out);
            buffer_print(out, "\n");
        }
    }
}

static void write_json(const Topic *topic, JsonWriter *json)
{
    json_begin_array(json, topic->entry.name);
    for (size_t i = 0; i < topic->catalog->count; i++) {
        const Entry *entry = catalog_row(topic->catalog, i);
        json_begin_object(json, NULL);
        json_string(json, "name", entry->name);
        json_string(json, "summary", entry->summary);
        if (topic->catalog == &PRESETS) {
            Layout layout = preset_layout(catalog_row(&PRESETS, i));
            layout_write_json(&layout, json);
        }
        json_end_object(json);
    }
    json_end_array(json);
}

static bool run_list(Run *run, Error *error)
{
    Words operands = run->arguments.operands;
    const Topic *wanted =
        operands.count > 0 ? catalog_require(&TOPICS, operands.items[0], error) : NULL;
    if (operands.count > 0 && !wanted) {
        return false;
    }
    for (const Topic *topic = ROWS; topic < ROWS + COUNT_OF(ROWS); topic++) {
        // An output's extension picks a format or a language, so `formats` shows both.
        bool is_code = wanted && wanted->catalog == &FORMATS && topic->catalog == &LANGUAGES;
        if (wanted && topic != wanted && !is_code) {
            continue;
        }
        if (run->json) {
            write_json(topic, run->json);
        } else {
            write_text(topic, &run->out);
        }
    }
    return true;
}

const Command LIST_COMMAND = {
    {"list", "show the names that configs and options take"},
    .usage = "[presets|models|channels|formats|...]",
    .example = "presets",
    .max_operands = 1,
    .run = run_list,
};
