// OpenEXR files: the first part, at its largest level.
//
// The library parses and decompresses. The channels are unpacked here, as 3.1.5's own routines
// reverse half RGBA and crash on a skipped alpha.
#include <errno.h>
#include <inttypes.h>
#include <openexr.h>
#include <stdio.h>
#include <string.h>

#include "image/codecs.h"
#include "image/exr_channels.h"

enum {
    SMALLEST_CHUNK = 16,                       // Its offset in the table, its row and its size.
    BEST_RATIO = 2 * BEST_DEFLATE_RATIO,       // PXR24 drops a byte before it deflates.
    BEST_DWA_RATIO = 256 * BEST_DEFLATE_RATIO, // DWA deflates runs, or one number for a block.
};

typedef struct {
    Decoder *decoder;
    exr_context_t exr;
    char complaint[256]; // The library's first.
    bool ran_out_of_memory;

    exr_attr_box2i_t window;
    exr_compression_t compression;
    ExrChannels channels;
    bool is_tiled;
    int chunk_width, chunk_height;
    int x, y;     // Of the chunk that is being decoded.
    float *plane; // One channel of one row.
} ExrReader;

static int64_t read_at(exr_const_context_t exr, void *context, void *bytes, uint64_t size,
                       uint64_t offset, exr_stream_error_func_ptr_t report)
{
    (void)exr;
    (void)report;
    ExrReader *reader = context;
    Bytes file = reader->decoder->file;
    if (offset >= file.size) {
        return 0;
    }
    size_t count = (size_t)(size < file.size - offset ? size : file.size - offset);
    memcpy(bytes, file.data + offset, count);
    return (int64_t)count;
}

static int64_t file_size(exr_const_context_t exr, void *context)
{
    (void)exr;
    return (int64_t)((ExrReader *)context)->decoder->file.size;
}

static void keep_complaint(exr_const_context_t exr, exr_result_t code, const char *message)
{
    void *context = NULL;
    if (!exr || exr_get_user_data(exr, &context) != EXR_ERR_SUCCESS || !context) {
        return;
    }
    ExrReader *reader = context;
    reader->ran_out_of_memory |= code == EXR_ERR_OUT_OF_MEMORY;
    if (!reader->complaint[0]) {
        snprintf(reader->complaint, sizeof reader->complaint, "%s", message);
        for (char *letter = reader->complaint; *letter; letter++) { // It may quote the file.
            *letter = *letter >= ' ' && *letter <= '~' ? *letter : '?';
        }
    }
}

static bool check(const ExrReader *reader, exr_result_t result, Error *error)
{
    if (result == EXR_ERR_OUT_OF_MEMORY || reader->ran_out_of_memory) {
        return fail_out_of_memory(error);
    }
    if (result == EXR_ERR_SUCCESS) {
        return true;
    }
    return FAIL_INPUT(error, "the file is truncated or damaged (%s); download or export it again",
                      reader->complaint[0] ? reader->complaint
                                           : exr_get_default_error_message(result));
}

static int64_t window_width(exr_attr_box2i_t window)
{
    return (int64_t)window.max.x - window.min.x + 1;
}

static int64_t window_height(exr_attr_box2i_t window)
{
    return (int64_t)window.max.y - window.min.y + 1;
}

// The picture is the display window. Taking a crop or an overscan for it would move every pixel.
static bool read_window(ExrReader *reader, Error *error)
{
    exr_attr_box2i_t display;
    const ImageInfo *info = &reader->decoder->info;
    if (!check(reader, exr_get_data_window(reader->exr, 0, &reader->window), error) ||
        !check(reader, exr_get_display_window(reader->exr, 0, &display), error) ||
        !decoder_set_size(reader->decoder, window_width(reader->window),
                          window_height(reader->window), error)) {
        return false;
    }
    return (info->width == window_width(display) && info->height == window_height(display)) ||
           FAIL_INPUT(error,
                      "the EXR is cropped or overscanned: it holds %dx%d pixels of a %" PRId64
                      "x%" PRId64 " picture; even them out with oiiotool --croptofull",
                      info->width, info->height, window_width(display), window_height(display));
}

