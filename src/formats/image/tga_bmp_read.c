// TGA and BMP files, by stb_image. It reads zeros past the end of a file, and allocates whatever a
// header claims, so the headers are checked here first.
#include <limits.h>
#include <string.h>

#include "formats/image/codecs.h"
#include "formats/image/missing.h"

// A private copy, so that a program that links us keeps its own stb settings.
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_STATIC
#define STBI_ONLY_TGA
#define STBI_ONLY_BMP
#define STBI_NO_STDIO
#define STBI_NO_LINEAR
#define STBI_NO_SIMD
#define STBI_ASSERT(condition) ((void)0)
#ifdef __GNUC__ // It declares the functions of its other formats, and does not define them.
#pragma GCC diagnostic ignored "-Wunused-function"
#endif
#ifndef WITHOUT_STB
#include <stb_image.h>
#endif

enum {
    // Offsets into a TGA's header.
    TGA_ID_SIZE = 0,
    TGA_HAS_PALETTE = 1,
    TGA_KIND = 2,
    TGA_PALETTE_START = 3,
    TGA_PALETTE_COUNT = 5,
    TGA_PALETTE_BITS = 7,
    TGA_WIDTH = 12,
    TGA_HEIGHT = 14,
    TGA_BITS = 16,
    TGA_FLAGS = 17,
    TGA_HEADER_SIZE = 18,

    TGA_KIND_PALETTE = 1,
    TGA_KIND_GREY = 3,
    TGA_KIND_RUNS = 8, // Added to the others.
    TGA_RIGHT_TO_LEFT = 0x10,
    TGA_LONGEST_RUN = 128,
};

enum {
    // Offsets into a BMP's headers, as Windows 3 and later write them.
    BMP_PIXELS_OFFSET = 10,
    BMP_INFO_SIZE = 14,
    BMP_WIDTH = 18,
    BMP_HEIGHT = 22,
    BMP_BITS = 28,
    BMP_COMPRESSION = 30,
    BMP_HEADER_SIZE = 54,

    BMP_PLAIN = 0,
    BMP_MASKS = 3,
};

static uint32_t read_number(Bytes file, size_t offset, size_t size)
{
    uint32_t number = 0;
    memcpy(&number, file.data + offset, size);
    return number;
}

#ifdef WITHOUT_STB

static bool read_with_stb(Decoder *decoder, bool right_to_left, Error *error)
{
    (void)decoder, (void)right_to_left;
    return fail_without("reading TGA or BMP", "stb_image", "stb", error);
}

#else

typedef struct {
    Bytes file;
    size_t offset;
    bool is_overrun;
} Stream;

static int stream_read(void *context, char *bytes, int wanted)
{
    Stream *stream = context;
    size_t left = stream->file.size - stream->offset;
    size_t size = (size_t)wanted < left ? (size_t)wanted : left;
    memcpy(bytes, stream->file.data + stream->offset, size);
    stream->offset += size;
    stream->is_overrun |= wanted > 0 && size == 0;
    return (int)size;
}

static void stream_skip(void *context, int count)
{
    Stream *stream = context;
    size_t left = stream->file.size - stream->offset;
    stream->offset += (size_t)count < left ? (size_t)count : left;
}

static int stream_is_at_end(void *context)
{
    const Stream *stream = context;
    return stream->offset == stream->file.size;
}

static const stbi_io_callbacks STREAM = {stream_read, stream_skip, stream_is_at_end};

static bool refuse_as_stb_did(Error *error)
{
    const char *reason = stbi_failure_reason();
    return reason && strcmp(reason, "outofmem") == 0
               ? fail_out_of_memory(error)
               : FAIL_INPUT(error, "its header is damaged or unusual (%s); convert it to PNG",
                            reason ? reason : "unknown");
}

// The size is already set, and known to suit the file.
static bool read_with_stb(Decoder *decoder, bool right_to_left, Error *error)
{
    ImageInfo *info = &decoder->info;
    Stream stream = {.file = decoder->file};
    int width = 0, height = 0;
    if (!stbi_info_from_callbacks(&STREAM, &stream, &width, &height, &info->channels)) {
        return refuse_as_stb_did(error);
    }
    info->is_grey = info->channels <= 2;
    if (decoder->is_probe) {
        return true;
    }
    stream = (Stream){.file = decoder->file};
    uint8_t *codes =
        stbi_load_from_callbacks(&STREAM, &stream, &width, &height, NULL, info->channels);
    bool ok = (codes || refuse_as_stb_did(error)) &&
              (!stream.is_overrun || decoder_refuse_truncated(decoder, "its pixels", error)) &&
              decoder_allocate(decoder, error);
    for (int y = 0; ok && y < height; y++) {
        Span span = {right_to_left ? width - 1 : 0, y, right_to_left ? -1 : 1, .count = width};
        decoder_store_words(decoder, span,
                            codes + (size_t)y * (size_t)width * (size_t)info->channels);
    }
    stbi_image_free(codes);
    return ok;
}

#endif

static void set_type(Decoder *decoder, uint32_t color_bits)
{
    decoder_set_type(decoder, TYPE_U8);
    decoder->info.unorm_bits = color_bits == 15 || color_bits == 16 ? 5 : 8;
}

