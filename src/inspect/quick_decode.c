#include "inspect/quick_decode.h"

#include <math.h>

#include "base/portable_math.h"

#define GENTLE_FROM (1.0f / 64) // Below this, a root bends too sharply for the table.

void quick_decoder_init(QuickDecoder *decoder, const Storage *storage, TransferId transfer)
{
    int colors = storage->file->info.is_grey ? 1 : min_int(storage->slot_count, 3);
    decoder->storage = storage;
    decoder->transfer = transfer;
    decoder->curved_slots = transfer == TRANSFER_LINEAR ? 0 : colors;
    for (int step = 0; step <= CURVE_STEPS; step++) {
        decoder->curve[step] = (float)transfer_curve(transfer, (double)step / CURVE_STEPS);
    }
}

static float through_curve(const QuickDecoder *decoder, float stored)
{
    if (!(stored >= GENTLE_FROM && stored < 1)) {
        return isfinite(stored) ? (float)transfer_curve(decoder->transfer, (double)stored) : stored;
    }
    double position = (double)stored * CURVE_STEPS;
    int step = (int)position;
    return (float)mix((double)decoder->curve[step], (double)decoder->curve[step + 1],
                      position - step);
}

Pixel quick_decode(const QuickDecoder *decoder, Pixel stored)
{
    if (decoder->transfer == TRANSFER_RGBD) { // It is more than a curve.
        return pixel_decode(decoder->storage, decoder->transfer, stored);
    }
    for (int slot = 0; slot < decoder->curved_slots; slot++) {
        stored.slots[slot] = through_curve(decoder, stored.slots[slot]);
    }
    return stored;
}
