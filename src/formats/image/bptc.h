// What BC6H and BC7 share. Source: the Khronos Data Format Specification 1.3, "BPTC Compressed
// Texture Image Formats".
//
// A partition divides a block into up to three regions. Each region has two endpoints, and each of
// its texels has an index, which picks a point between them. A region's anchor is the texel whose
// index is stored without its top bit, which is 0.
#pragma once

#include <string.h>

#include "formats/image/blocks.h"

typedef struct {
    uint32_t
        regions; // Of the texels, from the lowest bits: one bit each, or two for three regions.
    uint8_t anchors[2]; // Of the regions after the first, whose anchor is texel 0.
} Partition;

extern const Partition TWO_REGIONS[64], THREE_REGIONS[64];

static inline int region_of(int regions, int partition, int texel)
{
    return (int)(regions == 3   ? THREE_REGIONS[partition].regions >> 2 * texel & 3
                 : regions == 2 ? TWO_REGIONS[partition].regions >> texel & 1
                                : 0);
}

static inline int anchor_of(int regions, int partition, int region)
{
    const Partition *partitions = regions == 3 ? THREE_REGIONS : TWO_REGIONS;
    return region > 0 ? partitions[partition].anchors[region - 1] : 0;
}

static inline int stored_index_bits(int regions, int partition, int texel, int index_bits)
{
    return index_bits -
           (texel == anchor_of(regions, partition, region_of(regions, partition, texel)));
}

// Of the second endpoint, in 64ths.
static inline int weight_of(int index, int index_bits)
{
    static const uint8_t weights[3][16] = {
        {0, 21, 43, 64},
        {0, 9, 18, 27, 37, 46, 55, 64},
        {0, 4, 9, 13, 17, 21, 26, 30, 34, 38, 43, 47, 51, 55, 60, 64},
    };
    return weights[index_bits - 2][index];
}

static inline int interpolate(int a, int b, int weight)
{
    return (a * (64 - weight) + b * weight + 32) >> 6;
}

// What is left to read of a block, from the lowest bit.
typedef struct {
    uint64_t low, high;
} BlockBits;

static inline BlockBits block_bits(const uint8_t *block)
{
    BlockBits bits;
    memcpy(&bits, block, sizeof bits);
    return bits;
}

static inline int take_bits(BlockBits *bits, int count) // From 0 to 16.
{
    int value = (int)(bits->low & ((1U << count) - 1));
    bits->low = bits->low >> count | bits->high << 1 << (63 - count);
    bits->high >>= count;
    return value;
}
