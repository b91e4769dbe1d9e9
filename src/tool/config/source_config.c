#include "tool/config/source_config.h"

#include "support/os/path.h"
#include "tool/config/values.h"

static bool read_paths(const Setting *setting, Arena *arena, SourceConfig *source, Error *error)
{
    int count = setting->kind == SETTING_ARRAY ? setting->child_count : 1;
    if (count != 1 && count != CUBE_FACES) {
        return FAIL_AT(setting, error,
                       "%d files are named; name one, or six faces in the order +X -X +Y -Y +Z -Z",
                       count);
    }
    List list;
    bool ok = read_list(setting, (Range){1, CUBE_FACES}, &list, error);
    for (const Setting *item = list.first; ok && source->path_count < count; item = item->next) {
        ok = read_path(item, arena, &source->paths[source->path_count++], error);
    }
    return ok;
}

// A name, or a number for a gamma.
static bool read_encoding(const Setting *setting, ToneCurve *encoding, Error *error)
{
    double gamma = 1;
    if (setting && (setting->kind == SETTING_NUMBER ||
                    (setting->kind == SETTING_STRING && text_to_number(setting->text, &gamma)))) {
        bool ok = read_number(setting, (Range){0.1, 10}, &gamma, error);
        *encoding = tone_curve_of_gamma(gamma);
        return ok;
    }
    encoding->range = DEFAULT_RGBM_RANGE;
    return read_row(setting, &TONE_CURVES, &encoding->kind, error);
}

static bool read_range(const Setting *setting, ToneCurve *encoding, Error *error)
{
    return read_number(setting, (Range){1, 65536}, &encoding->range, error) &&
           (!setting || (encoding->kind && encoding->kind->has_range) ||
            FAIL_AT(setting, error,
                    "a range is for the source encodings rgbm and rgbm_squared; name one of "
                    "those, or remove it"));
}

bool source_config_read(const Setting *item, Arena *arena, SourceConfig *source, Error *error)
{
    *source = (SourceConfig){0};
    return check_present(item, "source", error) &&
           read_paths(setting_get(item, "source"), arena, source, error) &&
           read_encoding(setting_get(item, "source_encoding"), &source->encoding, error) &&
           read_range(setting_get(item, "rgbm_range"), &source->encoding, error) &&
           read_row(setting_get(item, "source_primaries"), &NAMED_PRIMARIES, &source->primaries,
                    error) &&
           read_bool(setting_get(item, "keep_primaries"), &source->keeps_primaries, error);
}

void primaries_write(const Primaries *primaries, JsonWriter *json)
{
    const NamedPrimaries *named = primaries_name(primaries);
    if (named) {
        json_string(json, "primaries", named->entry.name);
        return;
    }
    const Chromaticity points[] = {primaries->red, primaries->green, primaries->blue,
                                   primaries->white};
    json_begin_array(json, "primaries");
    for (size_t i = 0; i < COUNT_OF(points); i++) {
        json_float(json, NULL, (float)points[i].x);
        json_float(json, NULL, (float)points[i].y);
    }
    json_end_array(json);
}

void source_config_write(const SourceConfig *source, JsonWriter *json)
{
    if (source->path_count == 1) {
        json_string(json, "source", path_file_name(source->paths[0]));
    } else {
        json_begin_array(json, "source");
        for (int i = 0; i < source->path_count; i++) {
            json_string(json, NULL, path_file_name(source->paths[i]));
        }
        json_end_array(json);
    }
    const ToneKind *kind = source->encoding.kind;
    if (kind && kind->id == TONE_GAMMA) {
        json_number(json, "source_encoding", source->encoding.gamma);
    } else if (kind) {
        json_string(json, "source_encoding", kind->entry.name);
    }
    if (kind && kind->has_range) {
        json_number(json, "rgbm_range", source->encoding.range);
    }
    if (source->primaries) {
        json_string(json, "source_primaries", source->primaries->entry.name);
    }
    if (source->kept) {
        primaries_write(source->kept, json);
    }
}
