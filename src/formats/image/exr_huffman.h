// The Huffman code in which OpenEXR stores 16-bit words.
#pragma once

#include "support/base/buffer.h"

enum {
    HUFFMAN_SYMBOLS = 65537 // Every word, and one that starts a run.
};

typedef struct {
    uint8_t lengths[HUFFMAN_SYMBOLS];
    uint32_t by_length[HUFFMAN_SYMBOLS]; // The symbols that have a code.
} HuffmanScratch;

// False unless the bytes hold `count` words.
bool exr_huffman_decode(Bytes packed, HuffmanScratch *scratch, uint16_t *words, size_t count);
