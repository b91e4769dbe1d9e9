// Reads stored pixels. Because of rounding, each one stands for a range of baked values.
#pragma once

#include "formats/image/decode.h"
#include "tool/inspect/hypothesis.h"

#define STRAY_MARGIN 1e-6f // Padding may be this far from its constant.

// A slot is a position in the file's pixel (red, green, ...). A channel is the quantity stored
// there.
typedef struct {
    const DecodedImage *file;
    int slot_count;
    int levels; // The largest integer code, or 0. It is 255 too for 8-bit data in a wider type.
} Storage;

Storage storage_of(const DecodedImage *file);

bool storage_has_8_bits(const Storage *storage); // Or fewer.

// Whether the storage could hold this transfer and rounding at all.
bool storage_can_hold(const Storage *storage, const Hypothesis *hypothesis);

// The component (R, G, B, A) in which a shader finds a slot. A grey image's second slot is alpha.
int slot_component(const ImageInfo *info, int slot);
const char *slot_name(const ImageInfo *info, int slot); // Such as "red".

// The number of slots that hold values. RGBD uses alpha for its divisor.
int transfer_slot_count(const Storage *storage, TransferId transfer);

typedef struct {
    float slots[MAX_CHANNELS];
} Pixel;

Pixel stored_pixel(const Storage *storage, TexelPlace texel);
Pixel pixel_decode(const Storage *storage, TransferId transfer, Pixel stored);

typedef struct {
    Pixel low, high; // Infinite where the value may have been clipped.
} PixelRange;

// The values that the hypothesis's transfer and rounding would store as this pixel.
PixelRange pixel_range(const Storage *storage, const Hypothesis *hypothesis, Pixel stored);
