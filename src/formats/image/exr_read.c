// OpenEXR files: the first part, at its largest level.
//
// The library parses, and decompresses all but DWA and B44. The channels are unpacked here,
// as 3.1.5's own routines reverse half RGBA and crash on a skipped alpha.
#include <errno.h>
#include <inttypes.h>
#include <openexr.h>
#include <stdio.h>
#include <string.h>

#include "formats/image/codecs.h"
#include "formats/image/exr_channels.h"
#include "formats/image/exr_chunk.h"

enum {
    SMALLEST_CHUNK = 16,                       // Its offset in the table, its row and its size.
    BEST_RATIO = 2 * BEST_DEFLATE_RATIO,       // PXR24 drops a byte before it deflates.
    BEST_DWA_RATIO = 256 * BEST_DEFLATE_RATIO, // DWA deflates runs, or one number for a block.
    MOST_CHANNELS = 512, // DWA sorts them into layers in more than linear time.
};

typedef struct {
    Decoder *decoder;
    exr_context_t exr;
    char library_error[256]; // The library's first error message.
    bool ran_out_of_memory;

    exr_attr_box2i_t window;
    exr_compression_t compression;
    const exr_attr_chlist_t *list;
    ExrChannels channels;
    bool is_tiled;
    int chunk_width, chunk_height;
    int x, y;           // Of the chunk that is being decoded.
    float *plane;       // One channel of one row.
    ExrChunk any_chunk; // What all chunks share.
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

static void keep_first_error(exr_const_context_t exr, exr_result_t code, const char *message)
{
    void *context = NULL;
    if (!exr || exr_get_user_data(exr, &context) != EXR_ERR_SUCCESS || !context) {
        return;
    }
    ExrReader *reader = context;
    reader->ran_out_of_memory |= code == EXR_ERR_OUT_OF_MEMORY;
    if (!reader->library_error[0]) {
        snprintf(reader->library_error, sizeof reader->library_error, "%s", message);
        for (char *letter = reader->library_error; *letter; letter++) { // It may quote the file.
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
                      reader->library_error[0] ? reader->library_error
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

static bool is_dwa(exr_compression_t compression)
{
    return compression == EXR_COMPRESSION_DWAA || compression == EXR_COMPRESSION_DWAB;
}

static bool is_b44(exr_compression_t compression)
{
    return compression == EXR_COMPRESSION_B44 || compression == EXR_COMPRESSION_B44A;
}

// NULL where the file has no such attribute of this type.
static const exr_attribute_t *attribute(const ExrReader *reader, const char *name,
                                        exr_attribute_type_t type)
{
    const exr_attribute_t *found;
    exr_result_t result = exr_get_attribute_by_name(reader->exr, 0, name, &found);
    return result == EXR_ERR_SUCCESS && found->type == type ? found : NULL;
}

static void read_attributes(const ExrReader *reader)
{
    ImageInfo *info = &reader->decoder->info;
    const exr_attribute_t *recipe = attribute(reader, RECIPE_KEY, EXR_ATTR_STRING);
    if (recipe && recipe->string->length > 0) {
        buffer_append(&reader->decoder->recipe, recipe->string->str,
                      (size_t)recipe->string->length);
    }
    const exr_attribute_t *envmap = attribute(reader, "envmap", EXR_ATTR_ENVMAP);
    if (envmap) {
        info->envmap = envmap->uc == EXR_ENVMAP_CUBE ? ENVMAP_CUBE : ENVMAP_LATLONG;
    }
    const exr_attribute_t *colors = attribute(reader, "chromaticities", EXR_ATTR_CHROMATICITIES);
    if (colors) {
        exr_attr_chromaticities_t xy = *colors->chromaticities;
        color_space_set_primaries(&info->color,
                                  (Primaries){{(double)xy.red_x, (double)xy.red_y},
                                              {(double)xy.green_x, (double)xy.green_y},
                                              {(double)xy.blue_x, (double)xy.blue_y},
                                              {(double)xy.white_x, (double)xy.white_y}});
    }
}

static bool read_header(ExrReader *reader, Error *error)
{
    Decoder *decoder = reader->decoder;
    exr_storage_t storage;
    if (!check(reader, exr_get_storage(reader->exr, 0, &storage), error) ||
        !check(reader, exr_get_compression(reader->exr, 0, &reader->compression), error) ||
        !check(reader, exr_get_channels(reader->exr, 0, &reader->list), error) ||
        !read_window(reader, error)) {
        return false;
    }
    if (storage != EXR_STORAGE_SCANLINE && storage != EXR_STORAGE_TILED) {
        return FAIL_INPUT(error, "the EXR holds deep data; flatten it, as with oiiotool --flatten");
    }
    reader->is_tiled = storage == EXR_STORAGE_TILED;
    if (!exr_choose_channels(reader->list, &reader->channels, error)) {
        return false;
    }
    decoder->info.channels = reader->channels.count;
    decoder->info.is_grey = reader->channels.is_grey;
    decoder_set_type(decoder, reader->channels.widest);
    decoder->info.may_undershoot = is_dwa(reader->compression) || is_b44(reader->compression);
    read_attributes(reader);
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
static void store_chunk(const ExrReader *reader, const exr_chunk_info_t *chunk, const uint8_t *row)
{
    const ExrChannels *channels = &reader->channels;
    size_t width = (size_t)chunk->width;
    size_t count = (size_t)channels->count;
    for (int y = 0; y < chunk->height; y++, row += width * channels->pixel_size) {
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
}

static exr_result_t unpack_chunk(exr_decode_pipeline_t *pipeline)
{
    store_chunk(pipeline->decoding_user_data, &pipeline->chunk, pipeline->unpacked_buffer);
    return EXR_ERR_SUCCESS;
}

static exr_result_t run_pipeline(ExrReader *reader, const exr_chunk_info_t *chunk,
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

static bool is_unpacked_here(exr_compression_t compression)
{
    return is_dwa(compression) || is_b44(compression);
}

static bool list_channels(ExrReader *reader, Error *error)
{
    Arena *scratch = &reader->decoder->scratch;
    int count = reader->list->num_channels;
    if (count > MOST_CHANNELS) {
        return FAIL_INPUT(
            error, "the EXR has %d channels; keep only R, G and B, as with oiiotool --ch", count);
    }
    DctTables *tables = arena_alloc(scratch, 1, sizeof *tables, error);
    ChunkChannel *channels = arena_alloc(scratch, (size_t)count, sizeof *channels, error);
    if (!tables || !channels) {
        return false;
    }
    if (is_dwa(reader->compression)) {
        dct_tabulate(tables);
    }
    size_t offset = 0;
    for (int i = 0; i < count; i++) {
        const exr_attr_chlist_entry_t *entry = &reader->list->entries[i];
        channels[i] =
            (ChunkChannel){entry->name.str, (int)entry->pixel_type, entry->p_linear, offset};
        offset += chunk_value_size(&channels[i]);
    }
    reader->any_chunk = (ExrChunk){tables, channels, .channel_count = count};
    return true;
}

static bool unpack_here(const ExrReader *reader, const exr_chunk_info_t *info, Bytes packed,
                        Error *error)
{
    Arena scratch = {0};
    ExrChunk chunk = reader->any_chunk;
    chunk.width = info->width;
    chunk.height = info->height;
    chunk.packed = packed;
    chunk.row_size = (size_t)info->width * reader->channels.pixel_size;
    chunk.unpacked = arena_alloc(&scratch, (size_t)info->height, chunk.row_size, error);
    bool ok = chunk.unpacked && (is_dwa(reader->compression) ? dwa_unpack(&chunk, &scratch, error)
                                                             : b44_unpack(&chunk, error));
    if (ok) {
        store_chunk(reader, info, chunk.unpacked);
    }
    arena_free(&scratch);
    return ok;
}

static bool decode_chunk(ExrReader *reader, const exr_chunk_info_t *chunk,
                         exr_decode_pipeline_t *pipeline, Error *error)
{
    Bytes packed = {reader->decoder->file.data + chunk->data_offset, (size_t)chunk->packed_size};
    if (chunk->packed_size == chunk->unpacked_size) { // What would not shrink is stored as it is.
        store_chunk(reader, chunk, packed.data);
        return true;
    }
    return is_unpacked_here(reader->compression)
               ? unpack_here(reader, chunk, packed, error)
               : check(reader, run_pipeline(reader, chunk, pipeline), error);
}

static bool read_pixels(ExrReader *reader, Error *error)
{
    Decoder *decoder = reader->decoder;
    if ((is_unpacked_here(reader->compression) && !list_channels(reader, error)) ||
        !decoder_allocate(decoder, error)) {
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
             decode_chunk(reader, &chunk, &pipeline, error);
        decoder_consumed(decoder, ok ? (size_t)chunk.data_offset : 0);
    }
    exr_decoding_destroy(reader->exr, &pipeline);
    return ok;
}

bool read_exr(Decoder *decoder, Error *error)
{
    ExrReader reader = {.decoder = decoder};
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.error_handler_fn = keep_first_error;
    setup.user_data = &reader;
    setup.read_fn = read_at;
    setup.size_fn = file_size;
    // Unless it is strict, the library makes up what a damaged header lacks, even the size.
    setup.flags = EXR_CONTEXT_FLAG_STRICT_HEADER | EXR_CONTEXT_FLAG_DISABLE_CHUNK_RECONSTRUCTION;
    bool ok = check(&reader, exr_start_read(&reader.exr, "memory", &setup), error) &&
              read_header(&reader, error);
    if (ok && (!decoder->is_probe || decoder->is_thorough)) {
        ok = read_chunk_size(&reader, error) && check_extent(&reader, error) &&
             (decoder->is_probe || read_pixels(&reader, error));
    }
    exr_finish(&reader.exr);
    return ok;
}
