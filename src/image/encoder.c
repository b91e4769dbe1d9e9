#include "image/encoder.h"

#include <math.h>

#include "base/half.h"

enum {
    RGBD_ALPHA_SPREAD = 32
};

bool encoder_allocate(Encoder *encoder, Error *error)
{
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

float encoded_high(const Encoding *encoding, const PixelType *type)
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

static void pad_texels(const float *values, int width, int channels, int stored, float *padded)
{
    for (int c = 0; c < stored; c++) {
        for (int x = 0; x < width; x++) {
            padded[x * stored + c] = c < channels ? values[x * channels + c] : (float)(c == 3);
        }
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

// The code whose value is nearest, which rounding in the encoded scale does not always give.
static int nearest_code(const float *curve, int last, float value)
{
    int code = 0;
    for (int step = (last + 1) / 2; step > 0; step /= 2) {
        code += curve[code + step - 1] + curve[code + step] < 2 * value ? step : 0;
    }
    return code;
}

// Turns a texel's values into stored ones, and returns the largest error.
static float encode_on_curve(const Encoder *encoder, float *texel)
{
    int last = largest_code(encoder->options.type);
    float worst = 0;
    for (int c = 0; c < min_int(encoder->stored_channels, 3); c++) {
        int code = nearest_code(encoder->curve, last, texel[c]);
        worst = fmaxf(worst, fabsf(encoder->curve[code] - texel[c]));
        texel[c] = (float)code / (float)last;
    }
    return worst;
}

// The largest alpha that keeps the colours within 1 gives the finest steps. Each slightly smaller
// one shifts the steps, so the best of a few rounds about twice as closely. They stay within 1/32
// of the largest: then filtering neighbours before decoding them adds under 1e-4 of the value.
static float encode_rgbd(const Encoder *encoder, float texel[4])
{
    const float value[3] = {texel[0], texel[1], texel[2]};
    int largest = (int)(255 / fmaxf(fmaxf(value[0], value[1]), fmaxf(value[2], 1)));
    float least_error = INFINITY;
    for (int code = largest; code >= largest - largest / RGBD_ALPHA_SPREAD; code--) {
        float alpha = (float)code / 255;
        float trial[4] = {value[0] * alpha, value[1] * alpha, value[2] * alpha, alpha};
        float error = encode_on_curve(encoder, trial) / alpha;
        if (error < least_error) {
            least_error = error;
            memcpy(texel, trial, sizeof trial);
        }
    }
    return least_error;
}

static void encode_texels(Encoder *encoder, int width)
{
    bool is_rgbd = encoder->options.encoding->id == ENCODING_RGBD;
    float *texel = encoder->padded;
    for (int x = 0; x < width; x++, texel += encoder->stored_channels) {
        note_error(encoder->stats,
                   is_rgbd ? encode_rgbd(encoder, texel) : encode_on_curve(encoder, texel));
    }
}

void encoder_pack_row(Encoder *encoder, const Image *image, int file_row, uint8_t *words)
{
    size_t width = (size_t)image->width;
    int stored = encoder->stored_channels;
    const float *values = image_pixel(image, 0, encoder_source_row(encoder, image, file_row));
    values = bring_into_range(encoder, values, width * (size_t)image->channels);
    if (stored != image->channels || encoder->curve) {
        pad_texels(values, image->width, image->channels, stored, encoder->padded);
        values = encoder->padded;
    }
    if (encoder->curve) {
        encode_texels(encoder, image->width);
    }

    const PixelType *type = encoder->options.type;
    size_t word_count = width * texel_words(type, stored);
    type->pack(values, word_count, words);
    type->unpack(words, word_count, encoder->read_back);
    note_error(encoder->stats,
               largest_difference(values, encoder->read_back, width * (size_t)stored));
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
