// OpenEXR scanline files. They are uncompressed, which is quickest, gives the same bytes with every
// version of the library, and avoids 3.1.5's fault with a ZIP chunk that deflates to its raw size.
#include <openexr.h>
#include <string.h>

#include "image/codecs.h"

enum {
    HEADER_ROOM = 1024, // Without the recipe.
    ROW_OVERHEAD = 16,  // A row's offset, number and size.
};

static int64_t write_at(exr_const_context_t exr, void *context, const void *bytes, uint64_t size,
                        uint64_t offset, exr_stream_error_func_ptr_t report)
{
    (void)exr;
    (void)report;
    Buffer *file = context;
    size_t end = (size_t)(offset + size);
    if (!buffer_extend(file, end > file->size ? end - file->size : 0)) {
        return -1;
    }
    if (size > 0) {
        memcpy(file->data + offset, bytes, (size_t)size);
    }
    return (int64_t)size;
}

// The default handler prints.
static void ignore_message(exr_const_context_t exr, exr_result_t code, const char *message)
{
    (void)exr;
    (void)code;
    (void)message;
}

static exr_result_t write_header(const Encoder *encoder, exr_context_t exr)
{
    exr_pixel_type_t type =
        encoder->options.type->id == TYPE_F16 ? EXR_PIXEL_HALF : EXR_PIXEL_FLOAT;
    int part;
    exr_result_t result = exr_add_part(exr, NULL, EXR_STORAGE_SCANLINE, &part);
    if (result == EXR_ERR_SUCCESS) {
        result = exr_initialize_required_attr_simple(exr, part, encoder->image->width,
                                                     encoder->image->height, EXR_COMPRESSION_NONE);
    }
    for (int c = 0; result == EXR_ERR_SUCCESS && c < min_int(encoder->stored_channels, 4); c++) {
        result = exr_add_channel(exr, part, COMPONENT_NAMES[c], type, EXR_PERCEPTUALLY_LOGARITHMIC,
                                 1, 1);
    }
    if (result == EXR_ERR_SUCCESS && encoder->options.recipe) {
        result = exr_attr_set_string(exr, part, RECIPE_KEY, encoder->options.recipe);
    }
    return result == EXR_ERR_SUCCESS ? exr_write_header(exr) : result;
}

// A row holds one channel after another in the order of their names, which is RGBA backwards. So
// the padding comes first, and stays zero.
static inline void split_channels(const Encoder *encoder, size_t word_size, uint8_t *planes)
{
    size_t width = (size_t)encoder->image->width;
    size_t channels = (size_t)encoder->image->channels;
    const uint8_t *words = encoder->words;
    planes += ((size_t)encoder->stored_channels - channels) * width * word_size;
    for (size_t c = channels; c-- > 0;) {
        for (size_t x = 0; x < width; x++, planes += word_size) {
            memcpy(planes, words + (x * channels + c) * word_size, word_size);
        }
    }
}

static exr_result_t write_rows(Encoder *encoder, exr_context_t exr, uint8_t *planes)
{
    const Image *image = encoder->image;
    exr_result_t result = EXR_ERR_SUCCESS;
    for (int row = 0; result == EXR_ERR_SUCCESS && row < image->height; row++) {
        encoder_pack_unpadded_row(encoder, row);
        if (encoder->options.type->id == TYPE_F16) { // A constant size makes each copy one move.
            split_channels(encoder, sizeof(uint16_t), planes);
        } else {
            split_channels(encoder, sizeof(float), planes);
        }
        result = exr_write_scanline_chunk(exr, 0, row, planes, encoder_row_size(encoder, image));
    }
    return result;
}

bool write_exr(Encoder *encoder, Error *error)
{
    size_t row_size = encoder_row_size(encoder, encoder->image);
    uint8_t *planes = arena_alloc(&encoder->scratch, row_size, 1, error);
    if (!planes) {
        return false;
    }
    const char *recipe = encoder->options.recipe;
    encoder_reserve(encoder, HEADER_ROOM + (recipe ? strlen(recipe) : 0) +
                                 (size_t)encoder->image->height * (ROW_OVERHEAD + row_size));

    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.error_handler_fn = ignore_message;
    setup.user_data = encoder->file;
    setup.write_fn = write_at;
    exr_context_t exr = NULL;
    bool written =
        exr_start_write(&exr, "memory", EXR_WRITE_FILE_DIRECTLY, &setup) == EXR_ERR_SUCCESS &&
        write_header(encoder, exr) == EXR_ERR_SUCCESS &&
        write_rows(encoder, exr, planes) == EXR_ERR_SUCCESS;
    bool finished = exr_finish(&exr) == EXR_ERR_SUCCESS;

    // With valid settings and no file, memory is all that the library can lack.
    return (written && finished) || fail_out_of_memory(error);
}
