#include <math.h>

#include "tool/inspect/replacement.h"

static void write_hypothesis(const Hypothesis *hypothesis, JsonWriter *json)
{
    Convention convention = hypothesis_convention(hypothesis);
    convention_write_json(&convention, json);
    json_string(json, "encoding", hypothesis_encoding(hypothesis)->entry.name);
    json_number(json, "shift_x", hypothesis->shift_x);
    json_number(json, "shift_y", hypothesis->shift_y);
}

// Writes the same keys as null, so that the JSON has one shape whether or not a table matched.
static void write_no_hypothesis(JsonWriter *json)
{
    static const char *const keys[] = {"visibility", "x",        "y",        "grid",
                                       "flip_y",     "channels", "encoding", "shift_x",
                                       "shift_y",    "rms",      "max"};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        json_string(json, keys[i], NULL);
    }
}

static void write_error(const ErrorSum *sum, JsonWriter *json)
{
    json_float(json, "rms", sum->count > 0 ? (float)error_rms(sum) : NAN);
    json_float(json, "max", sum->count > 0 ? (float)sum->max.value : NAN);
}

static void write_match(const Inspection *inspection, JsonWriter *json)
{
    write_hypothesis(&inspection->match.hypothesis, json);
    ErrorSum pooled = inspection_error(inspection);
    write_error(&pooled, json);
}

static void write_slots(const Inspection *inspection, JsonWriter *json)
{
    const Convention *convention = &inspection->match.hypothesis.convention;
    json_begin_array(json, "slots");
    for (int slot = 0; inspection->identified && slot < convention->channel_count; slot++) {
        const Channel *channel = convention->channels[slot];
        json_begin_object(json, NULL);
        json_string(json, "slot", slot_name(&inspection->info, slot));
        json_string(json, "channel", channel ? channel->entry.name : NULL);
        write_error(&inspection->measurement.errors[slot], json);
        json_end_object(json);
    }
    json_end_array(json);
}

static void write_matches(const Inspection *inspection, JsonWriter *json)
{
    json_begin_array(json, "presets");
    for (int i = 0; i < inspection->preset_count; i++) {
        json_string(json, NULL, inspection->presets[i]->entry.name);
    }
    json_end_array(json);

    json_begin_array(json, "alternatives");
    for (int i = 0; i < inspection->match.alternative_count; i++) {
        const Hypothesis *alternative = &inspection->match.alternatives[i];
        Buffer difference = {0};
        hypothesis_describe_difference(alternative, &inspection->match.hypothesis, &difference);
        json_begin_object(json, NULL);
        json_string(json, "difference", buffer_text(&difference));
        write_hypothesis(alternative, json);
        json_end_object(json);
        json->out->failed |= difference.failed;
        buffer_free(&difference);
    }
    json_end_array(json);
}

static void write_findings(const Inspection *inspection, JsonWriter *json)
{
    json_begin_array(json, "findings");
    for (int i = 0; i < inspection->finding_count; i++) {
        json_begin_object(json, NULL);
        json_string(json, "id", inspection->findings[i].id);
        json_string(json, "text", inspection->findings[i].text);
        json_string(json, "remedy", inspection->findings[i].remedy);
        json_end_object(json);
    }
    json_end_array(json);
}

void inspection_write_json(const Inspection *inspection, const char *name, JsonWriter *json)
{
    json_string(json, "format", inspection->info.format->entry.name);
    json_string(json, "type", inspection->info.type->entry.name);
    json_number(json, "width", inspection->info.width);
    json_number(json, "height", inspection->info.height);
    if (inspection->identified) {
        write_match(inspection, json);
    } else {
        write_no_hypothesis(json);
    }
    if (inspection->has_nearest) {
        json_begin_object(json, "nearest");
        write_match(inspection, json);
        json_end_object(json);
    } else {
        json_string(json, "nearest", NULL);
    }
    write_slots(inspection, json);
    write_matches(inspection, json);
    write_findings(inspection, json);
    json_begin_array(json, "shader_changes");
    for (int i = 0; i < inspection->replacement.change_count; i++) {
        json_string(json, NULL, inspection->replacement.changes[i]);
    }
    json_end_array(json);
    if (inspection->identified) {
        replacement_write_json(&inspection->replacement, name, json, "config");
    } else {
        json_string(json, "config", NULL);
    }
}
