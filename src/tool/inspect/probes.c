#include "tool/inspect/probes.h"

#include <math.h>

#include "support/base/portable_math.h"

enum {
    COARSE_SIDE = 8,
    TEXEL_NOISE_SPAN = 5,
    PROBES_PER_STRAY = 64, // Padding may have 1 stray in so many. f82 in 8 bits has more nonzeros.
};

// Picks columns or rows, and returns their number. A smoothstep crowds them toward the edges.
static int choose_texels(int size, ProbeSpacing spacing, int *texels)
{
    int count = min_int(size, spacing == PROBES_FINE ? MAX_PROBE_SIDE : COARSE_SIDE);
    for (int i = 0; 2 * i < count; i++) {
        double t = (double)i / max_int(count - 1, 1);
        double place = spacing == PROBES_FINE ? t * t * (3 - 2 * t) : (i + 0.5) / count;
        texels[i] = count == size ? i : max_int(i, (int)(place * size));
        texels[count - 1 - i] = size - 1 - texels[i];
    }
    return count;
}

int probe_grid_size(const ProbeGrid *grid)
{
    return grid->column_count * grid->row_count;
}

TexelPlace probe_grid_texel(const ProbeGrid *grid, int probe)
{
    return (TexelPlace){grid->columns[probe % grid->column_count],
                        grid->rows[probe / grid->column_count], grid->width, grid->height};
}

static void decode_probes(ProbeSet *probes, const Hypothesis *hypothesis)
{
    const Storage *storage = &probes->storage;
    SlotValues *slots = probes->slots[hypothesis->transfer][hypothesis->rounded_down];
    for (int i = 0; i < probe_grid_size(&probes->grid); i++) {
        Pixel stored = stored_pixel(storage, probe_grid_texel(&probes->grid, i));
        Pixel value = pixel_decode(storage, hypothesis->transfer, stored);
        PixelRange range = pixel_range(storage, hypothesis, stored);
        for (int slot = 0; slot < storage->slot_count; slot++) {
            slots[slot].value[i] = isfinite(value.slots[slot]) ? value.slots[slot] : NAN;
            slots[slot].low[i] = range.low.slots[slot];
            slots[slot].high[i] = range.high.slots[slot];
        }
    }
}

const ProbeSet *probes_read(const Storage *storage, ProbeSpacing spacing, Arena *arena,
                            Error *error)
{
    ProbeSet *probes = arena_alloc(arena, 1, sizeof *probes, error);
    if (!probes) {
        return NULL;
    }
    probes->storage = *storage;
    ProbeGrid *grid = &probes->grid;
    *grid = (ProbeGrid){.width = storage->file->image.width, .height = storage->file->image.height};
    grid->column_count = choose_texels(grid->width, spacing, grid->columns);
    grid->row_count = choose_texels(grid->height, spacing, grid->rows);
    for (TransferId transfer = 0; transfer < TRANSFER_COUNT; transfer++) {
        decode_probes(probes, &(Hypothesis){.transfer = transfer});
        decode_probes(probes, &(Hypothesis){.transfer = transfer, .rounded_down = true});
    }
    return probes;
}

const SlotValues *probes_slot(const ProbeSet *probes, const Hypothesis *hypothesis, int slot)
{
    return &probes->slots[hypothesis->transfer][hypothesis->rounded_down][slot];
}

