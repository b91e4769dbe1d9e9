#include <inttypes.h>
#include <string.h>

#include "formats/image/codecs.h"
#include "formats/image/ktx.h"

enum {
    GL_SRGB_FIRST = 0x8c40, // SRGB, SRGB8, SRGB_ALPHA and SRGB8_ALPHA8.
    GL_SRGB_LAST = 0x8c43,
};

static const struct {
    uint32_t number;
    PixelTypeId type;
} GL_TYPES[] = {
    {0x1401, TYPE_U8},        // UNSIGNED_BYTE
    {0x1403, TYPE_U16},       // UNSIGNED_SHORT
    {0x1406, TYPE_F32},       // FLOAT
    {0x140b, TYPE_F16},       // HALF_FLOAT
    {0x8d61, TYPE_F16},       // HALF_FLOAT_OES
    {0x8368, TYPE_RGB10A2},   // UNSIGNED_INT_2_10_10_10_REV
    {0x8c3e, TYPE_RGB9E5},    // UNSIGNED_INT_5_9_9_9_REV
    {0x8c3b, TYPE_R11G11B10}, // UNSIGNED_INT_10F_11F_11F_REV
    {0x8c3a, TYPE_R11G11B10}, // R11F_G11F_B10F, which Filament's tools write as the type.
};

static const struct {
    uint32_t number;
    int channels;
    bool is_bgr, is_grey;
} GL_FORMATS[] = {
    {0x1903, .channels = 1},      // RED
    {0x8227, .channels = 2},      // RG
    {0x1907, .channels = 3},      // RGB
    {0x1908, .channels = 4},      // RGBA
    {0x80e0, 3, .is_bgr = true},  // BGR
    {0x80e1, 4, .is_bgr = true},  // BGRA
    {0x1909, 1, .is_grey = true}, // LUMINANCE
    {0x190a, 2, .is_grey = true}, // LUMINANCE_ALPHA
};

typedef struct {
    KtxHeader header;
    bool is_swapped;
    GpuFormat format;
    size_t offset, row_stride; // Of the largest level.
} Ktx;

// Copies words, and puts their bytes in little-endian order.
static void copy_words(const Ktx *ktx, void *to, const uint8_t *from, size_t size, size_t word_size)
{
    size_t reversal = ktx->is_swapped ? word_size - 1 : 0;
    for (size_t i = 0; i < size; i++) {
        ((uint8_t *)to)[i] = from[i ^ reversal];
    }
}

static bool read_texel_format(Decoder *decoder, Ktx *ktx, Error *error)
{
    const KtxHeader *header = &ktx->header;
    if (header->gl_type == 0) {
        const GpuFormat *compressed =
            gpu_format_numbered(NUMBERING_GL, header->internal_format, error);
        if (compressed) {
            ktx->format = *compressed;
            decoder_set_gpu_format(decoder, compressed);
        }
        return compressed != NULL;
    }
    const PixelType *type = NULL;
    for (size_t i = 0; i < COUNT_OF(GL_TYPES); i++) {
        type = GL_TYPES[i].number == header->gl_type ? pixel_type(GL_TYPES[i].type) : type;
    }
    for (size_t i = 0; type && i < COUNT_OF(GL_FORMATS); i++) {
        int channels = GL_FORMATS[i].channels;
        if (GL_FORMATS[i].number == header->gl_format &&
            (type->packed_channels == 0 || type->packed_channels == channels)) {
            ktx->format = (GpuFormat){type->id, channels, .is_bgr = GL_FORMATS[i].is_bgr,
                                      .is_srgb = header->internal_format >= GL_SRGB_FIRST &&
                                                 header->internal_format <= GL_SRGB_LAST};
            decoder_set_gpu_format(decoder, &ktx->format);
            decoder->info.is_grey = GL_FORMATS[i].is_grey;
            return true;
        }
    }
    return FAIL_INPUT(error,
                      "the KTX has OpenGL's type 0x%" PRIx32 " and format 0x%" PRIx32
                      ", which are not UNORM or "
                      "float texels; use the source image",
                      header->gl_type, header->gl_format);
}

