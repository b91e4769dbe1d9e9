#include "inspect/replacement.h"

#include <stdio.h>
#include <string.h>

#include "image/encode.h"
#include "inspect/predict.h"

enum {
    LONGEST_STEM = 64
};

// The file's own type and format, unless they band or clip.
static void choose_storage(const ImageInfo *info, ReplacementLut *replacement)
{
    bool leaves_unit_range = convention_channels(&replacement->layout.convention) &
                             (1 << CHANNEL_SHEEN | 1 << CHANNEL_UNITY_DIFFUSE);
    PixelTypeId type = info->type->id;
    if (replacement->encoding->id == ENCODING_RGBD) {
        type = TYPE_U8;
    } else if (info->type->packed_channels > 0 || (info->type->is_unorm && leaves_unit_range)) {
        type = TYPE_F16;
    } else if (type == TYPE_U8) {
        type = TYPE_U16;
    }
    replacement->type = pixel_type(type);
    replacement->format = format_allows(info->format, replacement->type)
                              ? info->format
                              : catalog_row(&FORMATS, FORMAT_EXR);
}

// Each channel stays where a shader finds it, and a texel keeps its size.
static void choose_channels(const Reading *reading, const ImageInfo *info,
                            ReplacementLut *replacement)
{
    Convention *convention = &replacement->layout.convention;
    if (info->is_grey && convention->channel_count == 2) {
        convention->channels[3] = convention->channels[1];
        convention->channels[1] = convention->channels[2] = convention->channels[0];
        convention->channel_count = 4;
    }
    EncodeOptions options = {.format = replacement->format,
                             .type = replacement->type,
                             .encoding = replacement->encoding};
    while (!info->is_grey && encode_stored_channels(&options, convention->channel_count) <
                                 reading->convention.channel_count) {
        int slot = convention->channel_count++;
        convention->channels[slot] = slot_padding(slot);
    }
}

ReplacementLut replacement_for(const Identity *identity, const ImageInfo *info)
{
    const Reading *reading = &identity->reading;
    ReplacementLut replacement = {
        .layout = {reading_convention(reading), info->width, info->height},
        .encoding =
            encoding_of(reading->transfer == TRANSFER_RGBD ? ENCODING_RGBD : ENCODING_LINEAR),
    };
    choose_storage(info, &replacement);
    if (identity->is_as_claimed && encoding_allows(reading_encoding(reading), replacement.type)) {
        replacement.encoding = reading_encoding(reading);
    }
    choose_channels(reading, info, &replacement);
    return replacement;
}

// The file's name without its folder and extension, in characters that are safe anywhere.
static void copy_stem(const char *name, char stem[LONGEST_STEM + 1])
{
    for (const char *slash; (slash = strpbrk(name, "/\\"));) {
        name = slash + 1;
    }
    const char *dot = strrchr(name, '.');
    size_t length = 0;
    for (; *name && name != dot && length < LONGEST_STEM; name++) {
        bool safe = (*name >= 'a' && *name <= 'z') || (*name >= 'A' && *name <= 'Z') ||
                    (*name >= '0' && *name <= '9');
        if (safe || (length > 0 && stem[length - 1] != '_')) {
            stem[length++] = safe ? *name : '_';
        }
    }
    stem[length] = '\0';
}

void replacement_write_json(const ReplacementLut *replacement, const char *name, JsonWriter *json,
                            const char *key)
{
    char stem[LONGEST_STEM + 1];
    copy_stem(name, stem);
    char file[2 * LONGEST_STEM];
    (void)snprintf(file, sizeof file, "%s_rebaked.%s", stem[0] ? stem : "dfg",
                   replacement->format->entry.name);

    json_begin_object(json, key);
    json_begin_array(json, "luts");
    json_begin_object(json, NULL);
    json_string(json, "name", "dfg");
    layout_write_json(&replacement->layout, json);

    json_begin_array(json, "outputs");
    json_begin_object(json, NULL);
    json_string(json, "file", file);
    json_string(json, "type", replacement->type->entry.name);
    if (replacement->encoding->id != ENCODING_LINEAR) {
        json_string(json, "encoding", replacement->encoding->entry.name);
    }
    json_end_object(json);
    json_end_array(json);

    json_end_object(json);
    json_end_array(json);
    json_end_object(json);
}
