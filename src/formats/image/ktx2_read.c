#include <inttypes.h>
#include <string.h>
#ifndef WITHOUT_ZSTD
#include <zstd.h>
#include <zstd_errors.h>
#endif

#include "formats/image/codecs.h"
#include "formats/image/ktx2.h"
#include "formats/image/missing.h"

enum {
    BEST_ZSTD_RATIO = 32768,   // A block of 128 KiB in four bytes.
    DESCRIPTOR_PRIMARIES = 13, // The offsets of two bytes in the data format descriptor.
    DESCRIPTOR_TRANSFER = 14,
};

static bool read_header(Decoder *decoder, Ktx2Header *header, const GpuFormat **format,
                        Error *error)
{
    if (!decoder_require(decoder, 0, sizeof *header, "its header", error)) {
        return false;
    }
    memcpy(header, decoder->file.data, sizeof *header);
    *format = gpu_format_numbered(NUMBERING_VULKAN, header->vk_format, error);
    if (!*format) {
        return false;
    }
    if (header->supercompression != KTX2_PLAIN && header->supercompression != KTX2_ZSTD) {
        return FAIL_INPUT(error,
                          "the KTX2's supercompression is not zstd; `ktx extract` the image");
    }
    if ((header->depth > 1 && (header->face_count > 1 || (*format)->blocks)) ||
        header->layer_count > 1) {
        return FAIL_INPUT(
            error, "the KTX2 is an array, or a block-compressed volume; `ktx extract` one image");
    }
    if ((header->face_count != 1 && header->face_count != CUBE_FACES) ||
        header->level_count > MAX_LEVELS) {
        return FAIL_DAMAGED(error, "it claims %" PRIu32 " faces and %" PRIu32 " levels",
                            header->face_count, header->level_count);
    }
    decoder->info.face_count = (int)header->face_count;
    decoder->info.level_count = max_int((int)header->level_count, 1); // 0 asks the loader for mips.
    decoder_set_gpu_format(decoder, *format);
    return decoder_set_volume_size(decoder, header->width, header->height > 0 ? header->height : 1,
                                   header->depth > 0 ? header->depth : 1, error);
}

// An sRGB format is sRGB, whatever the descriptor says.
static bool read_color(Decoder *decoder, const Ktx2Header *header, Error *error)
{
    if (header->descriptor_size <= DESCRIPTOR_TRANSFER) {
        return true;
    }
    if (!decoder_require(decoder, header->descriptor_offset, header->descriptor_size,
                         "its format descriptor", error)) {
        return false;
    }
    const uint8_t *descriptor = decoder->file.data + header->descriptor_offset;
    ImageInfo *info = &decoder->info;
    info->color =
        color_space_of_khronos(descriptor[DESCRIPTOR_PRIMARIES], descriptor[DESCRIPTOR_TRANSFER]);
    if (info->color_tag == COLOR_SRGB) {
        info->color.transfer = tone_curve_of(TONE_SRGB);
    }
    return true;
}

static bool read_recipe(Decoder *decoder, const Ktx2Header *header, Error *error)
{
    if (!decoder_require(decoder, header->keys_offset, header->keys_size, "its keys", error)) {
        return false;
    }
    const uint8_t *keys = decoder->file.data + header->keys_offset;
    uint32_t size;
    for (uint64_t offset = 0; offset + sizeof size <= header->keys_size;
         offset += (size + 3ULL) / 4 * 4) {
        memcpy(&size, keys + offset, sizeof size);
        offset += sizeof size;
        if (size > header->keys_size - offset) {
            return FAIL_DAMAGED(error, "a key runs past the end of the keys");
        }
        if (size > sizeof RECIPE_KEY && memcmp(keys + offset, RECIPE_KEY, sizeof RECIPE_KEY) == 0) {
            buffer_append(&decoder->recipe, keys + offset + sizeof RECIPE_KEY,
                          size - sizeof RECIPE_KEY);
            break;
        }
    }
    return true;
}

