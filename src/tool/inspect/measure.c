#include "tool/inspect/measure.h"

#include <math.h>

#include "core/table/fitted.h"
#include "tool/inspect/predict.h"

enum {
    QUICK_SAMPLES = 24 * 24,  // `gauss` is then within 1e-5, which only f32 resolves.
    WARPED_PER_TEXEL = 8,     // Interpolating the reference then adds about 5e-5.
    WARPED_TRUTH_SIDE = 1024, // At this cap it adds up to 2e-4, in the corner.
};

#define CLIP_MARGIN 0.01 // A sampler's error could take a value this far past the range.

typedef struct {
    const Storage *storage;
    const Hypothesis *hypothesis;
    ChannelSet scored;
    int energy_slots[2]; // e, or else a and b; -1 for none.
    Table truth;
    Measurement *rows;
} Job;

// The layout of the reference table. It is the image's own unless the texels are shifted, which no
// layout can express. Then it is a table to interpolate, denser toward the steep corner.
static Layout truth_layout(const Image *image, const Hypothesis *hypothesis,
                           const Visibility *visibility)
{
    Layout layout = {hypothesis_convention(hypothesis), image->width, image->height, 1};
    Convention *convention = &layout.convention;
    convention->visibility = visibility;
    if (hypothesis->shift_x != 0 || hypothesis->shift_y != 0) {
        convention->x = catalog_find(&AXES, "sqrt_n_dot_v");
        convention->y = catalog_find(&AXES, "sqrt_roughness");
        convention->grid = catalog_find(&GRIDS, "ends");
        layout.width = layout.height =
            min_int(WARPED_PER_TEXEL * max_int(image->width, image->height), WARPED_TRUTH_SIDE);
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
    sum->outlier_count += more->outlier_count;
    raise_peak(&sum->max, more->max);
}

// The slot that holds the channel or its complement, or -1.
static int find_slot(const Hypothesis *hypothesis, ChannelId id)
{
    const Convention *convention = &hypothesis->convention;
    int slot = convention->channel_count - 1;
    while (slot >= 0 && !channel_is_in(convention->channels[slot], channel_bit(id))) {
        slot--;
    }
    return slot;
}

// The least a + b of a pixel within this range.
static double energy_of(const Job *job, const Pixel *low, const Pixel *high)
{
    double energy = 0;
    for (size_t i = 0; i < COUNT_OF(job->energy_slots); i++) {
        int slot = job->energy_slots[i];
        if (slot >= 0) {
            bool is_complement = job->hypothesis->convention.channels[slot]->is_complement;
            float value = is_complement ? 1 - high->slots[slot] : low->slots[slot];
            energy += value > 0 ? (double)value : 0;
        }
    }
    return energy;
}

static bool is_clipped(float stored, double value, double expected)
{
    return (stored == 1 && expected > value + CLIP_MARGIN * value) ||
           (stored == 0 && expected < -CLIP_MARGIN);
}

static void count_strays(const Job *job, TexelPlace texel, const Pixel *stored, Measurement *sums)
{
    const Convention *convention = &job->hypothesis->convention;
    for (int slot = 0; slot < convention->channel_count; slot++) {
        const Channel *channel = convention->channels[slot];
        double size = channel && !channel->integral
                          ? fabs((double)stored->slots[slot] - channel->constant)
                          : 0;
        if (size > (double)STRAY_MARGIN && isfinite(size)) {
            add_errors(&sums->strays[slot],
                       &(ErrorSum){.count = 1, .max = {size, texel.column, texel.row}});
        }
    }
}

// pixel_range decodes twice more, so it is called only where a maximum could change.
static void measure_texel(const Job *job, TexelPlace texel, Measurement *sums)
{
    const Hypothesis *hypothesis = job->hypothesis;
    const Convention *convention = &job->truth.layout.convention;
    Pixel stored = stored_pixel(job->storage, texel);
    Pixel pixel = pixel_decode(job->storage, hypothesis->transfer, stored);
    double truth[MAX_CHANNELS];
    table_sample(&job->truth, hypothesis_point(hypothesis, texel), truth);

    for (int slot = 0; slot < convention->channel_count; slot++) {
        const Channel *channel = convention->channels[slot];
        double value = (double)pixel.slots[slot];
        // The gain scales the channel itself, not its complement.
        double expected = channel_plain_value(channel, channel_plain_value(channel, truth[slot]) *
                                                           (1 + hypothesis->gain));
        if (!channel->integral || !isfinite(value)) {
            continue;
        }
        if (is_clipped(stored.slots[slot], value, expected)) {
            sums->clipped[slot]++;
            continue;
        }
        double size = fabs(value - expected) / (expected > 1 ? expected : 1);
        Peak error = {size, texel.column, texel.row};
        add_errors(&sums->errors[slot],
                   &(ErrorSum){size * size, 1, size > SMALLEST_OUTLIER, error});
        if (size > SMALLEST_OUTLIER && size > sums->outlier.value &&
            channel_is_in(channel, job->scored)) {
            PixelRange range = pixel_range(job->storage, hypothesis, stored);
            if (expected < (double)range.low.slots[slot] - SMALLEST_OUTLIER / 2 ||
                expected > (double)range.high.slots[slot] + SMALLEST_OUTLIER / 2) {
                sums->outlier = error;
            }
        }
    }

    count_strays(job, texel, &stored, sums);
    double energy = energy_of(job, &pixel, &pixel);
    if (energy > ENERGY_LIMIT && energy > sums->energy.value && isfinite(energy)) {
        PixelRange range = pixel_range(job->storage, hypothesis, stored);
        raise_peak(&sums->energy,
                   (Peak){energy_of(job, &range.low, &range.high), texel.column, texel.row});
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

bool measure_image(const Storage *storage, const Hypothesis *hypothesis, const Compute *compute,
                   Measurement *measurement, Error *error)
{
    const Image *image = &storage->file->image;
    Visibility visibility = hypothesis_visibility(hypothesis);
    Layout layout = truth_layout(image, hypothesis, &visibility);
    Method method = method_exact();
    method.samples = storage->file->info.type->id == TYPE_F32 ? 0 : QUICK_SAMPLES;

    Arena scratch = {0};
    int e = find_slot(hypothesis, CHANNEL_E);
    Job job = {storage, hypothesis, scored_channels(hypothesis),
               .energy_slots = {e >= 0 ? e : find_slot(hypothesis, CHANNEL_A),
                                e >= 0 ? -1 : find_slot(hypothesis, CHANNEL_B)}};
    job.rows = arena_alloc(&scratch, (size_t)image->height, sizeof *job.rows, error);
    bool ready = job.rows && table_bake(&layout, &method, compute, &scratch, &job.truth, error);
    if (ready) {
        parallel_for(compute, NULL, image->height, measure_row, &job);
        *measurement = (Measurement){0};
        for (int row = 0; row < image->height; row++) {
            for (int slot = 0; slot < MAX_CHANNELS; slot++) {
                add_errors(&measurement->errors[slot], &job.rows[row].errors[slot]);
                add_errors(&measurement->strays[slot], &job.rows[row].strays[slot]);
                measurement->clipped[slot] += job.rows[row].clipped[slot];
            }
            raise_peak(&measurement->outlier, job.rows[row].outlier);
            raise_peak(&measurement->energy, job.rows[row].energy);
        }
    }
    arena_free(&scratch);
    return ready;
}

ErrorSum measurement_pooled(const Measurement *measurement, const Hypothesis *hypothesis)
{
    ErrorSum pooled = {0};
    for (int slot = 0; slot < hypothesis->convention.channel_count; slot++) {
        if (channel_is_in(hypothesis->convention.channels[slot], scored_channels(hypothesis))) {
            add_errors(&pooled, &measurement->errors[slot]);
        }
    }
    return pooled;
}

double error_rms(const ErrorSum *sum)
{
    return sum->count > 0 ? sqrt(sum->sum_of_squares / sum->count) : 0;
}
