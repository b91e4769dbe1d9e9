// What a stored pixel says about the value that was baked: rounding leaves only a range.
#pragma once

#include "image/decode.h"
#include "inspect/reading.h"

// A slot is a channel of the file, whatever it holds.
typedef struct {
    const DecodedImage *file;
    int slot_count;
    int levels; // The largest integer code, or 0. It is 255 too for 8-bit data in a wider type.
} Storage;

Storage storage_of(const DecodedImage *file);

bool storage_has_8_bits(const Storage *storage); // Or fewer.

// Whether the storage could hold this transfer and rounding at all.
bool storage_can_hold(const Storage *storage, const Reading *reading);

// Which of R, G, B, A a shader reads a slot from: grey's companion is alpha.
int slot_component(const ImageInfo *info, int slot);

// RGBD takes up alpha.
int transfer_slot_count(const Storage *storage, TransferId transfer);

typedef struct {
    float slots[MAX_CHANNELS];
} Pixel;

Pixel stored_pixel(const Storage *storage, TexelPlace texel);
Pixel pixel_decode(const Storage *storage, TransferId transfer, Pixel stored);

typedef struct {
    Pixel low, high; // Infinite where the value may have been clipped.
} PixelRange;

// The values that the reading's transfer and rounding would store as this pixel.
PixelRange pixel_range(const Storage *storage, const Reading *reading, Pixel stored);