// Checks that every level is in the file, and returns the largest.
static bool read_level_index(Decoder *decoder, Ktx2Level *level, Error *error)
{
    for (size_t i = (size_t)decoder->info.level_count; i-- > 0;) {
        size_t offset = sizeof(Ktx2Header) + i * sizeof *level;
        if (!decoder_require(decoder, offset, sizeof *level, "its level index", error)) {
            return false;
        }
        memcpy(level, decoder->file.data + offset, sizeof *level);
        if (!decoder_require(decoder, level->offset, level->size, "its pixels", error)) {
            return false;
        }
    }
    return true;
}

#ifdef WITHOUT_ZSTD

static bool read_compressed(Decoder *decoder, const GpuFormat *format, Ktx2Level level, int face,
                            Error *error)
{
    (void)decoder, (void)format, (void)level, (void)face;
    return fail_without("reading compressed KTX2", "zstd", "zstd", error);
}

#else

static bool decompress(ZSTD_DCtx *zstd, ZSTD_inBuffer *input, ZSTD_outBuffer output, Error *error)
{
    while (output.pos < output.size) {
        size_t progress = input->pos + output.pos;
        size_t result = ZSTD_decompressStream(zstd, &output, input);
        if (ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation) {
            return fail_out_of_memory(error);
        }
        if (ZSTD_isError(result)) {
            return FAIL_DAMAGED(error, "zstd says \"%s\"", ZSTD_getErrorName(result));
        }
        if (input->pos + output.pos == progress) {
            return FAIL_DAMAGED(error, "its compressed pixels end early");
        }
    }
    return true;
}

static bool read_compressed(Decoder *decoder, const GpuFormat *format, Ktx2Level level, int face,
                            Error *error)
{
    size_t row_size = gpu_row_size(format, decoder->info.width);
    uint8_t *words = arena_alloc(&decoder->scratch, row_size, 1, error);
    if (!words ||
        !decoder_require_plausible(decoder, level.uncompressed_size, level.size, BEST_ZSTD_RATIO,
                                   error) ||
        !decoder_allocate(decoder, error)) {
        return false;
    }
    ZSTD_inBuffer input = {decoder->file.data + level.offset, (size_t)level.size, 0};
    ZSTD_DCtx *zstd = ZSTD_createDCtx();
    bool ok = zstd || fail_out_of_memory(error);
    // The rows before 0 are those of the faces before this one.
    int rows = gpu_row_count(format, decoder->info.height);
    for (int row = -face * rows; ok && row < rows; row++) {
        ok = decompress(zstd, &input, (ZSTD_outBuffer){words, row_size, 0}, error);
        if (row >= 0) {
            decoder_store_gpu_row(decoder, format, row, words);
        }
        decoder_consumed(decoder, (size_t)level.offset + input.pos);
    }
    ZSTD_freeDCtx(zstd);
    return ok;
}

#endif

bool read_ktx2(Decoder *decoder, Error *error)
{
    Ktx2Header header;
    const GpuFormat *format;
    Ktx2Level level = {0};
    if (!read_header(decoder, &header, &format, error) || !read_color(decoder, &header, error) ||
        !read_recipe(decoder, &header, error) || !read_level_index(decoder, &level, error)) {
        return false;
    }
    const ImageInfo *info = &decoder->info;
    bool is_plain = header.supercompression == KTX2_PLAIN;
    uint64_t size = gpu_image_size(format, info->width, info->height) * header.face_count;
    if ((is_plain ? level.size : level.uncompressed_size) != size) {
        return FAIL_DAMAGED(error, "its first level does not have the size of %dx%d texels",
                            info->width, info->height);
    }
    if (decoder->is_probe) {
        return true;
    }
    int face = clamp_int(decoder->options->face, 0, info->face_count - 1);
    uint64_t offset = level.offset + size / header.face_count * (uint64_t)face;
    return is_plain ? decoder_read_gpu_image(decoder, format, (size_t)offset, error)
                    : read_compressed(decoder, format, level, face, error);
}
