#include "image/decoder.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "image/encoding.h"

enum {
    CONSUMED_STRIDE = 1 << 20 // The listener makes a system call, so it hears once a megabyte.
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
    decoder->info.color_tag = format->is_srgb ? COLOR_SRGB : COLOR_UNTAGGED;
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

bool decoder_allocate(Decoder *decoder, Error *error)
{
    const ImageInfo *info = &decoder->info;
    if (decoder->options->unorm_is_srgb &&
        encoding_allows(encoding_of(ENCODING_SRGB), info->type)) {
        decoder->srgb_curve =
            encoding_tabulate(encoding_of(ENCODING_SRGB), info->type, &decoder->scratch, error);
        if (!decoder->srgb_curve) {
            return false;
        }
    }
    Image *image = &decoder->image;
    *image = (Image){info->width, info->height,
                     .channels = decoder->options->as_rgb ? 3 : info->channels};
    size_t longest = (size_t)max_int(info->width, info->height);
    decoder->row = arena_alloc(&decoder->scratch, longest, 4 * sizeof(float), error);
    image->pixels = arena_alloc(decoder->results, (size_t)info->width * (size_t)info->height,
                                (size_t)image->channels * sizeof(float), error);
    return decoder->row && image->pixels;
}

Span decoder_row_span(const Decoder *decoder, int y)
{
    return (Span){.y = y, .step_x = 1, .count = decoder->info.width};
}

static void row_from_srgb(Decoder *decoder, int count)
{
    const ImageInfo *info = &decoder->info;
    int colors = info->is_grey ? 1 : min_int(info->channels, 3);
    float last = (float)largest_code(info->type);
    float *pixel = decoder->row;
    for (int i = 0; i < count; i++, pixel += info->channels) {
        for (int c = 0; c < colors; c++) {
            pixel[c] = decoder->srgb_curve[(int)(pixel[c] * last + 0.25f)]; // It is nearly whole.
        }
    }
}

void decoder_store(Decoder *decoder, Span span)
{
    if (decoder->srgb_curve) {
        row_from_srgb(decoder, span.count);
    }
    const Image *image = &decoder->image;
    int channels = decoder->info.channels;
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

void decoder_store_gpu_row(Decoder *decoder, const GpuFormat *format, int y, const uint8_t *words)
{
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
    decoder_store(decoder, decoder_row_span(decoder, y));
}

bool decoder_read_gpu_image(Decoder *decoder, const GpuFormat *format, size_t offset, Error *error)
{
    if (!decoder_allocate(decoder, error)) {
        return false;
    }
    for (int y = 0; y < decoder->info.height; y++) {
        decoder_store_gpu_row(decoder, format, y, decoder->file.data + offset);
        offset += (size_t)decoder->info.width * gpu_texel_size(format);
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
