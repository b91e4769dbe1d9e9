// PNG files: 8 bits by stb_image_write, 16 by libpng. Neither gets a colour chunk, since a table
// that a loader takes for sRGB shades too dark.
#include <string.h>
#include <zlib.h>
#ifndef WITHOUT_PNG
#include <png.h>
#endif

#include "formats/image/codecs.h"
#include "formats/image/missing.h"

enum {
    DEFLATE_LEVEL = 4,        // On smooth tables, higher levels take much longer and gain little.
    END_OF_IHDR = 8 + 12 + 13 // The signature, a chunk's frame, and the header's fields.
};

typedef struct {
    Buffer *file;
    const char *recipe;
} Destination;

static void append_big_endian(Buffer *file, uLong number)
{
    uint8_t bytes[] = {(uint8_t)(number >> 24), (uint8_t)(number >> 16), (uint8_t)(number >> 8),
                       (uint8_t)number};
    buffer_append(file, bytes, sizeof bytes);
}

// An iTXt chunk, which is UTF-8: the key, no compression, no language and no translated key.
static void append_recipe(Buffer *file, const char *recipe)
{
    static const char start[] = "iTXt" RECIPE_KEY "\0\0\0\0";
    if (!recipe) {
        return;
    }
    size_t length = strlen(recipe);
    append_big_endian(file, (uLong)(sizeof start - 4 + length));
    buffer_append(file, start, sizeof start);
    buffer_append(file, recipe, length);
    uLong crc = crc32(0, (const Bytef *)start, sizeof start);
    append_big_endian(file, crc32(crc, (const Bytef *)recipe, (uInt)length));
}

#ifdef WITHOUT_STB

static bool run_stb(Destination destination, int width, int height, int channels,
                    const uint8_t *codes, Error *error)
{
    (void)destination, (void)width, (void)height, (void)channels, (void)codes;
    return fail_without("writing 8-bit PNG", "stb_image_write", "stb", error);
}

#else

// stb leaks if its last allocation fails, so its memory comes from here. Its allocator takes no
// context, so this cannot be a local. It is empty between calls.
static _Thread_local Arena stb_memory;

static void *allocate_for_stb(size_t size)
{
    Error ignored;
    return arena_alloc(&stb_memory, size, 1, &ignored);
}

// stb's own compressor aborts when memory runs out.
static unsigned char *deflate_rows(unsigned char *rows, int size, int *deflated_size, int quality)
{
    (void)quality;
    uLongf room = compressBound((uLong)size);
    unsigned char *deflated = allocate_for_stb(room);
    if (!deflated || compress2(deflated, &room, rows, (uLong)size, DEFLATE_LEVEL) != Z_OK) {
        return NULL;
    }
    *deflated_size = (int)room;
    return deflated;
}

// A private copy, so that a program that links us keeps its own stb settings.
#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STB_IMAGE_WRITE_STATIC
#define STBIWDEF static inline
#define STBIW_MALLOC allocate_for_stb
#define STBIW_REALLOC // Only its compressor would call this.
#define STBIW_FREE(memory) ((void)(memory))
#define STBIW_ZLIB_COMPRESS deflate_rows
#include <stb_image_write.h>

// stb hands over the whole file in one call.
static void receive_from_stb(void *context, void *bytes, int size)
{
    Destination *destination = context;
    buffer_append(destination->file, bytes, END_OF_IHDR);
    append_recipe(destination->file, destination->recipe);
    buffer_append(destination->file, (char *)bytes + END_OF_IHDR, (size_t)size - END_OF_IHDR);
}

static bool run_stb(Destination destination, int width, int height, int channels,
                    const uint8_t *codes, Error *error)
{
    bool written =
        stbi_write_png_to_func(receive_from_stb, &destination, width, height, channels, codes, 0);
    arena_free(&stb_memory);
    return written ? buffer_check(destination.file, error) : fail_out_of_memory(error);
}

#endif

bool picture_encode_png(const Picture *picture, Buffer *file, Error *error)
{
    return run_stb((Destination){.file = file}, picture->width, picture->height, 3, picture->rgb,
                   error);
}

static bool write_8_bits(Encoder *encoder, Error *error)
{
    const Image *image = encoder->image;
    uint8_t *codes = arena_alloc(&encoder->scratch, encoder_image_size(encoder, image), 1, error);
    if (!codes) {
        return false;
    }
    encoder_pack_image(encoder, image, codes);
    return run_stb((Destination){encoder->file, encoder->options.recipe}, image->width,
                   image->height, encoder->stored_channels, codes, error);
}

#ifdef WITHOUT_PNG

static bool write_16_bits(Encoder *encoder, Error *error)
{
    (void)encoder;
    return fail_without("writing 16-bit PNG", "libpng", "png", error);
}

#else

static void receive_from_libpng(png_structp png, png_bytep bytes, size_t size)
{
    buffer_append(png_get_io_ptr(png), bytes, size);
}

static void flush_nothing(png_structp png)
{
    (void)png;
}

static void on_libpng_error(png_structp png, png_const_charp message)
{
    (void)message;
    png_longjmp(png, 1);
}

static void ignore_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

static bool run_libpng(Encoder *encoder, png_structp png, png_infop info)
{
    static const int color_types[] = {PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GRAY_ALPHA,
                                      PNG_COLOR_TYPE_RGB, PNG_COLOR_TYPE_RGB_ALPHA};
    if (setjmp(png_jmpbuf(png))) {
        return false;
    }
    const Image *image = encoder->image;
    png_set_write_fn(png, encoder->file, receive_from_libpng, flush_nothing);
    png_set_IHDR(png, info, (png_uint_32)image->width, (png_uint_32)image->height, 16,
                 color_types[encoder->stored_channels - 1], PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_compression_level(png, DEFLATE_LEVEL);
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
    png_write_info(png, info);
    append_recipe(encoder->file, encoder->options.recipe);

    png_set_swap(png);
    for (int row = 0; row < image->height; row++) {
        encoder_pack_row(encoder, image, row, encoder->words);
        png_write_row(png, encoder->words);
    }
    png_write_end(png, NULL);
    return true;
}

// The settings are valid and the output is in memory, so a failure means that memory ran out.
static bool write_16_bits(Encoder *encoder, Error *error)
{
    png_structp png =
        png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, on_libpng_error, ignore_warning);
    png_infop info = png_create_info_struct(png);
    bool written = info && run_libpng(encoder, png, info);
    png_destroy_write_struct(&png, &info);
    return written || fail_out_of_memory(error);
}

#endif

bool write_png(Encoder *encoder, Error *error)
{
    return encoder->options.type->id == TYPE_U8 ? write_8_bits(encoder, error)
                                                : write_16_bits(encoder, error);
}
