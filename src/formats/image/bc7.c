// BC7: 8-bit RGBA. See bptc.h.
#include "formats/image/bptc.h"

typedef enum {
    LOW_BIT_NONE,
    LOW_BIT_PER_END, // The specification's P-bit: one more bit, which an endpoint's channels share.
    LOW_BIT_PER_REGION,
} LowBit;

// The fields of a block, in their order.
typedef struct {
    int regions, partition_bits;
    int rotation_bits;  // These name a colour that changes places with alpha.
    int selection_bits; // This exchanges the two sets of indices.
    int color_bits, alpha_bits;
    LowBit low_bit;
    int index_bits, alpha_index_bits; // Without a second set, alpha uses the first.
} Mode;

// clang-format off
static const Mode MODES[8] = {
    {3, 4, 0, 0, 4, 0, LOW_BIT_PER_END,    3, 0},
    {2, 6, 0, 0, 6, 0, LOW_BIT_PER_REGION, 3, 0},
    {3, 6, 0, 0, 5, 0, LOW_BIT_NONE,       2, 0},
    {2, 6, 0, 0, 7, 0, LOW_BIT_PER_END,    2, 0},
    {1, 0, 2, 1, 5, 6, LOW_BIT_NONE,       2, 3},
    {1, 0, 2, 0, 7, 8, LOW_BIT_NONE,       2, 2},
    {1, 0, 0, 0, 7, 7, LOW_BIT_PER_END,    4, 0},
    {2, 6, 0, 0, 5, 5, LOW_BIT_PER_END,    2, 0},
};
// clang-format on

static void take_ends(BlockBits *bits, const Mode *mode, int ends[6][4])
{
    const int widths[4] = {mode->color_bits, mode->color_bits, mode->color_bits, mode->alpha_bits};
    for (int c = 0; c < 4; c++) {
        for (int e = 0; e < 2 * mode->regions; e++) {
            ends[e][c] = take_bits(bits, widths[c]);
        }
    }
    int extra = mode->low_bit != LOW_BIT_NONE, low_bit = 0;
    for (int e = 0; e < 2 * mode->regions; e++) {
        if (mode->low_bit == LOW_BIT_PER_END || e % 2 == 0) {
            low_bit = take_bits(bits, extra);
        }
        for (int c = 0; c < 4; c++) { // The top bits repeat, to fill a byte.
            int width = widths[c] + extra;
            int top = (ends[e][c] << extra | low_bit) << (8 - width);
            ends[e][c] = widths[c] > 0 ? top | top >> width : 255;
        }
    }
}

static void take_weights(BlockBits *bits, int regions, int partition, int index_bits,
                         int weights[BLOCK_TEXELS])
{
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        int index = take_bits(bits, stored_index_bits(regions, partition, i, index_bits));
        weights[i] = weight_of(index, index_bits);
    }
}

static void decode_bc7(const uint8_t *block, BlockTexels *texels)
{
    if (block[0] == 0) { // A reserved mode.
        *texels = (BlockTexels){0};
        return;
    }
    BlockBits bits = block_bits(block);
    const Mode *mode = MODES;
    while (take_bits(&bits, 1) == 0) {
        mode++;
    }
    int partition = take_bits(&bits, mode->partition_bits);
    int rotation = take_bits(&bits, mode->rotation_bits);
    int color_set = take_bits(&bits, mode->selection_bits), alpha_set = 0;
    int ends[6][4] = {{0}}, weights[2][BLOCK_TEXELS] = {{0}};
    take_ends(&bits, mode, ends);
    take_weights(&bits, mode->regions, partition, mode->index_bits, weights[0]);
    if (mode->alpha_index_bits > 0) {
        take_weights(&bits, mode->regions, partition, mode->alpha_index_bits, weights[1]);
        alpha_set = 1 - color_set;
    }
    int places[4] = {0, 1, 2, 3};
    if (rotation > 0) {
        places[rotation - 1] = 3;
        places[3] = rotation - 1;
    }
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        int e = 2 * region_of(mode->regions, partition, i);
        for (int c = 0; c < 4; c++) {
            int weight = weights[c < 3 ? color_set : alpha_set][i];
            texels->bytes[i][places[c]] = (uint8_t)interpolate(ends[e][c], ends[e + 1][c], weight);
        }
    }
}

const BlockCodec BC7 = {16, decode_bc7};
