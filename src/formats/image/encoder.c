#include "formats/image/encoder.h"

#include <math.h>

#include "formats/image/blocks.h"
#include "formats/image/curve.h"
#include "support/base/half.h"

enum {
    MAX_BANDS = 64,        // Of rows, that an image is divided into for the threads.
    BAND_TEXELS = 1 << 14, // Fewer take less time than starting a thread.
};

static size_t row_values(const Encoder *encoder)
{
    return (size_t)encoder->image->width * 4;
}

static void use_rows_of(Encoder *encoder, int thread)
{
    size_t values = row_values(encoder);
    encoder->in_range = encoder->rows + (size_t)thread * 4 * values;
    encoder->padded = encoder->in_range + values;
    encoder->read_back = encoder->padded + values;
    encoder->words = (uint8_t *)(encoder->read_back + values);
}

bool encoder_start(Encoder *encoder, Error *error)
{
    for (int level = 0; level < encoder->texture->level_count; level++) {
        encoder->row_count +=
            encoder->texture->face_count * encoder->texture->images[level][0].height;
    }
    size_t threads = (size_t)min_int(encoder->compute->threads, MAX_BANDS);
    encoder->rows =
        arena_alloc(&encoder->scratch, threads * 4 * row_values(encoder), sizeof(float), error);
    if (!encoder->rows) {
        return false;
    }
    use_rows_of(encoder, 0);

    const EncodeOptions *options = &encoder->options;
    if (options->encoding->id == ENCODING_LINEAR) {
        return true;
    }
    encoder->curve = encoding_tabulate(options->encoding, options->type, &encoder->scratch, error);
    return encoder->curve != NULL;
}

const GpuFormat *encoder_gpu_format(const Encoder *encoder)
{
    return gpu_format_for(encoder->options.type, encoder->stored_channels,
                          encoder->options.labels_srgb);
}

size_t encoder_row_size(const Encoder *encoder, const Image *image)
{
    return (size_t)image->width * texel_size(encoder->options.type, encoder->stored_channels);
}

size_t encoder_image_size(const Encoder *encoder, const Image *image)
{
    if (encoder->options.type->id == TYPE_BC6H) {
        return (size_t)gpu_image_size(encoder_gpu_format(encoder), image->width, image->height);
    }
    return (size_t)image->height * encoder_row_size(encoder, image);
}