static bool read_header(Decoder *decoder, Ktx *ktx, Error *error)
{
    KtxHeader *header = &ktx->header;
    if (!decoder_require(decoder, 0, sizeof *header, "its header", error)) {
        return false;
    }
    memcpy(header, decoder->file.data, sizeof *header);
    ktx->is_swapped = header->byte_order == KTX_OTHER_BYTE_ORDER;
    copy_words(ktx, header, decoder->file.data, sizeof *header, sizeof(uint32_t));
    if (header->byte_order != KTX_SAME_BYTE_ORDER || header->level_count > MAX_LEVELS ||
        (header->face_count != 1 && header->face_count != CUBE_FACES)) {
        return FAIL_DAMAGED(error, "its byte order, faces or levels are impossible");
    }
    if (header->depth > 1 || header->layer_count > 1) {
        return FAIL_INPUT(error, "the KTX is a volume or an array; export one image of it");
    }
    decoder->info.face_count = (int)header->face_count;
    decoder->info.level_count = max_int((int)header->level_count, 1); // 0 asks the loader for mips.
    return read_texel_format(decoder, ktx, error) &&
           decoder_set_size(decoder, header->width, header->height > 0 ? header->height : 1, error);
}

// Checks that every level is in the file. The specification pads rows to four bytes and states the
// size of one face, but some writers pad nothing, and some state the size of all six.
static bool find_levels(Decoder *decoder, Ktx *ktx, Error *error)
{
    const ImageInfo *info = &decoder->info;
    uint64_t offset = sizeof ktx->header + (uint64_t)ktx->header.keys_size;
    for (int level = 0; level < info->level_count; level++) {
        uint32_t stated;
        if (!decoder_require(decoder, offset, sizeof stated, "its pixels", error)) {
            return false;
        }
        copy_words(ktx, &stated, decoder->file.data + offset, sizeof stated, sizeof stated);
        offset += sizeof stated;

        uint64_t faces = (uint64_t)info->face_count;
        uint64_t rows = (uint64_t)gpu_row_count(&ktx->format, max_int(info->height >> level, 1));
        uint64_t stride = gpu_row_size(&ktx->format, max_int(info->width >> level, 1));
        if (stated != rows * stride && stated != faces * rows * stride) {
            stride = (stride + 3) / 4 * 4;
        }
        if (stated != rows * stride && stated != faces * rows * stride) {
            return FAIL_DAMAGED(error, "level %d does not have the size that %dx%d texels give it",
                                level, info->width, info->height);
        }
        if (!decoder_require(decoder, offset, faces * rows * stride, "its pixels", error)) {
            return false;
        }
        if (level == 0) {
            ktx->offset = (size_t)offset;
            ktx->row_stride = (size_t)stride;
        }
        offset += (faces * rows * stride + 3) / 4 * 4;
    }
    return true;
}

bool read_ktx(Decoder *decoder, Error *error)
{
    Ktx ktx = {0};
    if (!read_header(decoder, &ktx, error) || !find_levels(decoder, &ktx, error)) {
        return false;
    }
    if (decoder->is_probe) {
        return true;
    }
    const ImageInfo *info = &decoder->info;
    size_t row_size = gpu_row_size(&ktx.format, info->width);
    uint8_t *words = arena_alloc(&decoder->scratch, row_size, 1, error);
    if (!words || !decoder_allocate(decoder, error)) {
        return false;
    }
    size_t face = (size_t)clamp_int(decoder->options->face, 0, info->face_count - 1);
    int rows = gpu_row_count(&ktx.format, info->height);
    size_t offset = ktx.offset + face * (size_t)rows * ktx.row_stride;
    for (int row = 0; row < rows; row++, offset += ktx.row_stride) {
        copy_words(&ktx, words, decoder->file.data + offset, row_size,
                   (size_t)info->type->word_size);
        decoder_store_gpu_row(decoder, &ktx.format, row, words);
        decoder_consumed(decoder, offset);
    }
    return true;
}
