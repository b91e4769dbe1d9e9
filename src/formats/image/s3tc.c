// BC1, BC2 and BC3, which are also called DXT1, DXT3 and DXT5.
// Source: the Khronos Data Format Specification 1.3, "S3TC Compressed Texture Image Formats".
#include <stdbool.h>
#include <string.h>

#include "formats/image/blocks.h"

static uint64_t load_64(const uint8_t *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

// The nearest code to the point that is `step` of `steps` from a to b.
static uint8_t between(int a, int b, int step, int steps)
{
    return (uint8_t)((a * (steps - step) + b * step + steps / 2) / steps);
}

static void expand_565(int color, uint8_t rgba[4])
{
    int r = color >> 11, g = color >> 5 & 63, b = color & 31;
    rgba[0] = (uint8_t)(r << 3 | r >> 2);
    rgba[1] = (uint8_t)(g << 2 | g >> 4);
    rgba[2] = (uint8_t)(b << 3 | b >> 2);
    rgba[3] = 255;
}

// Two colours, then two bits a texel, which pick one of those or of two between them. In BC1,
// colours in rising order have one between them, and the fourth is transparent black.
static void decode_colors(uint64_t bits, bool is_bc1, BlockTexels *texels)
{
    int first = (int)(bits & 0xffff), second = (int)(bits >> 16 & 0xffff);
    int steps = is_bc1 && first <= second ? 2 : 3;
    uint8_t palette[4][4] = {{0}};
    expand_565(first, palette[0]);
    expand_565(second, palette[1]);
    for (int step = 1; step < steps; step++) {
        for (int c = 0; c < 4; c++) {
            palette[1 + step][c] = between(palette[0][c], palette[1][c], step, steps);
        }
    }
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        memcpy(texels->bytes[i], palette[bits >> (32 + 2 * i) & 3], sizeof palette[0]);
    }
}

static void decode_bc1(const uint8_t *block, BlockTexels *texels)
{
    decode_colors(load_64(block), true, texels);
}

// Four bits of alpha a texel.
static void decode_bc2(const uint8_t *block, BlockTexels *texels)
{
    decode_colors(load_64(block + 8), false, texels);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        texels->bytes[i][3] = (uint8_t)((load_64(block) >> 4 * i & 15) * 17);
    }
}

// Two alphas, then three bits a texel, which pick one of those or of six between them. Alphas in
// rising order have four between them, and then come 0 and 1.
static void decode_bc3(const uint8_t *block, BlockTexels *texels)
{
    decode_colors(load_64(block + 8), false, texels);
    uint8_t palette[8] = {block[0], block[1], [6] = 0, [7] = 255};
    int steps = block[0] <= block[1] ? 5 : 7;
    for (int step = 1; step < steps; step++) {
        palette[1 + step] = between(block[0], block[1], step, steps);
    }
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        texels->bytes[i][3] = palette[load_64(block) >> (16 + 3 * i) & 7];
    }
}

const BlockCodec BC1 = {8, decode_bc1};
const BlockCodec BC2 = {16, decode_bc2};
const BlockCodec BC3 = {16, decode_bc3};
