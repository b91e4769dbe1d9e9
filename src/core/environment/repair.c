#include "core/environment/repair.h"

#include <float.h>

#include "support/base/half.h"

typedef enum {
    FAULT_NAN,
    FAULT_NEGATIVE,
    FAULT_INFINITE,
    FAULT_COUNT,
} Fault;

static const struct {
    const char *name, *treatment;
} FAULTS[FAULT_COUNT] = {
    [FAULT_NAN] = {"NaN", "taken as 0; repair the render or the merge that made the source"},
    [FAULT_NEGATIVE] = {"negative", "taken as 0; a sharpening filter or a colour conversion does "
                                    "this, so clamp the source at 0 if it is expected"},
    [FAULT_INFINITE] = {"infinite",
                        "taken as the brightest finite value, so a sun may be too dim; save the "
                        "source as 32-bit float, or at a lower exposure"},
};

typedef struct {
    long long pixels[FAULT_COUNT];
    float peak;
} PixelStats;

typedef struct {
    const Source *source;
    float peak;
    PixelStats thread_stats[MAX_THREADS];
} Repair;

// A row's values, in the order of memory.
static float *row_values(const Source *source, int row)
{
    int chart = row / source->height;
    int x = source->charts[chart].x_step > 0 ? 0 : source->width - 1;
    return source_pixel(source, chart, x, row % source->height);
}

// As integers, the bits of finite, non-negative floats sort as the floats do. Those of NaN,
// infinite and negative ones are all higher, so one maximum finds the peak or a fault.
static uint32_t highest_bits(const float *values, int count)
{
    uint32_t highest = 0;
    for (int i = 0; i < count; i++) {
        highest = float_bits(values[i]) > highest ? float_bits(values[i]) : highest;
    }
    return highest;
}

static void raise_peak(PixelStats *stats, float value)
{
    stats->peak = value > stats->peak && value <= FLT_MAX ? value : stats->peak;
}

static void inspect_pixel(float rgb[3], PixelStats *stats)
{
    bool found[FAULT_COUNT] = {false};
    for (int c = 0; c < 3; c++) {
        found[FAULT_NAN] |= isnan(rgb[c]) != 0;
        found[FAULT_NEGATIVE] |= rgb[c] < 0;
        found[FAULT_INFINITE] |= rgb[c] > FLT_MAX;
        rgb[c] = rgb[c] > 0 ? rgb[c] : 0;
        raise_peak(stats, rgb[c]);
    }
    for (int fault = 0; fault < FAULT_COUNT; fault++) {
        stats->pixels[fault] += found[fault];
    }
}

static void inspect_row(void *context, int row, int thread)
{
    Repair *repair = context;
    float *values = row_values(repair->source, row);
    int count = 3 * repair->source->width;
    uint32_t highest = highest_bits(values, count);
    if (highest <= float_bits(FLT_MAX)) {
        raise_peak(&repair->thread_stats[thread], float_from_bits(highest));
        return;
    }
    for (int i = 0; i < count; i += 3) {
        inspect_pixel(&values[i], &repair->thread_stats[thread]);
    }
}

static void limit_row(void *context, int row, int thread)
{
    (void)thread;
    const Repair *repair = context;
    float *values = row_values(repair->source, row);
    for (int i = 0; i < 3 * repair->source->width; i++) {
        values[i] = values[i] < repair->peak ? values[i] : repair->peak;
    }
}

void source_repair(Source *source, const Compute *compute, Notes *notes)
{
    Repair repair = {.source = source};
    int row_count = source->chart_count * source->height;
    parallel_for(compute, "checking pixels", row_count, inspect_row, &repair);

    PixelStats total = {0};
    for (int thread = 0; thread < compute->threads; thread++) {
        raise_peak(&total, repair.thread_stats[thread].peak);
        for (int fault = 0; fault < FAULT_COUNT; fault++) {
            total.pixels[fault] += repair.thread_stats[thread].pixels[fault];
        }
    }
    for (int fault = 0; fault < FAULT_COUNT; fault++) {
        long long count = total.pixels[fault];
        if (count > 0) {
            notes_add(notes, "%lld source %s %s, %s", count, count == 1 ? "pixel is" : "pixels are",
                      FAULTS[fault].name, FAULTS[fault].treatment);
        }
    }
    repair.peak = total.peak > 0 ? total.peak : 1;
    if (total.pixels[FAULT_INFINITE] > 0) {
        parallel_for(compute, NULL, row_count, limit_row, &repair);
    }

    // About 1 / sqrt(peak), so that the colours and the weight share the range evenly.
    int exponent;
    frexpf(repair.peak, &exponent);
    source->gain = ldexpf(1, -exponent / 2);
}
