#include "tool/inspect/replacement.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "formats/image/encode.h"
#include "support/base/text.h"
#include "support/os/path.h"

enum {
    LONGEST_STEM = 64
};

// A curve stays, as the shader may undo it. But the GPU undoes that of an sRGB texture format, so
// its shader already sees linear values.
static const Encoding *choose_encoding(const Hypothesis *hypothesis, const ImageInfo *info)
{
    FormatId format = info->format->id;
    bool gpu_decodes = info->color_tag == COLOR_SRGB && hypothesis->transfer != TRANSFER_RGBD &&
                       (format == FORMAT_KTX || format == FORMAT_KTX2 || format == FORMAT_DDS);
    return gpu_decodes ? encoding_of(ENCODING_LINEAR) : hypothesis_encoding(hypothesis);
}

static bool is_headerless(const ImageInfo *info)
{
    return info->is_guessed || info->format->id == FORMAT_H;
}

// Widens a type that bands or clips. Eight bits stay where the user's program relies on them: in a
// file without a header, and in another tool's sRGB table, since samplers decode only 8-bit sRGB.
// Our own lookups decode sRGB at any depth.
static PixelTypeId choose_type(const Match *match, const ImageInfo *info,
                               const ReplacementLut *replacement)
{
    const Convention *convention = &replacement->layout.convention;
    bool leaves_unit_range = false;
    for (int slot = 0; slot < convention->channel_count; slot++) {
        ValueRange range = channel_range(convention->channels[slot]);
        leaves_unit_range |= range.low < 0 || range.high > 1;
    }
    const PixelType *type = info->type;
    EncodingId encoding = replacement->encoding->id;
    if (encoding == ENCODING_RGBD ||
        (encoding == ENCODING_SRGB && type->id == TYPE_U8 && !match->agrees_with_recipe)) {
        return TYPE_U8;
    }
    if (encoding != ENCODING_LINEAR) {
        return is_headerless(info) && type->id == TYPE_U8 ? TYPE_U8 : TYPE_U16;
    }
    if (type->is_unorm && leaves_unit_range) {
        return TYPE_F16;
    }
    return is_headerless(info)         ? type->id
           : type->packed_channels > 0 ? TYPE_F16
           : type->id == TYPE_U8       ? TYPE_U16
                                       : type->id;
}

// The file's own format if it can, or else the nearest.
static const Format *choose_format(const ImageInfo *info, const PixelType *type)
{
    if (info->is_guessed && info->format->id == FORMAT_CSV) {
        return catalog_row(&FORMATS, FORMAT_INC); // Our own CSV has coordinates too.
    }
    FormatId nearest = info->format->id == FORMAT_KTX ? FORMAT_KTX2
                       : type->is_unorm               ? FORMAT_PNG
                                                      : FORMAT_EXR;
    return format_allows(info->format, type) ? info->format : catalog_row(&FORMATS, nearest);
}

// Each channel stays where a shader finds it, and a texel keeps its size.
static void choose_channels(const Hypothesis *hypothesis, const ImageInfo *info,
                            ReplacementLut *replacement)
{
    Convention *convention = &replacement->layout.convention;
    if (info->is_grey &&
        (convention->channel_count == 2 || replacement->format->id != FORMAT_PNG)) {
        convention->channels[3] = convention->channels[1];
        convention->channels[1] = convention->channels[2] = convention->channels[0];
        convention->channel_count += 2;
    }
    EncodeOptions options = {.format = replacement->format,
                             .type = replacement->type,
                             .encoding = replacement->encoding};
    while (!info->is_grey && encode_stored_channels(&options, convention->channel_count) <
                                 hypothesis->convention.channel_count) {
        int slot = convention->channel_count++;
        convention->channels[slot] = slot_padding(slot);
    }
}

PRINTF_LIKE(2, 3) static void add_change(ReplacementLut *replacement, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(replacement->changes[replacement->change_count++], LONGEST_CHANGE, format, arguments);
    va_end(arguments);
}

static void list_shader_changes(const Hypothesis *hypothesis, const ImageInfo *info,
                                ReplacementLut *replacement)
{
    const Convention *found = &hypothesis->convention;
    const Convention *baked = &replacement->layout.convention;
    for (int slot = 0; slot < found->channel_count; slot++) {
        int component = slot_component(info, slot);
        const Channel *filler =
            component < baked->channel_count ? baked->channels[component] : slot_padding(component);
        if (!found->channels[slot]) {
            add_change(replacement,
                       "the shader loses what %s held, which becomes %s; if it reads that, copy it "
                       "over from the old file, or name a channel for it in \"channels\"",
                       slot_name(info, slot), filler->entry.name);
        }
    }
    if (hypothesis->mirror_x) {
        add_change(replacement,
                   "the first column becomes %s: a shader that looks up at 1 - x must "
                   "look up at x",
                   baked->x->ends[0]);
    }
    if (hypothesis->transfer >= TRANSFER_SRGB_DECODED) {
        add_change(replacement, "the values become linear: a shader that brightens them must stop");
    }
    if (hypothesis->gain != 0) {
        add_change(replacement, "the factor %.3g is gone: a shader that divides by it must stop",
                   1 + hypothesis->gain);
    }
}

static void list_loader_changes(const ImageInfo *info, ReplacementLut *replacement)
{
    const Format *format = replacement->format;
    const char *type = replacement->type->entry.name;
    if (format->id == FORMAT_H || format->id == FORMAT_INC) {
        add_change(replacement,
                   "the numbers are written for C, as %s, row after row: put them in place of the "
                   "old ones, whose name and shape they do not have",
                   replacement->type->id == TYPE_F32 ? "floats with the suffix f"
                                                     : "hexadecimal words of its type");
    } else if (format != info->format) {
        add_change(replacement,
                   "the file becomes .%s: load that in place of .%s, with the top row first",
                   format->entry.name, info->format->entry.name);
    }
    if (is_headerless(info) && replacement->type != info->type) {
        add_change(replacement, "the type becomes %s: upload that in place of %s", type,
                   info->type->entry.name);
    }
    if (info->is_grey && replacement->layout.convention.channel_count == 4) {
        add_change(replacement, "grey and alpha become RGBA: a shader whose loader gave it alpha "
                                "as .g must read .a");
    }
    if (info->color_tag != COLOR_UNTAGGED && replacement->encoding->id != ENCODING_LINEAR) {
        add_change(replacement,
                   "the colour tag is gone: a loader that went by it must be told to "
                   "decode %s",
                   replacement->encoding->entry.name);
    }
}

ReplacementLut replacement_for(const Match *match, const ImageInfo *info)
{
    const Hypothesis *hypothesis = &match->hypothesis;
    ReplacementLut replacement = {
        .layout = {hypothesis_convention(hypothesis), info->width, info->height, 1},
        .encoding = choose_encoding(hypothesis, info),
    };
    replacement.type = pixel_type(choose_type(match, info, &replacement));
    replacement.format = choose_format(info, replacement.type);
    choose_channels(hypothesis, info, &replacement);
    list_shader_changes(hypothesis, info, &replacement);
    list_loader_changes(info, &replacement);
    return replacement;
}

// The file's name without its folder and extension, in characters that are safe anywhere.
static void copy_stem(const char *name, char stem[LONGEST_STEM + 1])
{
    name = path_file_name(name);
    const char *dot = strrchr(name, '.');
    size_t length = 0;
    for (; *name && name != dot && length < LONGEST_STEM; name++) {
        bool safe = is_name_character(*name) && *name != '_';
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
