// How numbers are stored as bits.
#pragma once

#include "support/base/catalog.h"

typedef enum {
    TYPE_U8,
    TYPE_U16,
    TYPE_F16,
    TYPE_F32,
    TYPE_RGB10A2,
    TYPE_RGB9E5,
    TYPE_R11G11B10,
    TYPE_RGBE,
    TYPE_BC6H, // In blocks: it has no words, and no `pack` or `unpack`.
    TYPE_COUNT,
} PixelTypeId;

typedef struct {
    Entry entry;
    PixelTypeId id;
    int word_size;       // In bytes. A word holds one value, or one whole texel if it is packed.
    int packed_channels; // The values in a packed word; 0 for the other types.
    bool is_unorm;       // Evenly spaced codes stand for 0 to 1.
    float low, high;     // The range that it holds.

    // Between floats within that range and `count` little-endian words. Rounds to nearest.
    void (*pack)(const float *values, size_t count, uint8_t *words);
    void (*unpack)(const uint8_t *words, size_t count, float *values);
} PixelType;

extern const Catalog PIXEL_TYPES; // Indexed by PixelTypeId.

const PixelType *pixel_type(PixelTypeId id);

// The words, and the bytes, of one texel with this many stored channels.
size_t texel_words(const PixelType *type, int channels);
size_t texel_size(const PixelType *type, int channels);

int channel_bits(const PixelType *type, int channel); // Without a shared exponent.

// Of u8 or u16.
static inline int largest_code(const PixelType *type)
{
    return (1 << 8 * type->word_size) - 1;
}
