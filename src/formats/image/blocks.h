// Block compression: 4 x 4 texels in 8 or 16 bytes. Every block is valid, so decoding cannot fail.
// Debian's libraries for it, libsquish and libnvtt, are C++ and lack BC6H and BC7.
#pragma once

#include <stdint.h>

enum {
    BLOCK_SIDE = 4,
    BLOCK_TEXELS = BLOCK_SIDE * BLOCK_SIDE,
    BC6H_BYTES = 16,
};

// RGBA, row by row.
typedef union {
    uint16_t halves[BLOCK_TEXELS][4]; // Of BC6H, which leaves alpha as it is.
    uint8_t bytes[BLOCK_TEXELS][4];   // Of the others.
} BlockTexels;

typedef struct {
    int size; // In bytes.
    void (*decode)(const uint8_t *block, BlockTexels *texels);
} BlockCodec;

extern const BlockCodec BC1, BC2, BC3, BC6H_UNSIGNED, BC6H_SIGNED, BC7;

// To unsigned BC6H. The halves are finite and not negative, and alpha is ignored.
void bc6h_encode(const BlockTexels *given, uint8_t block[BC6H_BYTES]);
