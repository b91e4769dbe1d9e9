// The lossy part of OpenEXR's DWA compression. As in a JPEG, colours become luma and chroma, and
// blocks of 8 x 8 go through a cosine transform. Before that a curve flattens their range.
#pragma once

#include "support/base/common.h"

enum {
    DCT_SIDE = 8,
    DCT_AREA = DCT_SIDE * DCT_SIDE,
    DCT_CURVE_SIZE = 0x4620, // From this half on, the curve's inverse is past the largest half.
};

typedef struct {
    float basis[DCT_SIDE][DCT_SIDE]; // By frequency, then by position.
    uint8_t zigzag[DCT_AREA];        // The place in a block of each stored coefficient.
    uint16_t to_linear[DCT_CURVE_SIZE];
} DctTables;

void dct_tabulate(DctTables *tables);

// Halves that are yet to be read.
typedef struct {
    const uint16_t *next, *end;
} Coefficients;

typedef struct {
    const DctTables *tables;
    int width, height;
    size_t row_size;
    Coefficients dc, ac; // Each block's first, and all its others.
} DctDecoder;

typedef struct {
    uint8_t *first; // Its first value. Rows are `row_size` bytes apart.
    bool is_float;
    bool skips_curve;
} DctChannel;

size_t dct_block_count(int width, int height);

// Decodes one channel, or red, green and blue together. False if the coefficients run out.
bool dct_decode(DctDecoder *decoder, const DctChannel *channels, int count);
