#include <string.h>
#ifndef WITHOUT_ZSTD
#include <zstd.h>
#endif

#include "formats/image/blocks.h"
#include "formats/image/codecs.h"
#include "formats/image/ktx.h"
#include "formats/image/ktx2.h"
#include "formats/image/missing.h"
#include "support/base/half.h"
#include "support/os/memory.h"

enum {
    ZSTD_LEVEL = 6
};

// The basic data format descriptor (Khronos Data Format Specification 1.3, section 5).
enum {
    DESCRIPTOR_VERSION = 2,
    MODEL_RGBSDA = 1,
    MODEL_BC6H = 133,
    TRANSFER_LINEAR = 1,
    TRANSFER_SRGB = 2,
    CHANNEL_ALPHA = 15,
    SAMPLE_LINEAR = 0x10,
    SAMPLE_EXPONENT = 0x20,
    SAMPLE_SIGNED = 0x40,
    SAMPLE_FLOAT = 0x80,
};

typedef struct {
    uint16_t bit_offset;
    uint8_t last_bit;
    uint8_t channel; // With the SAMPLE_ flags.
    uint8_t position[4];
    uint32_t lower, upper; // The stored values that stand for 0 (-1 if it is signed) and 1.
} Sample;

typedef struct {
    uint32_t total_size;
    uint32_t vendor_and_type;
    uint16_t version, block_size;
    uint8_t model, primaries, transfer, flags;
    uint8_t block_dimensions[4];
    uint8_t plane_sizes[8];
    Sample samples[6];
} Descriptor;

// Returns the number of samples.
static int describe_samples(const PixelType *type, int channels, Sample *samples)
{
    if (type->id == TYPE_BC6H) {
        samples[0] = (Sample){0, 8 * BC6H_BYTES - 1, SAMPLE_FLOAT, .upper = float_bits(1)};
        return 1;
    }
    int count = 0;
    int bit_offset = 0;
    for (int c = 0; c < channels; c++) {
        int bits = channel_bits(type, c);
        Sample *sample = &samples[count++];
        *sample = (Sample){(uint16_t)bit_offset, (uint8_t)(bits - 1),
                           .channel = c == 3 ? CHANNEL_ALPHA : (uint8_t)c};
        bit_offset += bits;
        if (type->is_unorm) {
            sample->upper = (1U << bits) - 1;
        } else if (type->id == TYPE_RGB9E5) { // The figures are the specification's.
            sample->upper = 8448;
            samples[count++] =
                (Sample){27, 4, (uint8_t)(c | SAMPLE_EXPONENT), .lower = 15, .upper = 31};
        } else {
            sample->channel |= type->low < 0 ? SAMPLE_FLOAT | SAMPLE_SIGNED : SAMPLE_FLOAT;
            sample->lower = float_bits(type->low < 0 ? -1.0f : 0.0f);
            sample->upper = float_bits(1);
        }
    }
    return count;
}

static void append_descriptor(Encoder *encoder)
{
    const PixelType *type = encoder->options.type;
    const NamedPrimaries *named =
        primaries_name(encoder->options.primaries ? encoder->options.primaries : REC709);
    Descriptor descriptor = {
        .version = DESCRIPTOR_VERSION,
        .model = MODEL_RGBSDA,
        .primaries = (uint8_t)(named ? named->khronos : 0),
        .transfer = TRANSFER_LINEAR,
        .plane_sizes = {(uint8_t)gpu_row_size(encoder_gpu_format(encoder), 1)},
    };
    int samples = describe_samples(type, encoder->stored_channels, descriptor.samples);
    if (type->id == TYPE_BC6H) {
        descriptor.model = MODEL_BC6H;
        descriptor.block_dimensions[0] = descriptor.block_dimensions[1] = BLOCK_SIDE - 1;
    }
    if (encoder->options.labels_srgb) {
        descriptor.transfer = TRANSFER_SRGB;
        descriptor.samples[3].channel |= SAMPLE_LINEAR; // Alpha.
    }
    size_t size = offsetof(Descriptor, samples) + (size_t)samples * sizeof(Sample);
    descriptor.total_size = (uint32_t)size;
    descriptor.block_size = (uint16_t)(size - sizeof descriptor.total_size);
    buffer_append(encoder->file, &descriptor, size);
}

static void pad_to_multiple(Buffer *file, size_t alignment)
{
    static const char zeros[16] = {0};
    buffer_append(file, zeros, (alignment - file->size % alignment) % alignment);
}

static size_t level_size(const Encoder *encoder, int level)
{
    const Texture *texture = encoder->texture;
    return (size_t)texture->face_count * encoder_image_size(encoder, &texture->images[level][0]);
}

#ifdef WITHOUT_ZSTD

static bool append_compressed_level(Encoder *encoder, int level, Error *error)
{
    (void)encoder, (void)level;
    return fail_without("writing compressed KTX2", "zstd", "zstd", error);
}

#else