static bool read_header(ExrReader *reader, Error *error)
{
    Decoder *decoder = reader->decoder;
    exr_storage_t storage;
    const exr_attr_chlist_t *list;
    if (!check(reader, exr_get_storage(reader->exr, 0, &storage), error) ||
        !check(reader, exr_get_compression(reader->exr, 0, &reader->compression), error) ||
        !check(reader, exr_get_channels(reader->exr, 0, &list), error) ||
        !read_window(reader, error)) {
        return false;
    }
    if (storage != EXR_STORAGE_SCANLINE && storage != EXR_STORAGE_TILED) {
        return FAIL_INPUT(error, "the EXR holds deep data; flatten it, as with oiiotool --flatten");
    }
    reader->is_tiled = storage == EXR_STORAGE_TILED;
    if (!exr_choose_channels(list, &reader->channels, error)) {
        return false;
    }
    decoder->info.channels = reader->channels.count;
    decoder->info.is_grey = reader->channels.is_grey;
    decoder_set_type(decoder, reader->channels.widest);

    const exr_attribute_t *recipe;
    if (exr_get_attribute_by_name(reader->exr, 0, RECIPE_KEY, &recipe) == EXR_ERR_SUCCESS &&
        recipe->type == EXR_ATTR_STRING && recipe->string->length > 0) {
        buffer_append(&decoder->recipe, recipe->string->str, (size_t)recipe->string->length);
    }
    return true;
}

static bool is_dwa(exr_compression_t compression)
{
    return compression == EXR_COMPRESSION_DWAA || compression == EXR_COMPRESSION_DWAB;
}

static bool check_compression(const ExrReader *reader, Error *error)
{
    static const char remedy[] = "recompress it: oiiotool in.exr --compression zip -o out.exr";
    int major, minor, patch;
    exr_get_library_version(&major, &minor, &patch, NULL);
    if (is_dwa(reader->compression) && major * 10000 + minor * 100 + patch < 30108) {
        return FAIL_INPUT(error, "DWA compression needs OpenEXR 3.1.8, and this is %d.%d.%d; %s",
                          major, minor, patch, remedy);
    }
    bool is_b44 =
        reader->compression == EXR_COMPRESSION_B44 || reader->compression == EXR_COMPRESSION_B44A;
    if (is_b44 && !reader->channels.all_half) {
        return FAIL_INPUT(error, "OpenEXRCore misreads B44 compression with float channels; %s",
                          remedy);
    }
    return true;
}

static bool read_chunk_size(ExrReader *reader, Error *error)
{
    int32_t width = reader->decoder->info.width;
    int32_t height = 0;
    exr_result_t result = reader->is_tiled
                              ? exr_get_tile_sizes(reader->exr, 0, 0, 0, &width, &height)
                              : exr_get_scanlines_per_chunk(reader->exr, 0, &height);
    reader->chunk_width = min_int(width, MAX_IMAGE_SIDE);
    reader->chunk_height = min_int(height, MAX_IMAGE_SIDE);
    return check(reader, result, error) &&
           ((width > 0 && height > 0) || FAIL_DAMAGED(error, "its chunks have no size"));
}

static int chunk_count(const ExrReader *reader)
{
    const ImageInfo *info = &reader->decoder->info;
    return divide_rounding_up(info->width, reader->chunk_width) *
           divide_rounding_up(info->height, reader->chunk_height);
}

// Sets the reader's x and y. The library checks that the chunk is within the file.
static bool find_chunk(ExrReader *reader, int index, exr_chunk_info_t *chunk, Error *error)
{
    const ImageInfo *info = &reader->decoder->info;
    int across = divide_rounding_up(info->width, reader->chunk_width);
    reader->x = index % across * reader->chunk_width;
    reader->y = index / across * reader->chunk_height;
    exr_result_t result =
        reader->is_tiled
            ? exr_read_tile_chunk_info(reader->exr, 0, index % across, index / across, 0, 0, chunk)
            : exr_read_scanline_chunk_info(reader->exr, 0, reader->window.min.y + reader->y, chunk);
    if (!check(reader, result, error) ||
        !decoder_require(reader->decoder, chunk->data_offset, chunk->packed_size, "its pixels",
                         error)) {
        return false;
    }
    uint64_t size = (uint64_t)chunk->width * (uint64_t)chunk->height * reader->channels.pixel_size;
    if (chunk->width != min_int(reader->chunk_width, info->width - reader->x) ||
        chunk->height != min_int(reader->chunk_height, info->height - reader->y) ||
        chunk->unpacked_size != size || chunk->packed_size == 0 ||
        (reader->compression == EXR_COMPRESSION_NONE && chunk->packed_size != size)) {
        return FAIL_DAMAGED(error, "the pixels at row %d have the wrong size", reader->y);
    }
    return true;
}

