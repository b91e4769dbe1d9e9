#include "formats/image/encode.h"

#include <math.h>
#include <string.h>

#include "formats/image/encoder.h"

static const Encoding *chosen_encoding(const EncodeOptions *options)
{
    return options->encoding ? options->encoding : encoding_of(ENCODING_LINEAR);
}

const PixelType *encode_type(const EncodeOptions *options)
{
    if (options->type) {
        return options->type;
    }
    const Format *format = options->format;
    for (int i = 0; i < format->type_count; i++) {
        if (encoding_allows(chosen_encoding(options), pixel_type(format->types[i]))) {
            return pixel_type(format->types[i]);
        }
    }
    return pixel_type(format->types[0]);
}

float encode_largest_value(const EncodeOptions *options)
{
    return chosen_encoding(options)->id == ENCODING_RGBD ? 255 : encode_type(options)->high;
}

int encode_stored_channels(const EncodeOptions *options, int channels)
{
    if (chosen_encoding(options)->id == ENCODING_RGBD) {
        return 4;
    }
    int packed = encode_type(options)->packed_channels;
    return packed > 0 ? packed : options->format->stored_channels[channels - 1];
}

void encode_stats_add(EncodeStats *total, const EncodeStats *part)
{
    if (part->saturated > 0 &&
        (total->saturated == 0 || part->extreme_excess > total->extreme_excess)) {
        total->extreme_excess = part->extreme_excess;
        total->extreme = part->extreme;
        total->extreme_channel = part->extreme_channel;
    }
    total->saturated += part->saturated;
    total->relative_error_sum += part->relative_error_sum;
    total->compressed += part->compressed;
    for (int level = 0; level < MAX_LEVELS; level++) {
        for (int c = 0; c < 3; c++) {
            total->light_given[level][c] += part->light_given[level][c];
            total->light_stored[level][c] += part->light_stored[level][c];
        }
    }
    total->max_error = fmax(total->max_error, part->max_error);
}

static EncodeOptions with_defaults(EncodeOptions options)
{
    options.type = encode_type(&options);
    options.encoding = chosen_encoding(&options);
    for (int c = 0; c < 4; c++) {
        options.channel_names[c] =
            options.channel_names[c] ? options.channel_names[c] : COMPONENT_NAMES[c];
    }
    options.identifier = options.identifier ? options.identifier : "pixels";
    options.x.name = options.x.values ? options.x.name : "column";
    options.slices = max_int(options.slices, 1);
    options.y.name = options.y.values ? options.y.name : "row";
    return options;
}

static bool refuse_type(const Format *format, const PixelType *type, Error *error)
{
    Buffer choices = {0};
    for (int i = 0; i < format->type_count; i++) {
        buffer_printf(&choices, "%s %s", i > 0 ? "," : "",
                      pixel_type(format->types[i])->entry.name);
    }
    error_set(error, STATUS_BAD_INPUT, "a .%s file cannot hold type %s; choose from%s",
              format->entry.name, type->entry.name, buffer_text(&choices));
    buffer_free(&choices);
    return false;
}

static bool check_storage(const EncodeOptions *options, Contents contents, Error *error)
{
    const Format *format = options->format;
    const PixelType *type = options->type;
    const Encoding *encoding = options->encoding;
    if (contents.is_cubemap && !format->holds_cubemaps) {
        return FAIL_INPUT(error,
                          "a .%s file cannot hold a cubemap or mip levels; use .ktx2 or .dds",
                          format->entry.name);
    }
    if (!format_allows(format, type)) {
        return refuse_type(format, type, error);
    }
    if (!encoding_allows(encoding, type)) {
        return FAIL_INPUT(error,
                          "encoding %s cannot be stored as %s; use encoding linear, or type u8%s",
                          encoding->entry.name, type->entry.name,
                          format_allows(format, pixel_type(TYPE_U8)) ? "" : " in a .png file");
    }
    if (options->zstd && !format->allows_zstd) {
        return FAIL_INPUT(error, "a .%s file cannot be compressed with zstd; use .ktx2",
                          format->entry.name);
    }
    if (contents.channels == 4 && encoding->id == ENCODING_RGBD) {
        return FAIL_INPUT(error, "encoding rgbd holds 3 channels, not 4; drop one, or use linear");
    }
    if (contents.channels == 4 && type->packed_channels > 0) {
        return FAIL_INPUT(error, "type %s holds 3 channels, not 4; drop one, or use f16",
                          type->entry.name);
    }
    return true;
}

