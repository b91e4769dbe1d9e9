#include "tool/inspect/storage.h"

#include <math.h>

enum {
    BYTE_LEVELS = 255,
    BYTE_TEST_SIDE = 16,   // Texels along each axis that are tested for 8-bit values,
    BYTE_TEST_VALUES = 16, // and the values between 0 and 1 that must pass, to rule out chance.
};

#define LOSSY_STEPS 2.0f // Typical of a JPEG, away from the table's steep corner.

static bool holds_bytes(const Storage *storage)
{
    const Image *image = &storage->file->image;
    int columns = min_int(image->width, BYTE_TEST_SIDE);
    int rows = min_int(image->height, BYTE_TEST_SIDE);
    int passed = 0;
    for (int i = 0; i < columns * rows; i++) {
        const float *pixel = image_pixel(image, i % columns * image->width / columns,
                                         i / columns * image->height / rows);
        for (int slot = 0; slot < storage->slot_count; slot++) {
            float code = pixel[slot] * BYTE_LEVELS;
            float nearest = floorf(code + 0.5f);
            if (fabsf(code - nearest) > nearest / 1024) { // Allows for rounding to f16.
                return false;
            }
            passed += nearest > 0 && nearest < BYTE_LEVELS;
        }
    }
    return passed >= BYTE_TEST_VALUES;
}

Storage storage_of(const DecodedImage *file)
{
    Storage storage = {file, file->image.channels, (1 << file->info.unorm_bits) - 1};
    if ((storage.levels == 0 || storage.levels > BYTE_LEVELS) && holds_bytes(&storage)) {
        storage.levels = BYTE_LEVELS;
    }
    return storage;
}

bool storage_has_8_bits(const Storage *storage)
{
    return storage->levels > 0 && storage->levels <= BYTE_LEVELS;
}

bool storage_can_hold(const Storage *storage, const Hypothesis *hypothesis)
{
    bool has_coarse_codes = storage->levels > 0 && storage->levels < UINT16_MAX;
    return (hypothesis->transfer != TRANSFER_RGBD ||
            (storage->slot_count == 4 && has_coarse_codes)) &&
           (!hypothesis->rounded_down || has_coarse_codes);
}

int slot_component(const ImageInfo *info, int slot)
{
    return info->is_grey && slot == 1 ? 3 : slot;
}

const char *slot_name(const ImageInfo *info, int slot)
{
    static const char *const names[] = {"red", "green", "blue", "alpha"};
    return info->is_grey && slot == 0 ? "grey" : names[slot_component(info, slot)];
}

int transfer_slot_count(const Storage *storage, TransferId transfer)
{
    return transfer == TRANSFER_RGBD ? min_int(storage->slot_count, 3) : storage->slot_count;
}

Pixel stored_pixel(const Storage *storage, TexelPlace texel)
{
    const float *values = image_pixel(&storage->file->image, texel.column, texel.row);
    Pixel pixel = {{0}};
    for (int slot = 0; slot < storage->slot_count; slot++) {
        pixel.slots[slot] = values[slot];
    }
    return pixel;
}

Pixel pixel_decode(const Storage *storage, TransferId transfer, Pixel stored)
{
    if (transfer == TRANSFER_LINEAR) {
        return stored;
    }
    const ImageInfo *info = &storage->file->info;
    float rgba[4] = {0, 0, 0, 1};
    for (int slot = 0; slot < storage->slot_count; slot++) {
        rgba[slot_component(info, slot)] = stored.slots[slot];
    }
    transfer_decode(transfer, rgba);
    for (int slot = 0; slot < storage->slot_count; slot++) {
        // A curve could hide a NaN.
        if (isfinite(stored.slots[slot])) {
            stored.slots[slot] = rgba[slot_component(info, slot)];
        }
    }
    return stored;
}

static const struct {
    float of_itself, of_largest; // The second is for types whose slots share an exponent.
} FLOAT_ERRORS[TYPE_COUNT] = {
    [TYPE_F16] = {0x1p-11f, 0},
    [TYPE_R11G11B10] = {0x1p-6f, 0},
    [TYPE_RGB9E5] = {0, 0x1p-9f},
    [TYPE_RGBE] = {0, 0x1p-7f}, // Its writers truncate.
};

// The farthest that rounding can have moved a slot's stored value.
static float rounding_error(const Storage *storage, const Pixel *stored, int slot)
{
    PixelTypeId type = storage->file->info.type->id;
    float largest = fmaxf(stored->slots[0], fmaxf(stored->slots[1], stored->slots[2]));
    float steps = storage->file->info.format->is_lossy ? LOSSY_STEPS : 0.5f;
    return (storage->levels > 0 ? steps / (float)storage->levels : 0) +
           FLOAT_ERRORS[type].of_itself * fabsf(stored->slots[slot]) +
           (FLOAT_ERRORS[type].of_largest > 0 ? FLOAT_ERRORS[type].of_largest * largest : 0);
}

PixelRange pixel_range(const Storage *storage, const Hypothesis *hypothesis, Pixel stored)
{
    PixelRange range = {stored, stored};
    int slot_count = transfer_slot_count(storage, hypothesis->transfer);
    for (int slot = 0; slot < slot_count; slot++) {
        float error = rounding_error(storage, &stored, slot);
        range.low.slots[slot] -= hypothesis->rounded_down ? 0 : error;
        range.high.slots[slot] += hypothesis->rounded_down ? 2 * error : error;
    }
    range.low = pixel_decode(storage, hypothesis->transfer, range.low);
    range.high = pixel_decode(storage, hypothesis->transfer, range.high);
    for (int slot = 0; slot < slot_count; slot++) {
        if (stored.slots[slot] == 0) {
            range.low.slots[slot] = -INFINITY;
        } else if (stored.slots[slot] == 1) {
            range.high.slots[slot] = INFINITY;
        }
    }
    return range;
}
