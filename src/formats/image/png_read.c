// PNG files. The chunks are walked here, which finds a truncated file before anything is inflated;
// libpng decodes the rows, and is kept from acting on any colour chunk.
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "formats/image/codecs.h"
#include "formats/image/exif.h"
#include "formats/image/inflate.h"

enum {
    SIGNATURE_SIZE = 8,
    CHUNK_FRAME = 12, // The length and the name before the data, and the CRC after it.
    IHDR_SIZE = 13,
    FIXED_POINT_ONE = 100000,
    LARGEST_PROFILE = 1 << 20, // Those of curves and primaries take a few kilobytes.
};

typedef struct {
    Decoder *decoder;
    Error *error;
    int bits_per_pixel;
    size_t deflated_size;
    Bytes cicp, iccp, srgb, gama, chrm; // The data of the colour chunks.
    size_t position;
    bool ran_out_of_memory;
} PngReader;

static bool read_ihdr(PngReader *reader, Bytes data)
{
    Decoder *decoder = reader->decoder;
    ImageInfo *info = &decoder->info;
    int bits = data.data[8];
    int color_type = data.data[9];
    bool has_palette = color_type & PNG_COLOR_MASK_PALETTE;
    info->is_grey = !(color_type & PNG_COLOR_MASK_COLOR);
    info->channels = (info->is_grey ? 1 : 3) + (color_type & PNG_COLOR_MASK_ALPHA ? 1 : 0);
    decoder_set_type(decoder, bits > 8 ? TYPE_U16 : TYPE_U8);
    info->unorm_bits = has_palette ? 8 : clamp_int(bits, 1, 16);
    reader->bits_per_pixel = max_int(bits, 1) * (has_palette ? 1 : info->channels);
    return decoder_set_size(decoder, png_get_uint_32(data.data), png_get_uint_32(data.data + 4),
                            reader->error);
}

// `start` is the key and the fields that follow it in an uncompressed chunk.
static void read_text(Decoder *decoder, Bytes data, const char *start, size_t start_size)
{
    if (decoder->recipe.size == 0 && data.size > start_size &&
        memcmp(data.data, start, start_size) == 0) {
        buffer_append(&decoder->recipe, data.data + start_size, data.size - start_size);
    }
}

static bool is_named(const uint8_t *chunk, const char *name)
{
    return memcmp(chunk + 4, name, 4) == 0;
}

static void note_chunk(PngReader *reader, const uint8_t *chunk, Bytes data)
{
    Decoder *decoder = reader->decoder;
    ImageInfo *info = &decoder->info;
    if (is_named(chunk, "IDAT")) {
        reader->deflated_size += data.size;
    } else if (is_named(chunk, "tRNS") && info->channels % 2 == 1) {
        info->channels++;
    } else if (is_named(chunk, "cICP") && data.size == 4) {
        reader->cicp = data;
    } else if (is_named(chunk, "iCCP")) {
        reader->iccp = data;
    } else if (is_named(chunk, "sRGB")) {
        reader->srgb = data;
    } else if (is_named(chunk, "gAMA") && data.size == 4 && png_get_uint_32(data.data) > 0) {
        reader->gama = data;
    } else if (is_named(chunk, "cHRM") && data.size == 32) {
        reader->chrm = data;
    } else if (is_named(chunk, "eXIf")) {
        info->ignored_orientation = exif_orientation(data);
    } else if (is_named(chunk, "tEXt")) {
        read_text(decoder, data, RECIPE_KEY, sizeof RECIPE_KEY);
    } else if (is_named(chunk, "iTXt")) {
        read_text(decoder, data, RECIPE_KEY "\0\0\0\0", sizeof RECIPE_KEY + 4);
    }
}

static bool walk_chunks(PngReader *reader)
{
    Decoder *decoder = reader->decoder;
    Error *error = reader->error;
    if (!decoder_require(decoder, SIGNATURE_SIZE, CHUNK_FRAME + IHDR_SIZE, "its header", error)) {
        return false;
    }
    const uint8_t *chunk = decoder->file.data + SIGNATURE_SIZE;
    if (png_sig_cmp(decoder->file.data, 0, SIGNATURE_SIZE) != 0) {
        return FAIL_DAMAGED(error, "its line ends were changed, as by a transfer in text mode");
    }
    if (!is_named(chunk, "IHDR")) {
        return FAIL_DAMAGED(error, "it does not start with an IHDR chunk");
    }
    if (!read_ihdr(reader, (Bytes){chunk + 8, IHDR_SIZE})) {
        return false;
    }
    for (size_t offset = SIGNATURE_SIZE; !is_named(chunk, "IEND");) {
        chunk = decoder->file.data + offset;
        if (!decoder_require(decoder, offset, CHUNK_FRAME, "its chunks", error) ||
            !decoder_require(decoder, offset + CHUNK_FRAME, png_get_uint_32(chunk), "its chunks",
                             error)) {
            return false;
        }
        Bytes data = {chunk + 8, png_get_uint_32(chunk)};
        note_chunk(reader, chunk, data);
        offset += CHUNK_FRAME + data.size;
    }
    return true;
}

static Chromaticity read_chromaticity(const uint8_t *bytes)
{
    return (Chromaticity){(double)png_get_int_32(bytes) / FIXED_POINT_ONE,
                          (double)png_get_int_32(bytes + 4) / FIXED_POINT_ONE};
}