static bool compress(ZSTD_CCtx *zstd, ZSTD_inBuffer input, ZSTD_EndDirective end, Buffer *file)
{
    size_t unflushed;
    do {
        char piece[16384];
        ZSTD_outBuffer output = {piece, sizeof piece, 0};
        unflushed = ZSTD_compressStream2(zstd, &output, &input, end);
        if (ZSTD_isError(unflushed)) {
            return false;
        }
        buffer_append(file, piece, output.pos);
    } while (end == ZSTD_e_end ? unflushed > 0 : input.pos < input.size);
    return true;
}

static bool compress_blocks(ZSTD_CCtx *zstd, Encoder *encoder, const Image *image)
{
    Buffer blocks = {0};
    size_t size = encoder_image_size(encoder, image);
    uint8_t *room = buffer_extend(&blocks, size);
    if (room) {
        encoder_pack_image(encoder, image, room);
    }
    bool ok =
        room && compress(zstd, (ZSTD_inBuffer){room, size, 0}, ZSTD_e_continue, encoder->file);
    buffer_free(&blocks);
    return ok;
}

// One frame, fed a row at a time. The settings are valid, so zstd fails only when memory runs out.
static bool append_compressed_level(Encoder *encoder, int level, Error *error)
{
    ZSTD_CCtx *zstd = ZSTD_createCCtx();
    bool ok = zstd &&
              !ZSTD_isError(ZSTD_CCtx_setParameter(zstd, ZSTD_c_compressionLevel, ZSTD_LEVEL)) &&
              !ZSTD_isError(ZSTD_CCtx_setPledgedSrcSize(zstd, level_size(encoder, level)));
    for (int face = 0; face < encoder->texture->face_count; face++) {
        const Image *image = &encoder->texture->images[level][face];
        if (encoder->options.type->id == TYPE_BC6H) {
            ok = ok && compress_blocks(zstd, encoder, image);
            continue;
        }
        ZSTD_inBuffer words = {encoder->words, encoder_row_size(encoder, image), 0};
        for (int row = 0; ok && row < image->height; row++) {
            encoder_pack_row(encoder, image, row, encoder->words);
            ok = compress(zstd, words, ZSTD_e_continue, encoder->file);
        }
    }
    ok = ok && compress(zstd, (ZSTD_inBuffer){"", 0, 0}, ZSTD_e_end, encoder->file);
    ZSTD_freeCCtx(zstd);
    return ok || fail_out_of_memory(error);
}

#endif

static bool append_level(Encoder *encoder, int level, Ktx2Level *entry, Error *error)
{
    Buffer *file = encoder->file;
    if (encoder->options.zstd) {
        entry->offset = file->size;
        if (!append_compressed_level(encoder, level, error)) {
            return false;
        }
    } else {
        size_t unit = gpu_row_size(encoder_gpu_format(encoder), 1); // A texel, or a block.
        pad_to_multiple(file, unit > 4 ? unit : 4);                 // Their least common multiple.
        entry->offset = file->size;
        buffer_reserve_dense(file, level_size(encoder, level));
        for (int face = 0; face < encoder->texture->face_count; face++) {
            encoder_append_image(encoder, &encoder->texture->images[level][face]);
        }
    }
    entry->size = file->size - entry->offset;
    entry->uncompressed_size = level_size(encoder, level);
    return buffer_check(file, error);
}

bool write_ktx2(Encoder *encoder, Error *error)
{
    const EncodeOptions *options = &encoder->options;
    const Texture *texture = encoder->texture;
    Buffer *file = encoder->file;
    Ktx2Header header = {
        .vk_format = encoder_gpu_format(encoder)->numbers[NUMBERING_VULKAN],
        .type_size = (uint32_t)options->type->word_size,
        .width = (uint32_t)encoder->image->width,
        .height = (uint32_t)(encoder->image->height / options->slices),
        .depth = options->slices > 1 ? (uint32_t)options->slices : 0,
        .face_count = (uint32_t)texture->face_count,
        .level_count = (uint32_t)texture->level_count,
        .supercompression = options->zstd ? KTX2_ZSTD : KTX2_PLAIN,
    };
    memcpy(header.signature, KTX2_SIGNATURE, sizeof header.signature);
    Ktx2Level index[MAX_LEVELS];
    size_t index_size = header.level_count * sizeof index[0];
    buffer_extend(file, sizeof header + index_size);

    header.descriptor_offset = (uint32_t)file->size;
    append_descriptor(encoder);
    header.descriptor_size = (uint32_t)file->size - header.descriptor_offset;

    header.keys_offset = (uint32_t)file->size;
    ktx_append_key(file, "KTXwriter", "splitsum " SPLITSUM_VERSION); // Keys are sorted.
    if (options->recipe) {
        ktx_append_key(file, RECIPE_KEY, options->recipe);
    }
    header.keys_size = (uint32_t)file->size - header.keys_offset;

    for (int level = texture->level_count - 1; level >= 0; level--) {
        if (!append_level(encoder, level, &index[level], error)) {
            return false;
        }
    }
    memcpy(file->data, &header, sizeof header);
    memcpy(file->data + sizeof header, index, index_size);
    return true;
}
