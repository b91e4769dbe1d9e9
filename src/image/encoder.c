#include "image/encoder.h"

#include <math.h>

#include "base/half.h"
#include "image/curve.h"

bool encoder_start(Encoder *encoder, Error *error)
{
    for (int level = 0; level < encoder->texture->level_count; level++) {
        encoder->row_count +=
            encoder->texture->face_count * encoder->texture->images[level][0].height;
    }
    size_t values = (size_t)encoder->image->width * 4;
    float *rows = arena_alloc(&encoder->scratch, 4 * values, sizeof(float), error);
    if (!rows) {
        return false;
    }
    encoder->in_range = rows;
    encoder->padded = rows + values;
    encoder->read_back = rows + 2 * values;
    encoder->words = (uint8_t *)(rows + 3 * values);

    const EncodeOptions *options = &encoder->options;
    if (options->encoding->id == ENCODING_LINEAR) {
        return true;
    }
    encoder->curve = encoding_tabulate(options->encoding, options->type, &encoder->scratch, error);
    return encoder->curve != NULL;
}

static float encoded_high(const Encoding *encoding, const PixelType *type)
{
    return encoding->id == ENCODING_RGBD ? 255 : type->high;
}

size_t encoder_row_size(const Encoder *encoder, const Image *image)
{
    return (size_t)image->width * texel_size(encoder->options.type, encoder->stored_channels);
}

size_t encoder_image_size(const Encoder *encoder, const Image *image)
{
    return (size_t)image->height * encoder_row_size(encoder, image);
}

int encoder_source_row(const Encoder *encoder, const Image *image, int file_row)
{
    return encoder->options.reverse_rows ? image->height - 1 - file_row : file_row;
}

static void note_error(EncodeStats *stats, float error)
{
    if ((double)error > stats->max_error) {
        stats->max_error = (double)error;
    }
}

static bool all_within(const float *values, size_t count, float low, float high)
{
    int within = 1;
    for (size_t i = 0; i < count; i++) {
        within &= (values[i] >= low) & (values[i] <= high);
    }
    return within;
}

static float nearest_within(float value, float low, float high)
{
    return isnan(value) ? 0 : value < low ? low : value > high ? high : value;
}

static float excess(float value, float low, float high)
{
    return isnan(value) ? INFINITY : fabsf(value - nearest_within(value, low, high));
}

// Returns `values` itself where all are in range, as they nearly always are.
static const float *bring_into_range(Encoder *encoder, const float *values, size_t count)
{
    float low = encoder->options.type->low;
    float high = encoded_high(encoder->options.encoding, encoder->options.type);
    if (all_within(values, count, low, high)) {
        return values;
    }
    EncodeStats *stats = encoder->stats;
    for (size_t i = 0; i < count; i++) {
        encoder->in_range[i] = nearest_within(values[i], low, high);
        float moved = excess(values[i], low, high);
        if (moved <= RANGE_TOLERANCE) {
            note_error(stats, moved);
        } else if (stats->saturated++ == 0 || moved > excess(stats->extreme, low, high)) {
            stats->extreme = values[i];
            stats->extreme_channel = (int)(i % (size_t)encoder->image->channels);
        }
    }
    return encoder->in_range;
}

// Each texel is written as four values, of which the next texel overwrites those too many.
static void pad_texels(const float *values, int width, int channels, int stored, float *padded)
{
    for (int x = 0; x < width; x++, values += channels, padded += stored) {
        padded[0] = values[0];
        padded[1] = channels > 1 ? values[1] : 0;
        padded[2] = channels > 2 ? values[2] : 0;
        padded[3] = channels > 3 ? values[3] : 1;
    }
}

// Magnitudes are ordered as their bits are, and a maximum of integers vectorises.
static float largest_difference(const float *a, const float *b, size_t count)
{
    int largest = 0;
    for (size_t i = 0; i < count; i++) {
        largest = max_int(largest, (int)float_bits(fabsf(a[i] - b[i])));
    }
    return float_from_bits((uint32_t)largest);
}

static void report_progress(Encoder *encoder)
{
    const Compute *compute = encoder->compute;
    encoder->rows_packed++;
    if (compute->on_progress) {
        compute->on_progress(compute->progress_context, "encoding",
                             (double)encoder->rows_packed / encoder->row_count);
    }
}

static void pack_row(Encoder *encoder, const Image *image, int file_row, int stored, uint8_t *words)
{
    report_progress(encoder);
    const PixelType *type = encoder->options.type;
    size_t width = (size_t)image->width;
    const float *values = image_pixel(image, 0, encoder_source_row(encoder, image, file_row));
    values = bring_into_range(encoder, values, width * (size_t)image->channels);
    if (stored != image->channels || encoder->curve) {
        pad_texels(values, image->width, image->channels, stored, encoder->padded);
        values = encoder->padded;
    }
    if (encoder->curve) {
        CurveRow row = {encoder->curve, largest_code(type), encoder->padded, image->width, stored};
        bool is_rgbd = encoder->options.encoding->id == ENCODING_RGBD;
        note_error(encoder->stats, is_rgbd ? quantise_rgbd(row) : quantise_on_curve(row));
    }

    size_t word_count = width * texel_words(type, stored);
    type->pack(values, word_count, words);
    type->unpack(words, word_count, encoder->read_back);
    note_error(encoder->stats,
               largest_difference(values, encoder->read_back, width * (size_t)stored));
}

void encoder_pack_row(Encoder *encoder, const Image *image, int file_row, uint8_t *words)
{
    pack_row(encoder, image, file_row, encoder->stored_channels, words);
}

void encoder_pack_unpadded_row(Encoder *encoder, int file_row)
{
    pack_row(encoder, encoder->image, file_row, encoder->image->channels, encoder->words);
}

void encoder_pack_image(Encoder *encoder, const Image *image, uint8_t *words)
{
    for (int row = 0; row < image->height; row++) {
        encoder_pack_row(encoder, image, row,
                         words + (size_t)row * encoder_row_size(encoder, image));
    }
}

void encoder_append_image(Encoder *encoder, const Image *image)
{
    uint8_t *words = buffer_extend(encoder->file, encoder_image_size(encoder, image));
    if (words) {
        encoder_pack_image(encoder, image, words);
    }
}

void encoder_reserve(Encoder *encoder, size_t size)
{
    char *room = buffer_extend(encoder->file, size);
    if (room) {
        encoder->file->size -= size;
        *room = '\0';
    }
}
