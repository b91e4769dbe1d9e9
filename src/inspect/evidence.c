#include "inspect/evidence.h"

#include <math.h>

#include "base/portable_math.h"

enum {
    COARSE_SIDE = 8,
    GRAIN_SPAN = 5,
};

typedef double Spacing(int index, int count);

static double evenly(int index, int count)
{
    return (index + 0.5) / count;
}

static double toward_the_ends(int index, int count)
{
    double t = index / (count - 1.0);
    return t * t * (3 - 2 * t);
}

static int choose_texels(int size, int most, Spacing *spacing, int *texels)
{
    int count = min_int(size, most);
    for (int i = 0; 2 * i < count; i++) {
        texels[i] = count == size ? i : max_int(i, (int)(spacing(i, count) * size));
        texels[count - 1 - i] = size - 1 - texels[i];
    }
    return count;
}

static Lattice lattice_of(const Image *image, int side, Spacing *spacing)
{
    Lattice lattice = {.width = image->width, .height = image->height};
    lattice.column_count = choose_texels(image->width, side, spacing, lattice.columns);
    lattice.row_count = choose_texels(image->height, side, spacing, lattice.rows);
    return lattice;
}

Lattice lattice_coarse(const Image *image)
{
    return lattice_of(image, COARSE_SIDE, evenly);
}

Lattice lattice_fine(const Image *image)
{
    return lattice_of(image, MAX_WITNESS_SIDE, toward_the_ends);
}

int lattice_size(const Lattice *lattice)
{
    return lattice->column_count * lattice->row_count;
}

TexelPlace lattice_texel(const Lattice *lattice, int witness)
{
    return (TexelPlace){lattice->columns[witness % lattice->column_count],
                        lattice->rows[witness / lattice->column_count], lattice->width,
                        lattice->height};
}

static void hear_witnesses(Evidence *evidence, const Reading *reading)
{
    const Storage *storage = &evidence->storage;
    Testimony *slots = evidence->slots[reading->transfer][reading->rounded_down];
    for (int i = 0; i < lattice_size(&evidence->lattice); i++) {
        Pixel stored = stored_pixel(storage, lattice_texel(&evidence->lattice, i));
        Pixel value = pixel_decode(storage, reading->transfer, stored);
        PixelRange range = pixel_range(storage, reading, stored);
        for (int slot = 0; slot < storage->slot_count; slot++) {
            slots[slot].value[i] = isfinite(value.slots[slot]) ? value.slots[slot] : NAN;
            slots[slot].low[i] = range.low.slots[slot];
            slots[slot].high[i] = range.high.slots[slot];
        }
    }
}

const Evidence *evidence_gather(const Storage *storage, Lattice lattice, Arena *arena, Error *error)
{
    Evidence *evidence = arena_alloc(arena, 1, sizeof *evidence, error);
    if (!evidence) {
        return NULL;
    }
    evidence->storage = *storage;
    evidence->lattice = lattice;
    for (TransferId transfer = 0; transfer < TRANSFER_COUNT; transfer++) {
        hear_witnesses(evidence, &(Reading){.transfer = transfer});
        hear_witnesses(evidence, &(Reading){.transfer = transfer, .rounded_down = true});
    }
    return evidence;
}

const Testimony *evidence_slot(const Evidence *evidence, const Reading *reading, int slot)
{
    return &evidence->slots[reading->transfer][reading->rounded_down][slot];
}

// "Typically" is the square of the mean square root. It lets neither a few damaged texels, nor a
// baker's clamp along an edge, outvote the rest.
double evidence_misfit(const Evidence *evidence, const Reading *reading, int slot,
                       const float *predicted)
{
    const Testimony *testimony = evidence_slot(evidence, reading, slot);
    int count = lattice_size(&evidence->lattice);
    int heard = 0;
    float sum = 0;
    for (int i = 0; i < count; i++) {
        if (isnan(testimony->value[i])) {
            continue;
        }
        float expected = predicted[i] * (float)(1 + reading->gain);
        float below = testimony->low[i] - expected;
        float above = expected - testimony->high[i];
        float outside = (below > above ? below : above) / (expected > 1 ? expected : 1);
        sum += sqrtf(outside > 1 ? 1 : outside > 0 ? outside : 0);
        heard++;
    }
    return 2 * heard > count ? square((double)sum / heard) : 1;
}

double evidence_misfit_to_flat(const Evidence *evidence, const Reading *reading, int slot,
                               float value)
{
    float flat[MAX_WITNESSES];
    for (int i = 0; i < MAX_WITNESSES; i++) {
        flat[i] = value;
    }
    Reading unscaled = {.transfer = reading->transfer, .rounded_down = reading->rounded_down};
    return evidence_misfit(evidence, &unscaled, slot, flat);
}

double evidence_spread(const Evidence *evidence, const Reading *reading, int slot)
{
    const float *values = evidence_slot(evidence, reading, slot)->value;
    double sum = 0;
    int count = 0;
    for (int i = 0; i < lattice_size(&evidence->lattice); i++) {
        if (!isnan(values[i])) {
            sum += clamp((double)values[i], -1, 1);
            count++;
        }
    }
    return evidence_misfit_to_flat(evidence, reading, slot, (float)(sum / max_int(count, 1)));
}

// A fourth difference along the row is blind to cubics. This one is scaled to keep the size of
// independent noise.
static double grain_at(const Storage *storage, const Reading *reading, TexelPlace texel, int slot)
{
    static const double weights[GRAIN_SPAN] = {1, -4, 6, -4, 1};
    texel.column = clamp_int(texel.column - GRAIN_SPAN / 2, 0, texel.width - GRAIN_SPAN);
    double difference = 0;
    for (int i = 0; i < GRAIN_SPAN; i++, texel.column++) {
        Pixel pixel = pixel_decode(storage, reading->transfer, stored_pixel(storage, texel));
        difference += weights[i] * (double)pixel.slots[slot];
    }
    return isfinite(difference) ? fabs(difference) / sqrt(70) : 0;
}

double evidence_grain(const Evidence *evidence, const Reading *reading, int slot)
{
    const Lattice *lattice = &evidence->lattice;
    double sum = 0;
    for (int i = 0; lattice->width >= MAX_WITNESS_SIDE && i < lattice_size(lattice); i++) {
        sum += sqrt(grain_at(&evidence->storage, reading, lattice_texel(lattice, i), slot));
    }
    return square(sum / lattice_size(lattice));
}

const Channel *evidence_padding(const Evidence *evidence, int slot)
{
    for (ChannelId id = CHANNEL_ZERO; id <= CHANNEL_ONE; id++) {
        const Channel *channel = channel_get(id);
        if (evidence_misfit_to_flat(evidence, &(Reading){0}, slot, (float)channel->constant) <
            1e-6) {
            return channel;
        }
    }
    return NULL;
}