// The chunk holds a name, its NUL, a byte for the method, and the deflated profile.
static bool read_profile(const PngReader *reader)
{
    Bytes chunk = reader->iccp;
    size_t start = strnlen((const char *)chunk.data, chunk.size) + 2;
    Bytes profile = {0};
    bool ok = start > chunk.size ||
              inflate_bytes((Bytes){chunk.data + start, chunk.size - start}, LARGEST_PROFILE,
                            &reader->decoder->scratch, &profile, reader->error);
    reader->decoder->info.color = color_space_of_icc(profile);
    return ok;
}

// The chunks overrule one another in this order.
static bool read_color(const PngReader *reader)
{
    ImageInfo *info = &reader->decoder->info;
    if (reader->cicp.data) {
        info->color = color_space_of_cicp(reader->cicp.data[0], reader->cicp.data[1]);
        const ToneKind *kind = info->color.transfer.kind;
        info->color_tag = kind && kind->id == TONE_LINEAR ? COLOR_UNTAGGED : COLOR_PROFILE;
        return true;
    }
    if (reader->iccp.data) {
        info->color_tag = COLOR_PROFILE;
        return read_profile(reader);
    }
    if (reader->srgb.data) {
        info->color_tag = COLOR_SRGB;
        info->color.transfer = tone_curve_of(TONE_SRGB);
        return true;
    }
    if (reader->gama.data) {
        double gamma = (double)FIXED_POINT_ONE / png_get_uint_32(reader->gama.data);
        info->color_tag = gamma == 1 ? COLOR_UNTAGGED : COLOR_GAMMA;
        info->color.transfer = tone_curve_of_gamma(gamma);
    }
    const uint8_t *xy = reader->chrm.data;
    if (xy) {
        color_space_set_primaries(&info->color,
                                  (Primaries){read_chromaticity(xy + 8), read_chromaticity(xy + 16),
                                              read_chromaticity(xy + 24), read_chromaticity(xy)});
    }
    return true;
}

static void supply_bytes(png_structp png, png_bytep bytes, size_t size)
{
    PngReader *reader = png_get_io_ptr(png);
    Bytes file = reader->decoder->file;
    if (size > file.size - reader->position) {
        png_error(png, "the pixels end early");
    }
    memcpy(bytes, file.data + reader->position, size);
    reader->position += size;
    decoder_consumed(reader->decoder, reader->position);
}

static png_voidp allocate(png_structp png, png_alloc_size_t size)
{
    PngReader *reader = png_get_mem_ptr(png);
    void *memory = malloc(size);
    reader->ran_out_of_memory |= !memory;
    return memory;
}

static void on_libpng_error(png_structp png, png_const_charp message)
{
    PngReader *reader = png_get_error_ptr(png);
    set_damaged(reader->error, "%s", message);
    png_longjmp(png, 1);
}

static void ignore_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

// Stores each pass's pixels directly. libpng's own deinterlacing would need a second whole image.
static void read_interlaced_rows(Decoder *decoder, png_structp png, uint8_t *words)
{
    int width = decoder->info.width;
    for (int pass = 0; pass < PNG_INTERLACE_ADAM7_PASSES; pass++) {
        Span span = {.x = PNG_PASS_START_COL(pass),
                     .y = PNG_PASS_START_ROW(pass),
                     .step_x = PNG_PASS_COL_OFFSET(pass),
                     .count = PNG_PASS_COLS(width, pass)};
        for (; span.count > 0 && span.y < decoder->info.height;
             span.y += PNG_PASS_ROW_OFFSET(pass)) {
            png_read_row(png, words, NULL);
            decoder_store_words(decoder, span, words);
        }
    }
}

static bool read_rows(PngReader *reader, png_structp png, png_infop info)
{
    Decoder *decoder = reader->decoder;
    png_set_read_fn(png, reader, supply_bytes);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1); // All ancillary but tRNS.
    png_read_info(png, info);
    png_set_expand(png);
    png_set_swap(png);
    png_read_update_info(png, info);
    decoder->info.channels = png_get_channels(png, info); // It drops a faulty tRNS.

    uint8_t *words = arena_alloc(&decoder->scratch, png_get_rowbytes(png, info), 1, reader->error);
    if (!words || !decoder_allocate(decoder, reader->error)) {
        return false;
    }
    if (png_get_interlace_type(png, info) == PNG_INTERLACE_ADAM7) {
        read_interlaced_rows(decoder, png, words);
    } else {
        for (int y = 0; y < decoder->info.height; y++) {
            png_read_row(png, words, NULL);
            decoder_store_words(decoder, decoder_row_span(decoder, y), words);
        }
    }
    png_read_end(png, NULL);
    return true;
}

static bool run_libpng(PngReader *reader, png_structp png, png_infop info)
{
    if (setjmp(png_jmpbuf(png))) {
        return false;
    }
    return read_rows(reader, png, info);
}

bool read_png(Decoder *decoder, Error *error)
{
    PngReader reader = {.decoder = decoder, .error = error};
    if (!walk_chunks(&reader) || !read_color(&reader)) {
        return false;
    }
    if (decoder->is_probe) {
        return true;
    }
    uint64_t pixels = (uint64_t)decoder->info.width * (uint64_t)decoder->info.height;
    if (!decoder_require_plausible(decoder, pixels * (uint64_t)reader.bits_per_pixel / 8,
                                   reader.deflated_size, BEST_DEFLATE_RATIO, error)) {
        return false;
    }
    png_structp png = png_create_read_struct_2(PNG_LIBPNG_VER_STRING, &reader, on_libpng_error,
                                               ignore_warning, &reader, allocate, NULL);
    png_infop info = png_create_info_struct(png);
    bool ok = info && run_libpng(&reader, png, info);
    bool lacks_memory = !info || reader.ran_out_of_memory;
    png_destroy_read_struct(&png, &info, NULL);
    return lacks_memory ? fail_out_of_memory(error) : ok;
}
