// The fields of a BC6H block, which holds RGB halves. See bptc.h.
#pragma once

#include "formats/image/bptc.h"

enum {
    BC6H_PARTITIONS = 32 // The first of TWO_REGIONS.
};

typedef struct {
    int code, code_bits, regions;
    int bits;          // Of an endpoint.
    int delta_bits[3]; // Of the others' differences from the first. 0 where they are stored whole.
    // Runs of bits, in order: channel, endpoint (w to z), first and last bit in hexadecimal.
    const char *layout;
} Bc6hMode;

extern const Bc6hMode BC6H_MODES[14];

typedef struct {
    const Bc6hMode *mode;
    int partition;
    int ends[4][3]; // Two for each region.
    int indices[BLOCK_TEXELS];
} Bc6hBlock;

static inline int bc6h_index_bits(int regions)
{
    return regions == 2 ? 3 : 4;
}

// From an unsigned endpoint to the scale of 16 bits, which is 64/31 times a half's bits.
static inline int bc6h_unquantise(int code, int bits)
{
    if (bits == 16 || code == 0) {
        return code;
    }
    return code == (1 << bits) - 1 ? 0xffff : ((code << 16) + 0x8000) >> bits;
}

void bc6h_pack(const Bc6hBlock *fields, uint8_t block[BC6H_BYTES]);