int encoder_source_row(const Encoder *encoder, const Image *image, int file_row)
{
    int rows = image->height / encoder->options.slices;
    return encoder->options.reverse_rows ? file_row + rows - 1 - 2 * (file_row % rows) : file_row;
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

// Returns `values` itself where all are in range, as they nearly always are.
static const float *bring_into_range(Encoder *encoder, const float *values, size_t count)
{
    float low = encoder->options.type->low;
    float high = encode_largest_value(&encoder->options);
    if (all_within(values, count, low, high)) {
        return values;
    }
    EncodeStats *stats = encoder->stats;
    for (size_t i = 0; i < count; i++) {
        encoder->in_range[i] = nearest_within(values[i], low, high);
        float moved = isnan(values[i]) ? INFINITY : fabsf(values[i] - encoder->in_range[i]);
        if (moved <= RANGE_TOLERANCE) {
            note_error(stats, moved);
        } else if (stats->saturated++ == 0 || moved > stats->extreme_excess) {
            stats->extreme_excess = moved;
            stats->extreme = values[i];
            stats->extreme_channel = (int)(i % (size_t)encoder->image->channels);
        }
    }
    return encoder->in_range;
}

// Each texel is written as four values, and the next texel overwrites any excess.
static void pad_texels(const float *values, int width, int channels, int stored, float *padded)
{
    for (int x = 0; x < width; x++, values += channels, padded += stored) {
        padded[0] = values[0];
        padded[1] = channels > 1 ? values[1] : 0;
        padded[2] = channels > 2 ? values[2] : 0;
        padded[3] = channels > 3 ? values[3] : 1;
    }
}

// Non-negative floats sort as their bits do, and a maximum of integers vectorises.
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

typedef struct {
    const Encoder *encoder;
    const Image *image;
    RowWriter *write;
    uint8_t *out;
    int count;
    EncodeStats stats[MAX_BANDS];
} Bands;

static void write_band(void *context, int band, int thread)
{
    Bands *bands = context;
    int height = bands->image->height;
    int first = band * height / bands->count;
    EncodeStats stats = {0};
    Encoder encoder = *bands->encoder;
    encoder.stats = &stats;
    encoder.rows_packed += first;
    const Compute silent = {.threads = 1};
    encoder.compute = thread == 0 ? encoder.compute : &silent;
    use_rows_of(&encoder, thread);
    for (int row = first; row < (band + 1) * height / bands->count; row++) {
        if (compute_is_cancelled(encoder.compute)) {
            break;
        }
        bands->write(&encoder, bands->image, row, bands->out);
    }
    bands->stats[band] = stats;
}

void encoder_for_each_row(Encoder *encoder, const Image *image, RowWriter *write, uint8_t *out)
{
    int rows_per_band = divide_rounding_up(BAND_TEXELS, image->width);
    Bands bands = {encoder, image, write, out,
                   .count = clamp_int(image->height / rows_per_band, 1, MAX_BANDS)};
    parallel_for(encoder->compute, NULL, bands.count, write_band, &bands);
    // In the order of the rows, so that the threads cannot change which extreme is named.
    for (int band = 0; band < bands.count; band++) {
        encode_stats_add(encoder->stats, &bands.stats[band]);
    }
    encoder->rows_packed += image->height;
}

static void pack_row_in_place(Encoder *encoder, const Image *image, int row, uint8_t *words)
{
    encoder_pack_row(encoder, image, row, words + (size_t)row * encoder_row_size(encoder, image));
}

static int level_of(const Texture *texture, const Image *image)
{
    int level = 0;
    while (texture->images[level][0].width > image->width ||
           texture->images[level][0].height > image->height) {
        level++;
    }
    return level;
}

static void note_compressed(Encoder *encoder, const Image *image, int x, int y,
                            const float given[3], const float stored[3])
{
    const float smallest_normal = 0x1p-14f; // Below it, a half's steps stop shrinking.
    const EncodeOptions *options = &encoder->options;
    double solid_angle =
        options->solid_angle ? options->solid_angle(options->projection, image, x, y) : 0;
    int level = level_of(encoder->texture, image);
    EncodeStats *stats = encoder->stats;
    for (int c = 0; c < 3; c++) {
        float error = fabsf(stored[c] - given[c]);
        note_error(stats, error);
        stats->relative_error_sum += (double)(error / fmaxf(given[c], smallest_normal));
        stats->compressed++;
        stats->light_given[level][c] += solid_angle * (double)given[c];
        stats->light_stored[level][c] += solid_angle * (double)stored[c];
    }
}

// Past the image's edge, a block repeats the last texel.
static void pack_block(Encoder *encoder, const Image *image, int left, int top, uint8_t *block)
{
    float given[BLOCK_TEXELS][4] = {{0}}, stored[BLOCK_TEXELS][4];
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        int y =
            encoder_source_row(encoder, image, min_int(top + i / BLOCK_SIDE, image->height - 1));
        const float *rgb = image_pixel(image, min_int(left + i % BLOCK_SIDE, image->width - 1), y);
        for (int c = 0; c < min_int(image->channels, 3); c++) {
            given[i][c] = fabsf(nearest_within(rgb[c], 0, HALF_MAX)); // No -0.
        }
    }
    BlockTexels halves;
    size_t count = sizeof given / sizeof(float);
    pixel_type(TYPE_F16)->pack((const float *)given, count, (uint8_t *)&halves);
    bc6h_encode(&halves, block);
    BC6H_UNSIGNED.decode(block, &halves);
    pixel_type(TYPE_F16)->unpack((const uint8_t *)&halves, count, (float *)stored);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        int x = left + i % BLOCK_SIDE, y = top + i / BLOCK_SIDE;
        if (x < image->width && y < image->height) {
            note_compressed(encoder, image, x, encoder_source_row(encoder, image, y), given[i],
                            stored[i]);
        }
    }
}

// Every row counts its saturated values, and every fourth writes a row of blocks.
static void pack_blocks_in_place(Encoder *encoder, const Image *image, int row, uint8_t *blocks)
{
    report_progress(encoder);
    bring_into_range(encoder, image_pixel(image, 0, row),
                     (size_t)image->width * (size_t)image->channels);
    int columns = divide_rounding_up(image->width, BLOCK_SIDE);
    for (int column = 0; row % BLOCK_SIDE == 0 && column < columns; column++) {
        int block = row / BLOCK_SIDE * columns + column;
        pack_block(encoder, image, column * BLOCK_SIDE, row, blocks + (size_t)block * BC6H_BYTES);
    }
}

void encoder_pack_image(Encoder *encoder, const Image *image, uint8_t *words)
{
    bool in_blocks = encoder->options.type->id == TYPE_BC6H;
    encoder_for_each_row(encoder, image, in_blocks ? pack_blocks_in_place : pack_row_in_place,
                         words);
}

void encoder_append_image(Encoder *encoder, const Image *image)
{
    uint8_t *words = buffer_extend(encoder->file, encoder_image_size(encoder, image));
    if (words) {
        encoder_pack_image(encoder, image, words);
    }
}
