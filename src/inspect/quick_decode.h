// pixel_decode for a million pixels: the transfer's curve is read from a table, to within 2e-6.
#pragma once

#include "inspect/storage.h"

enum {
    CURVE_STEPS = 4096
};

typedef struct {
    const Storage *storage;
    TransferId transfer;
    int curved_slots; // Those before alpha; 0 for linear values.
    float curve[CURVE_STEPS + 1];
} QuickDecoder;

void quick_decoder_init(QuickDecoder *decoder, const Storage *storage, TransferId transfer);

Pixel quick_decode(const QuickDecoder *decoder, Pixel stored);