// The average is the square of the mean square root. It is robust against outliers, such as a few
// damaged texels or a baker's clamp along an edge.
double probes_residual(const ProbeSet *probes, const Hypothesis *hypothesis, int slot,
                       const float *predicted)
{
    const SlotValues *observed = probes_slot(probes, hypothesis, slot);
    int count = probe_grid_size(&probes->grid);
    const Channel *channel = hypothesis->convention.channels[slot];
    float offset = channel && channel->is_complement ? 1 : 0;
    float scale = (1 - 2 * offset) * (float)(1 + hypothesis->gain);
    int finite_count = 0;
    float sum = 0;
    for (int i = 0; i < count; i++) {
        if (isnan(observed->value[i])) {
            continue;
        }
        float expected = offset + scale * predicted[i];
        float below = observed->low[i] - expected;
        float above = expected - observed->high[i];
        float outside = (below > above ? below : above) / (expected > 1 ? expected : 1);
        sum += sqrtf(outside > 1 ? 1 : outside > 0 ? outside : 0);
        finite_count++;
    }
    return 2 * finite_count > count ? square((double)sum / finite_count) : 1;
}

double probes_residual_to_flat(const ProbeSet *probes, const Hypothesis *hypothesis, int slot,
                               float value)
{
    float flat[MAX_GRID_PROBES];
    for (int i = 0; i < MAX_GRID_PROBES; i++) {
        flat[i] = value;
    }
    Hypothesis unscaled = {.transfer = hypothesis->transfer,
                           .rounded_down = hypothesis->rounded_down};
    return probes_residual(probes, &unscaled, slot, flat);
}

double probes_spread(const ProbeSet *probes, const Hypothesis *hypothesis, int slot)
{
    const float *values = probes_slot(probes, hypothesis, slot)->value;
    double sum = 0;
    int count = 0;
    for (int i = 0; i < probe_grid_size(&probes->grid); i++) {
        if (!isnan(values[i])) {
            sum += clamp((double)values[i], -1, 1);
            count++;
        }
    }
    return probes_residual_to_flat(probes, hypothesis, slot, (float)(sum / max_int(count, 1)));
}

// A fourth difference along the row cancels any cubic and leaves the noise. The squares of the
// weights sum to 70, so dividing by sqrt(70) keeps the noise's standard deviation.
static double texel_noise_at(const Storage *storage, const Hypothesis *hypothesis, TexelPlace texel,
                             int slot)
{
    static const double weights[TEXEL_NOISE_SPAN] = {1, -4, 6, -4, 1};
    texel.column =
        clamp_int(texel.column - TEXEL_NOISE_SPAN / 2, 0, texel.width - TEXEL_NOISE_SPAN);
    double difference = 0;
    for (int i = 0; i < TEXEL_NOISE_SPAN; i++, texel.column++) {
        Pixel pixel = pixel_decode(storage, hypothesis->transfer, stored_pixel(storage, texel));
        difference += weights[i] * (double)pixel.slots[slot];
    }
    return isfinite(difference) ? fabs(difference) / sqrt(70) : 0;
}

double probes_texel_noise(const ProbeSet *probes, const Hypothesis *hypothesis, int slot)
{
    const ProbeGrid *grid = &probes->grid;
    double sum = 0;
    for (int i = 0; grid->width >= MAX_PROBE_SIDE && i < probe_grid_size(grid); i++) {
        sum += sqrt(texel_noise_at(&probes->storage, hypothesis, probe_grid_texel(grid, i), slot));
    }
    return square(sum / probe_grid_size(grid));
}

const Channel *probes_padding(const ProbeSet *probes, int slot)
{
    const SlotValues *observed = probes_slot(probes, &(Hypothesis){0}, slot);
    int count = probe_grid_size(&probes->grid);
    for (ChannelId id = CHANNEL_ZERO; id <= CHANNEL_ONE; id++) {
        float constant = (float)channel_get(id)->constant;
        int strays = 0;
        int finite_count = 0;
        for (int i = 0; i < count; i++) {
            finite_count += !isnan(observed->value[i]);
            strays += observed->low[i] > constant + STRAY_MARGIN ||
                      observed->high[i] < constant - STRAY_MARGIN;
        }
        bool is_lossy = probes->storage.file->info.format->is_lossy;
        if (2 * finite_count > count && strays <= count / (is_lossy ? 4 : PROBES_PER_STRAY)) {
            return channel_get(id);
        }
    }
    return NULL;
}
