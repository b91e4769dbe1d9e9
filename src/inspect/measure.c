#include "inspect/measure.h"

#include <math.h>

#include "inspect/predict.h"
#include "inspect/quick_decode.h"

enum {
    QUICK_SAMPLES = 24 * 24,  // Of `gauss`: within 1e-5, which only f32 could resolve.
    WARPED_PER_TEXEL = 8,     // Reading between them adds about 5e-5,
    WARPED_TRUTH_SIDE = 1024, // and at this limit up to 2e-4 in the corner.
};

#define CLIP_MARGIN 0.01 // A sampler's error could take a value this far past the range.

typedef struct {
    const Storage *storage;
    const Reading *reading;
    bool varies[MAX_CHANNELS], decides[MAX_CHANNELS];
    int energy_slots[2]; // e, or else a and b; -1 for none.
    QuickDecoder decoder;
    Table truth;
    Measurement *rows;
} Job;

// The image's own texels, if a layout can say where they are. Otherwise a table that is dense
// toward the steep corner, to read between the texels of.
static Layout truth_layout(const Image *image, const Reading *reading, const Visibility *visibility)
{
    Layout layout = {reading_convention(reading), image->width, image->height};
    Convention *convention = &layout.convention;
    convention->visibility = visibility;
    if (reading->shift_x != 0 || reading->shift_y != 0) {
        convention->x = catalog_find(&AXES, "sqrt_n_dot_v");
        convention->y = &SQRT_ROUGHNESS_AXIS;
        convention->grid = catalog_find(&GRIDS, "ends");
        layout.width = layout.height =
            min_int(WARPED_PER_TEXEL * max_int(image->width, image->height), WARPED_TRUTH_SIDE);
    } else if (reading->squared_twice) {
        *(convention->x->is_roughness ? &convention->x : &convention->y) = &SQRT_ROUGHNESS_AXIS;
    }
    return layout;
}

static void raise_peak(Peak *peak, Peak other)
{
    if (other.value > peak->value) {
        *peak = other;
    }
}

static void add_errors(ErrorSum *sum, const ErrorSum *more)
{
    sum->sum_of_squares += more->sum_of_squares;
    sum->count += more->count;
    raise_peak(&sum->max, more->max);
}

static void assign_roles(Job *job)
{
    const Convention *convention = &job->reading->convention;
    for (int slot = 0; slot < convention->channel_count; slot++) {
        job->varies[slot] = channel_is_in(convention->channels[slot], VARYING_CHANNELS);
        job->decides[slot] =
            channel_is_in(convention->channels[slot], deciding_channels(job->reading));
    }
    int e = convention_find_channel(convention, CHANNEL_E);
    job->energy_slots[0] = e >= 0 ? e : convention_find_channel(convention, CHANNEL_A);
    job->energy_slots[1] = e >= 0 ? -1 : convention_find_channel(convention, CHANNEL_B);
}

static double energy_of(const Job *job, const Pixel *pixel)
{
    double energy = 0;
    for (size_t i = 0; i < COUNT_OF(job->energy_slots); i++) {
        int slot = job->energy_slots[i];
        energy += slot >= 0 && pixel->slots[slot] > 0 ? (double)pixel->slots[slot] : 0;
    }
    return energy;
}

static bool is_clipped(float stored, double value, double expected)
{
    return (stored == 1 && expected > value + CLIP_MARGIN * value) ||
           (stored == 0 && expected < -CLIP_MARGIN);
}

// A range costs two more decodings, so it is asked for only where a peak could rise.
static void measure_texel(const Job *job, TexelPlace texel, Measurement *sums)
{
    const Reading *reading = job->reading;
    const Convention *convention = &job->truth.layout.convention;
    Pixel stored = stored_pixel(job->storage, texel);
    Pixel pixel = quick_decode(&job->decoder, stored);
    double truth[MAX_CHANNELS];
    table_sample(&job->truth, reading_surface(reading, texel), truth);

    for (int slot = 0; slot < convention->channel_count; slot++) {
        double value = (double)pixel.slots[slot];
        double expected = truth[slot] * (1 + reading->gain);
        if (!job->varies[slot] || !isfinite(value)) {
            continue;
        }
        if (is_clipped(stored.slots[slot], value, expected)) {
            sums->clipped[slot]++;
            continue;
        }
        double size = fabs(value - expected) / (expected > 1 ? expected : 1);
        Peak error = {size, texel.column, texel.row};
        add_errors(&sums->errors[slot], &(ErrorSum){size * size, 1, error});
        if (size > SMALLEST_OUTLIER && size > sums->outlier.value && job->decides[slot]) {
            PixelRange range = pixel_range(job->storage, reading, stored);
            if (expected < (double)range.low.slots[slot] - SMALLEST_OUTLIER / 2 ||
                expected > (double)range.high.slots[slot] + SMALLEST_OUTLIER / 2) {
                sums->outlier = error;
            }
        }
    }

    double energy = energy_of(job, &pixel);
    if (energy > ENERGY_LIMIT && energy > sums->energy.value && isfinite(energy)) {
        PixelRange range = pixel_range(job->storage, reading, stored);
        raise_peak(&sums->energy, (Peak){energy_of(job, &range.low), texel.column, texel.row});
    }
}

static void measure_row(void *context, int row, int thread)
{
    (void)thread;
    const Job *job = context;
    const Image *image = &job->storage->file->image;
    Measurement sums = {0};
    for (int column = 0; column < image->width; column++) {
        measure_texel(job, (TexelPlace){column, row, image->width, image->height}, &sums);
    }
    job->rows[row] = sums;
}

bool measure_image(const Storage *storage, const Reading *reading, const Compute *compute,
                   Measurement *measurement, Error *error)
{
    const Image *image = &storage->file->image;
    Visibility visibility = reading_visibility(reading);
    Layout layout = truth_layout(image, reading, &visibility);
    Method method = method_exact();
    method.samples = storage->file->info.type->id == TYPE_F32 ? 0 : QUICK_SAMPLES;

    Arena scratch = {0};
    Job job = {.storage = storage, .reading = reading};
    assign_roles(&job);
    quick_decoder_init(&job.decoder, storage, reading->transfer);
    job.rows = arena_alloc(&scratch, (size_t)image->height, sizeof *job.rows, error);
    bool ready =
        job.rows && table_integrate(&layout, &method, compute, &scratch, &job.truth, error);
    if (ready) {
        parallel_for(compute, NULL, image->height, measure_row, &job);
        *measurement = (Measurement){0};
        for (int row = 0; row < image->height; row++) {
            for (int slot = 0; slot < MAX_CHANNELS; slot++) {
                add_errors(&measurement->errors[slot], &job.rows[row].errors[slot]);
                measurement->clipped[slot] += job.rows[row].clipped[slot];
            }
            raise_peak(&measurement->outlier, job.rows[row].outlier);
            raise_peak(&measurement->energy, job.rows[row].energy);
        }
    }
    arena_free(&scratch);
    return ready;
}

ErrorSum measurement_pooled(const Measurement *measurement, const Reading *reading)
{
    ErrorSum pooled = {0};
    for (int slot = 0; slot < reading->convention.channel_count; slot++) {
        if (channel_is_in(reading->convention.channels[slot], deciding_channels(reading))) {
            add_errors(&pooled, &measurement->errors[slot]);
        }
    }
    return pooled;
}

double error_rms(const ErrorSum *sum)
{
    return sum->count > 0 ? sqrt(sum->sum_of_squares / sum->count) : 0;
}