static bool is_tga_depth(unsigned bits)
{
    return bits == 8 || bits == 15 || bits == 16 || bits == 24 || bits == 32;
}

// A TGA has no signature, so every field of its header must make sense.
bool starts_as_tga(Bytes file)
{
    if (file.size < TGA_HEADER_SIZE) {
        return false;
    }
    const uint8_t *header = file.data;
    int kind = header[TGA_KIND] & ~TGA_KIND_RUNS;
    bool has_palette = kind == TGA_KIND_PALETTE;
    uint32_t colors = read_number(file, TGA_PALETTE_COUNT, 2);
    return kind >= TGA_KIND_PALETTE && kind <= TGA_KIND_GREY &&
           header[TGA_HAS_PALETTE] == has_palette && (colors > 0) == has_palette &&
           read_number(file, TGA_PALETTE_START, 2) == 0 &&
           (!has_palette || is_tga_depth(header[TGA_PALETTE_BITS])) &&
           is_tga_depth(header[TGA_BITS]) && header[TGA_FLAGS] < 0x40;
}

// A packet is a count, and then that many pixels or one to repeat.
static bool check_runs(const Decoder *decoder, uint64_t offset, uint64_t pixel_size, Error *error)
{
    for (int left = decoder->info.width * decoder->info.height; left > 0;) {
        if (!decoder_require(decoder, offset, 1, "its pixels", error)) {
            return false;
        }
        int head = decoder->file.data[offset];
        int count = min_int(head % TGA_LONGEST_RUN + 1, left);
        offset += 1 + pixel_size * (uint64_t)(head >= TGA_LONGEST_RUN ? 1 : count);
        left -= count;
    }
    return decoder_require(decoder, offset, 0, "its pixels", error);
}

bool read_tga(Decoder *decoder, Error *error)
{
    Bytes file = decoder->file;
    const uint8_t *header = file.data;
    uint64_t width = read_number(file, TGA_WIDTH, 2);
    uint64_t height = read_number(file, TGA_HEIGHT, 2);
    uint64_t palette_size =
        (uint64_t)read_number(file, TGA_PALETTE_COUNT, 2) * ((header[TGA_PALETTE_BITS] + 7U) / 8);
    uint64_t start = TGA_HEADER_SIZE + header[TGA_ID_SIZE] + palette_size;
    uint64_t pixel_size = (header[TGA_BITS] + 7U) / 8;
    bool has_runs = header[TGA_KIND] & TGA_KIND_RUNS;
    uint64_t least_size = width * height * pixel_size / (has_runs ? TGA_LONGEST_RUN : 1);
    bool is_grey = (header[TGA_KIND] & ~TGA_KIND_RUNS) == TGA_KIND_GREY;
    set_type(decoder, is_grey ? 8 : header[palette_size > 0 ? TGA_PALETTE_BITS : TGA_BITS]);
    return decoder_set_size(decoder, (int64_t)width, (int64_t)height, error) &&
           decoder_require(decoder, start, least_size, "its pixels", error) &&
           (!has_runs || !decoder->is_thorough || check_runs(decoder, start, pixel_size, error)) &&
           read_with_stb(decoder, header[TGA_FLAGS] & TGA_RIGHT_TO_LEFT, error);
}

// Two letters could also be the first texel of a raw file.
bool starts_as_bmp(Bytes file)
{
    return file.size >= BMP_WIDTH && memcmp(file.data, "BM", 2) == 0 &&
           read_number(file, BMP_INFO_SIZE, 4) <= UCHAR_MAX;
}

bool read_bmp(Decoder *decoder, Error *error)
{
    Bytes file = decoder->file;
    if (!decoder_require(decoder, 0, BMP_HEADER_SIZE, "its header", error)) {
        return false;
    }
    uint32_t compression = read_number(file, BMP_COMPRESSION, 4);
    if (read_number(file, BMP_INFO_SIZE, 4) < BMP_HEADER_SIZE - BMP_INFO_SIZE ||
        (compression != BMP_PLAIN && compression != BMP_MASKS)) {
        return FAIL_INPUT(error, "the BMP is compressed, or from OS/2; convert it to PNG");
    }
    int64_t width = (int32_t)read_number(file, BMP_WIDTH, 4);
    int64_t height = (int32_t)read_number(file, BMP_HEIGHT, 4); // Negative: the top row is first.
    uint32_t bits = read_number(file, BMP_BITS, 2);
    if (bits != 1 && bits != 4 && bits != 8 && bits != 16 && bits != 24 && bits != 32) {
        return FAIL_DAMAGED(error, "it claims %d bits a pixel", (int)bits);
    }
    set_type(decoder, bits);
    if (!decoder_set_size(decoder, width, height < 0 ? -height : height, error)) {
        return false;
    }
    uint64_t row_size = ((uint64_t)width * bits + 31) / 32 * 4;
    return decoder_require(decoder, read_number(file, BMP_PIXELS_OFFSET, 4),
                           row_size * (uint64_t)decoder->info.height, "its pixels", error) &&
           read_with_stb(decoder, false, error);
}