// A truncated file lacks its first or its last chunk, whichever way its rows are ordered.
static bool check_extent(ExrReader *reader, Error *error)
{
    const Decoder *decoder = reader->decoder;
    uint64_t pixels = (uint64_t)decoder->info.width * (uint64_t)decoder->info.height;
    uint64_t ratio = reader->compression == EXR_COMPRESSION_NONE ? 1
                     : is_dwa(reader->compression)               ? BEST_DWA_RATIO
                                                                 : BEST_RATIO;
    int32_t all_chunks; // With those of the smaller levels.
    exr_chunk_info_t chunk;
    return decoder_require_plausible(decoder, pixels * reader->channels.pixel_size,
                                     decoder->file.size, ratio, error) &&
           check(reader, exr_get_chunk_count(reader->exr, 0, &all_chunks), error) &&
           decoder_require(decoder, 0, (uint64_t)all_chunks * SMALLEST_CHUNK, "its pixels",
                           error) &&
           find_chunk(reader, chunk_count(reader) - 1, &chunk, error) &&
           find_chunk(reader, 0, &chunk, error);
}

// Each row of a chunk holds one channel after another.
static exr_result_t unpack_chunk(exr_decode_pipeline_t *pipeline)
{
    ExrReader *reader = pipeline->decoding_user_data;
    const ExrChannels *channels = &reader->channels;
    size_t width = (size_t)pipeline->chunk.width;
    size_t count = (size_t)channels->count;
    const uint8_t *row = pipeline->unpacked_buffer;
    for (int y = 0; y < pipeline->chunk.height; y++, row += width * channels->pixel_size) {
        for (size_t c = 0; c < count; c++) {
            const ExrChannel *channel = &channels->chosen[c];
            if (channel->type) {
                channel->type->unpack(row + width * channel->offset, width, reader->plane);
            }
            for (size_t x = 0; x < width; x++) {
                reader->decoder->row[x * count + c] = channel->type ? reader->plane[x] : 0;
            }
        }
        decoder_store(reader->decoder,
                      (Span){reader->x, reader->y + y, .step_x = 1, .count = (int)width});
    }
    return EXR_ERR_SUCCESS;
}

static exr_result_t decode_chunk(ExrReader *reader, const exr_chunk_info_t *chunk,
                                 exr_decode_pipeline_t *pipeline)
{
    exr_result_t result;
    if (pipeline->channels) {
        result = exr_decoding_update(reader->exr, 0, chunk, pipeline);
    } else {
        result = exr_decoding_initialize(reader->exr, 0, chunk, pipeline);
        if (result == EXR_ERR_SUCCESS) {
            result = exr_decoding_choose_default_routines(reader->exr, 0, pipeline);
        }
        pipeline->decoding_user_data = reader;
        pipeline->unpack_and_convert_fn = unpack_chunk;
    }
    errno = 0; // When zlib runs out of memory, the library calls the chunk corrupt.
    result = result == EXR_ERR_SUCCESS ? exr_decoding_run(reader->exr, 0, pipeline) : result;
    return result != EXR_ERR_SUCCESS && errno == ENOMEM ? EXR_ERR_OUT_OF_MEMORY : result;
}

static bool read_pixels(ExrReader *reader, Error *error)
{
    Decoder *decoder = reader->decoder;
    if (!check_compression(reader, error) || !read_chunk_size(reader, error) ||
        !check_extent(reader, error) || !decoder_allocate(decoder, error)) {
        return false;
    }
    reader->plane =
        arena_alloc(&decoder->scratch, (size_t)decoder->info.width, sizeof(float), error);
    exr_lineorder_t order;
    bool ok = reader->plane && check(reader, exr_get_lineorder(reader->exr, 0, &order), error);

    exr_decode_pipeline_t pipeline = EXR_DECODE_PIPELINE_INITIALIZER;
    int count = chunk_count(reader);
    for (int i = 0; ok && i < count; i++) { // In the file's order, so that its pages can go.
        exr_chunk_info_t chunk = {0};
        ok = find_chunk(reader, order == EXR_LINEORDER_DECREASING_Y ? count - 1 - i : i, &chunk,
                        error) &&
             check(reader, decode_chunk(reader, &chunk, &pipeline), error);
        decoder_consumed(decoder, ok ? (size_t)chunk.data_offset : 0);
    }
    exr_decoding_destroy(reader->exr, &pipeline);
    return ok;
}

bool read_exr(Decoder *decoder, Error *error)
{
    ExrReader reader = {.decoder = decoder};
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.error_handler_fn = keep_complaint;
    setup.user_data = &reader;
    setup.read_fn = read_at;
    setup.size_fn = file_size;
    // Unless it is strict, the library makes up what a damaged header lacks, even the size.
    setup.flags = EXR_CONTEXT_FLAG_STRICT_HEADER | EXR_CONTEXT_FLAG_DISABLE_CHUNK_RECONSTRUCTION;
    bool ok = check(&reader, exr_start_read(&reader.exr, "memory", &setup), error) &&
              read_header(&reader, error) && (decoder->is_probe || read_pixels(&reader, error));
    exr_finish(&reader.exr);
    return ok;
}