// Names go into code, comments and CSV headings as they are.
static bool check_name(const char *name, Error *error)
{
    const char *allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";
    if (!name[0] || name[strspn(name, allowed)] || (name[0] >= '0' && name[0] <= '9')) {
        return FAIL_INPUT(error,
                          "\"%.80s\" cannot be a name in this format; use ASCII letters, digits "
                          "and _, and start with a letter",
                          name);
    }
    return true;
}

static bool is_one_line_object(const char *json)
{
    size_t length = strlen(json);
    return length >= 2 && json[0] == '{' && json[length - 1] == '}' && !strpbrk(json, "\r\n");
}

static bool check_texts(const EncodeOptions *options, int channels, Error *error)
{
    if (options->recipe && !is_one_line_object(options->recipe)) {
        return FAIL_INPUT(error, "the recipe is not a JSON object on one line");
    }
    for (int c = 0; c < channels; c++) {
        if (!check_name(options->channel_names[c], error)) {
            return false;
        }
    }
    return check_name(options->x.name, error) && check_name(options->y.name, error) &&
           (options->format->id != FORMAT_H || check_name(options->identifier, error));
}

bool encode_labels_primaries(const EncodeOptions *options)
{
    FormatId id = options->format->id;
    const NamedPrimaries *named = primaries_name(options->primaries);
    return id == FORMAT_EXR || id == FORMAT_HDR || (id == FORMAT_KTX2 && named && named->khronos);
}

bool encode_check(const EncodeOptions *options, Contents contents, Error *error)
{
    if (contents.channels < 1 || contents.channels > 4) {
        return FAIL_INPUT(error, "an image holds 1 to 4 channels, not %d", contents.channels);
    }
    EncodeOptions complete = with_defaults(*options);
    return check_storage(&complete, contents, error) &&
           check_texts(&complete, contents.channels, error);
}

bool image_encode(const Texture *texture, const EncodeOptions *options, const Compute *compute,
                  Buffer *file, EncodeStats *stats, Error *error)
{
    *stats = (EncodeStats){0};
    const Image *image = &texture->images[0][0];
    Contents contents = {image->channels, texture->face_count > 1 || texture->level_count > 1};
    if (!encode_check(options, contents, error)) {
        return false;
    }
    Encoder encoder = {
        .texture = texture,
        .image = image,
        .options = with_defaults(*options),
        .stored_channels = encode_stored_channels(options, image->channels),
        .file = file,
        .stats = stats,
        .compute = compute,
    };
    bool written = encoder_start(&encoder, error) && options->format->write(&encoder, error) &&
                   buffer_check(file, error);
    arena_free(&encoder.scratch);
    return written;
}

float *image_round(const Image *image, const EncodeOptions *options, Arena *arena, Error *error)
{
    Texture texture = texture_of_image(*image);
    Encoder encoder = {
        .texture = &texture,
        .image = image,
        .options = with_defaults(*options),
        .stored_channels = encode_stored_channels(options, image->channels),
        .stats = &(EncodeStats){0},
        .compute = &(Compute){.threads = 1},
    };
    encoder.options.reverse_rows = false;
    Image rounded = *image;
    size_t channels = (size_t)image->channels;
    size_t stored = (size_t)encoder.stored_channels;
    rounded.pixels = arena_alloc(arena, (size_t)image->width * (size_t)image->height,
                                 channels * sizeof(float), error);
    bool ok = rounded.pixels && encoder_start(&encoder, error);
    for (int y = 0; ok && y < image->height; y++) {
        encoder_pack_row(&encoder, image, y, encoder.words);
        for (int x = 0; x < image->width; x++) {
            float texel[4] = {0};
            memcpy(texel, &encoder.read_back[(size_t)x * stored], stored * sizeof(float));
            encoder.options.encoding->decode(texel);
            memcpy(image_pixel(&rounded, x, y), texel, channels * sizeof(float));
        }
    }
    arena_free(&encoder.scratch);
    return ok ? rounded.pixels : NULL;
}
