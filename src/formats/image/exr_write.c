// OpenEXR scanline files, uncompressed. They are written here and not by the library, whose
// versions differ in the attributes that they add, and so would change our bytes.
#include <string.h>

#include "formats/image/codecs.h"
#include "support/base/half.h"
#include "support/os/memory.h"

enum {
    MAGIC = 20000630,
    VERSION = 2,
    PIXEL_HALF = 1,
    PIXEL_FLOAT = 2,
    CHANNEL_SIZE = 18, // A name of one letter, and four words.
    OFFSET_SIZE = 8,
    ROW_HEADING_SIZE = 8, // Its number, and the size of its pixels.
};

static void store_little_endian(uint8_t *bytes, uint64_t value, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        bytes[i] = (uint8_t)(value >> 8 * i);
    }
}

static void append_words(Buffer *file, const uint32_t *words, size_t count)
{
    uint8_t *bytes = buffer_extend(file, 4 * count);
    for (size_t i = 0; bytes && i < count; i++) {
        store_little_endian(&bytes[4 * i], words[i], 4);
    }
}

static void begin_attribute(Buffer *file, const char *name, const char *type, size_t size)
{
    buffer_append(file, name, strlen(name) + 1);
    buffer_append(file, type, strlen(type) + 1);
    append_words(file, &(uint32_t){(uint32_t)size}, 1);
}

static void append_bytes_attribute(Buffer *file, const char *name, const char *type,
                                   const char *bytes, size_t size)
{
    begin_attribute(file, name, type, size);
    buffer_append(file, bytes, size);
}

static void append_words_attribute(Buffer *file, const char *name, const char *type,
                                   const uint32_t *words, size_t count)
{
    begin_attribute(file, name, type, 4 * count);
    append_words(file, words, count);
}

// Channels are in the order of their names, which is RGBA backward.
static void append_channels(const Encoder *encoder)
{
    uint32_t type = encoder->options.type->id == TYPE_F16 ? PIXEL_HALF : PIXEL_FLOAT;
    int count = min_int(encoder->stored_channels, 4);
    begin_attribute(encoder->file, "channels", "chlist", (size_t)count * CHANNEL_SIZE + 1);
    for (int c = count - 1; c >= 0; c--) {
        buffer_append(encoder->file, COMPONENT_NAMES[c], 2);
        append_words(encoder->file, (const uint32_t[]){type, 0, 1, 1}, 4); // Not subsampled.
    }
    buffer_append(encoder->file, "", 1);
}

static void append_chromaticities(Buffer *file, const Primaries *primaries)
{
    const Chromaticity points[] = {primaries->red, primaries->green, primaries->blue,
                                   primaries->white};
    begin_attribute(file, "chromaticities", "chromaticities", sizeof(float[8]));
    for (size_t i = 0; i < COUNT_OF(points); i++) {
        append_words(
            file,
            (const uint32_t[]){float_bits((float)points[i].x), float_bits((float)points[i].y)}, 2);
    }
}

static void append_header(const Encoder *encoder)
{
    Buffer *file = encoder->file;
    const uint32_t window[] = {0, 0, (uint32_t)encoder->image->width - 1,
                               (uint32_t)encoder->image->height - 1};
    const uint32_t one = float_bits(1);
    append_words(file, (const uint32_t[]){MAGIC, VERSION}, 2);
    append_bytes_attribute(file, "type", "string", "scanlineimage", strlen("scanlineimage"));
    append_bytes_attribute(file, "compression", "compression", "", 1);
    append_words_attribute(file, "dataWindow", "box2i", window, 4);
    append_words_attribute(file, "displayWindow", "box2i", window, 4);
    append_bytes_attribute(file, "lineOrder", "lineOrder", "", 1);
    append_words_attribute(file, "pixelAspectRatio", "float", &one, 1);
    append_words_attribute(file, "screenWindowCenter", "v2f", (const uint32_t[]){0, 0}, 2);
    append_words_attribute(file, "screenWindowWidth", "float", &one, 1);
    append_channels(encoder);
    if (encoder->options.primaries) {
        append_chromaticities(file, encoder->options.primaries);
    }
    const char *recipe = encoder->options.recipe;
    if (recipe) {
        append_bytes_attribute(file, RECIPE_KEY, "string", recipe, strlen(recipe));
    }
    buffer_append(file, "", 1);
}

// A row holds one channel after another, so the padding comes first.
static inline void split_channels(const Encoder *encoder, size_t word_size, uint8_t *planes)
{
    size_t width = (size_t)encoder->image->width;
    size_t channels = (size_t)encoder->image->channels;
    const uint8_t *words = encoder->words;
    size_t padding = ((size_t)encoder->stored_channels - channels) * width * word_size;
    memset(planes, 0, padding);
    planes += padding;
    for (size_t c = channels; c-- > 0;) {
        for (size_t x = 0; x < width; x++, planes += word_size) {
            memcpy(planes, words + (x * channels + c) * word_size, word_size);
        }
    }
}

// `offsets` is the table that says where each row starts. The rows follow it.
static void write_row(Encoder *encoder, const Image *image, int row, uint8_t *offsets)
{
    size_t size = encoder_row_size(encoder, image);
    uint8_t *chunk =
        offsets + (size_t)image->height * OFFSET_SIZE + (size_t)row * (ROW_HEADING_SIZE + size);
    store_little_endian(&offsets[(size_t)row * OFFSET_SIZE],
                        (uint64_t)(chunk - (uint8_t *)encoder->file->data), OFFSET_SIZE);
    store_little_endian(chunk, (uint64_t)row, 4);
    store_little_endian(chunk + 4, size, 4);

    encoder_pack_unpadded_row(encoder, row);
    if (encoder->options.type->id == TYPE_F16) { // A constant size makes each copy one move.
        split_channels(encoder, sizeof(uint16_t), chunk + ROW_HEADING_SIZE);
    } else {
        split_channels(encoder, sizeof(float), chunk + ROW_HEADING_SIZE);
    }
}

bool write_exr(Encoder *encoder, Error *error)
{
    const Image *image = encoder->image;
    append_header(encoder);
    size_t row_size = OFFSET_SIZE + ROW_HEADING_SIZE + encoder_row_size(encoder, image);
    buffer_reserve_dense(encoder->file, (size_t)image->height * row_size);
    uint8_t *offsets = buffer_extend(encoder->file, (size_t)image->height * row_size);
    if (offsets) {
        encoder_for_each_row(encoder, image, write_row, offsets);
    }
    return buffer_check(encoder->file, error);
}
