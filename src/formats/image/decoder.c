#include "formats/image/decoder.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "support/os/memory.h"

enum {
    CONSUMED_STRIDE = 1 << 20 // Bytes between calls of the listener, which makes a system call.
};

void set_damaged(Error *error, const char *format, ...)
{
    char cause[sizeof error->message / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    error_set(error, STATUS_BAD_INPUT, "the file is damaged: %s; download or export it again",
              cause);
}

bool decoder_set_size(Decoder *decoder, int64_t width, int64_t height, Error *error)
{
    if (width < 1 || height < 1) {
        return FAIL_DAMAGED(error, "its size is %" PRId64 "x%" PRId64, width, height);
    }
    if (width > MAX_IMAGE_SIDE || height > MAX_IMAGE_SIDE || width * height > MAX_IMAGE_PIXELS) {
        return FAIL_INPUT(error,
                          "the image is %" PRId64 "x%" PRId64 ", past the limit of %d on a side "
                          "and %d pixels in all; scale it down",
                          width, height, MAX_IMAGE_SIDE, MAX_IMAGE_PIXELS);
    }
    decoder->info.width = (int)width;
    decoder->info.height = (int)height;
    return true;
}

bool decoder_set_volume_size(Decoder *decoder, int64_t width, int64_t height, int64_t slices,
                             Error *error)
{
    decoder->info.is_volume = slices > 1;
    // The first call keeps the product from overflowing.
    return decoder_set_size(decoder, width, height, error) &&
           decoder_set_size(decoder, width, height * slices, error);
}

void decoder_set_type(Decoder *decoder, PixelTypeId id)
{
    const PixelType *type = pixel_type(id);
    decoder->info.type = type;
    if (type->is_unorm) {
        decoder->info.unorm_bits = channel_bits(type, 0);
    }
}

void decoder_set_gpu_format(Decoder *decoder, const GpuFormat *format)
{
    decoder_set_type(decoder, format->type);
    decoder->info.channels = format->channels;
    decoder->info.is_block_compressed = format->blocks != NULL;
    decoder->info.may_undershoot = format->blocks == &BC6H_SIGNED;
    decoder->info.color_tag = format->is_srgb ? COLOR_SRGB : COLOR_UNTAGGED;
    decoder->info.color.transfer = tone_curve_of(format->is_srgb ? TONE_SRGB : TONE_LINEAR);
}

bool decoder_require(const Decoder *decoder, uint64_t offset, uint64_t size, const char *part,
                     Error *error)
{
    return (offset <= decoder->file.size && size <= decoder->file.size - offset) ||
           decoder_refuse_truncated(decoder, part, error);
}

bool decoder_require_plausible(const Decoder *decoder, uint64_t unpacked, uint64_t packed,
                               uint64_t best_ratio, Error *error)
{
    if (unpacked / best_ratio > packed) {
        return FAIL_INPUT(error,
                          "the file is truncated: %" PRIu64 " bytes cannot hold the %dx%d pixels "
                          "that it claims; download or export it again",
                          packed, decoder->info.width, decoder->info.height);
    }
    return true;
}

static bool allocate_image(Decoder *decoder, Error *error)
{
    const ImageInfo *info = &decoder->info;
    const Image *into = decoder->options->into;
    Image *image = &decoder->image;
    *image = (Image){info->width, info->height,
                     .channels = decoder->options->as_rgb ? 3 : info->channels};
    if (into && (into->width != image->width || into->height != image->height ||
                 into->channels != image->channels)) {
        return FAIL_INPUT(error, "the file changed while it was being read; run again");
    }
    image->pixels =
        into ? into->pixels
             : arena_alloc_dense(decoder->results, (size_t)info->width * (size_t)info->height,
                                 (size_t)image->channels * sizeof(float), error);
    return image->pixels != NULL;
}

bool decoder_allocate(Decoder *decoder, Error *error)
{
    const ImageInfo *info = &decoder->info;
    const ToneCurve *transfer = decoder->options->transfer;
    if (transfer &&
        !tone_curve_tabulate(transfer, info->type, &decoder->scratch, &decoder->transfer, error)) {
        return false;
    }
    size_t longest = (size_t)max_int(info->width, info->height);
    decoder->row = arena_alloc(&decoder->scratch, longest, sizeof(float[BLOCK_SIDE][4]), error);
    return decoder->row && allocate_image(decoder, error);
}

Span decoder_row_span(const Decoder *decoder, int y)
{
    return (Span){.y = y, .step_x = 1, .count = decoder->info.width};
}

static void note_alpha(Decoder *decoder, int count)
{
    int channels = decoder->info.channels;
    AlphaRange range = decoder->alpha;
    for (int i = 1; i <= count; i++) {
        float alpha = decoder->row[i * channels - 1];
        if (alpha > 0) {
            range.least = alpha < range.least || range.least == 0 ? alpha : range.least;
            range.most = alpha > range.most ? alpha : range.most;
        }
    }
    decoder->alpha = range;
}

void decoder_store(Decoder *decoder, Span span)
{
    const Image *image = &decoder->image;
    int channels = decoder->info.channels;
    int colors = decoder->info.is_grey ? 1 : min_int(channels, 3);
    if (decoder->options->as_rgb && channels > colors && decoder->info.type->is_unorm) {
        note_alpha(decoder, span.count);
    }
    tone_curve_apply(&decoder->transfer, decoder->row, span.count, channels, colors);
    bool repeats_grey = decoder->info.is_grey && decoder->options->as_rgb;
    float *first = image_pixel(image, span.x, span.y);
    if (channels == image->channels && span.step_x == 1) {
        memcpy(first, decoder->row, (size_t)span.count * (size_t)channels * sizeof(float));
        return;
    }
    ptrdiff_t step = ((ptrdiff_t)span.step_y * image->width + span.step_x) * image->channels;
    for (int c = 0; c < image->channels && (c < channels || repeats_grey); c++) {
        const float *values = decoder->row + (repeats_grey ? 0 : c);
        for (ptrdiff_t i = 0; i < span.count; i++) {
            first[i * step + c] = values[i * channels];
        }
    }
}

static void unpack_row(Decoder *decoder, const uint8_t *words, int count)
{
    const PixelType *type = decoder->info.type;
    type->unpack(words, (size_t)count * texel_words(type, decoder->info.channels), decoder->row);
}

void decoder_store_words(Decoder *decoder, Span span, const uint8_t *words)
{
    unpack_row(decoder, words, span.count);
    decoder_store(decoder, span);
}

static void store_blocks(Decoder *decoder, const GpuFormat *format, int top, const uint8_t *block)
{
    const PixelType *type = pixel_type(format->type == TYPE_BC6H ? TYPE_F16 : TYPE_U8);
    int width = decoder->info.width, channels = format->channels;
    BlockTexels texels = {0};
    for (int left = 0; left < width; left += BLOCK_SIDE, block += format->blocks->size) {
        float values[BLOCK_TEXELS][4];
        format->blocks->decode(block, &texels);
        type->unpack((const uint8_t *)&texels, sizeof values / sizeof(float), (float *)values);
        for (int y = 0; y < BLOCK_SIDE; y++) {
            float *value = decoder->row + (ptrdiff_t)(y * width + left) * channels;
            for (int x = 0; x < min_int(BLOCK_SIDE, width - left); x++) {
                for (int c = 0; c < channels; c++) {
                    *value++ = values[y * BLOCK_SIDE + x][c];
                }
            }
        }
    }
    size_t stride = (size_t)width * (size_t)channels;
    for (int y = 0; y < min_int(BLOCK_SIDE, decoder->info.height - top); y++) {
        memmove(decoder->row, decoder->row + (size_t)y * stride, stride * sizeof(float));
        decoder_store(decoder, decoder_row_span(decoder, top + y));
    }
}

void decoder_store_gpu_row(Decoder *decoder, const GpuFormat *format, int row, const uint8_t *words)
{
    if (format->blocks) {
        store_blocks(decoder, format, row * BLOCK_SIDE, words);
        return;
    }
    unpack_row(decoder, words, decoder->info.width);
    float *texel = decoder->row;
    for (int x = 0; format->is_bgr && x < decoder->info.width; x++, texel += format->channels) {
        float blue = texel[0];
        texel[0] = texel[2];
        texel[2] = blue;
        if (format->ignores_alpha) {
            texel[3] = 1;
        }
    }
    decoder_store(decoder, decoder_row_span(decoder, row));
}

bool decoder_read_gpu_image(Decoder *decoder, const GpuFormat *format, size_t offset, Error *error)
{
    if (!decoder_allocate(decoder, error)) {
        return false;
    }
    for (int row = 0; row < gpu_row_count(format, decoder->info.height); row++) {
        decoder_store_gpu_row(decoder, format, row, decoder->file.data + offset);
        offset += gpu_row_size(format, decoder->info.width);
        decoder_consumed(decoder, offset);
    }
    return true;
}

void decoder_consumed(Decoder *decoder, size_t offset)
{
    const DecodeOptions *options = decoder->options;
    if (options->on_consumed && offset >= decoder->consumed + CONSUMED_STRIDE) {
        decoder->consumed = offset;
        options->on_consumed(options->consumed_context, offset);
    }
}
