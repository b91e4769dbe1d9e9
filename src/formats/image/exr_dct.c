#include "formats/image/exr_dct.h"

#include <math.h>
#include <string.h>

#include "support/base/half.h"
#include "support/base/portable_math.h"

enum {
    ZERO_RUN = 0xff00, // The low byte counts zeros, or is 0 where the rest of the block is zeros.
    HALF_SIGN = 0x8000,
    HALF_INFINITY = 0x7c00,
};

void dct_tabulate(DctTables *tables)
{
    for (int frequency = 0; frequency < DCT_SIDE; frequency++) {
        for (int x = 0; x < DCT_SIDE; x++) {
            double wave = frequency == 0 ? sqrt(0.5) : portable_cos((x + 0.5) * frequency * PI / 8);
            tables->basis[frequency][x] = (float)(wave / 2);
        }
    }
    int count = 0;
    for (int diagonal = 0; diagonal < 2 * DCT_SIDE - 1; diagonal++) {
        for (int i = 0; i <= diagonal; i++) {
            int y = diagonal % 2 ? i : diagonal - i;
            if (y < DCT_SIDE && diagonal - y < DCT_SIDE) {
                tables->zigzag[count++] = (uint8_t)(y * DCT_SIDE + diagonal - y);
            }
        }
    }
    for (int half = 0; half < DCT_CURVE_SIZE; half++) {
        double x = (double)half_to_float((uint16_t)half);
        double value = x <= 1 ? portable_pow(x, 2.2) : portable_exp(2.2 * (x - 1));
        tables->to_linear[half] = value < 65520 ? half_from_float((float)value) : HALF_INFINITY;
    }
}

size_t dct_block_count(int width, int height)
{
    return (size_t)divide_rounding_up(width, DCT_SIDE) *
           (size_t)divide_rounding_up(height, DCT_SIDE);
}

// Reads a block's coefficients, and transforms them along the rows and then down the columns.
static bool read_block(DctDecoder *decoder, uint16_t dc, float block[DCT_AREA])
{
    const DctTables *tables = decoder->tables;
    float rows[DCT_SIDE][DCT_SIDE] = {0};
    int row_count = 0;
    for (int i = 0; i < DCT_AREA;) {
        if (i > 0 && decoder->ac.next == decoder->ac.end) {
            return false;
        }
        uint16_t word = i == 0 ? dc : *decoder->ac.next++;
        if (i > 0 && word >= ZERO_RUN) {
            i += word == ZERO_RUN ? DCT_AREA : word - ZERO_RUN;
            continue;
        }
        int place = tables->zigzag[i++];
        float coefficient = half_to_float(word);
        for (int x = 0; x < DCT_SIDE; x++) {
            rows[place / DCT_SIDE][x] += coefficient * tables->basis[place % DCT_SIDE][x];
        }
        row_count = max_int(row_count, place / DCT_SIDE + 1);
    }
    memset(block, 0, sizeof(float[DCT_AREA]));
    for (int frequency = 0; frequency < row_count; frequency++) {
        for (int y = 0; y < DCT_SIDE; y++) {
            for (int x = 0; x < DCT_SIDE; x++) {
                block[y * DCT_SIDE + x] += rows[frequency][x] * tables->basis[frequency][y];
            }
        }
    }
    return true;
}

static void rgb_from_luma_and_chroma(float blocks[3][DCT_AREA])
{
    for (int i = 0; i < DCT_AREA; i++) {
        float luma = blocks[0][i], cb = blocks[1][i], cr = blocks[2][i];
        blocks[0][i] = luma + 1.5747f * cr;
        blocks[1][i] = luma - 0.1873f * cb - 0.4682f * cr;
        blocks[2][i] = luma + 1.8556f * cb;
    }
}

static uint16_t to_linear(const DctTables *tables, uint16_t half)
{
    int size = half & ~HALF_SIGN;
    if (size >= HALF_INFINITY) {
        return 0;
    }
    return (uint16_t)((half & HALF_SIGN) |
                      (size < DCT_CURVE_SIZE ? tables->to_linear[size] : HALF_INFINITY));
}

static void store_block(const DctDecoder *decoder, const DctChannel *channel, int left, int top,
                        const float block[DCT_AREA])
{
    for (int y = 0; y < min_int(DCT_SIDE, decoder->height - top); y++) {
        uint8_t *row = channel->first + (size_t)(top + y) * decoder->row_size;
        for (int x = 0; x < min_int(DCT_SIDE, decoder->width - left); x++) {
            uint16_t half = half_from_float(block[y * DCT_SIDE + x]);
            half = channel->skips_curve ? half : to_linear(decoder->tables, half);
            if (channel->is_float) {
                float value = half_to_float(half);
                memcpy(row + (size_t)(left + x) * sizeof value, &value, sizeof value);
            } else {
                memcpy(row + (size_t)(left + x) * sizeof half, &half, sizeof half);
            }
        }
    }
}

bool dct_decode(DctDecoder *decoder, const DctChannel *channels, int count)
{
    size_t block_count = dct_block_count(decoder->width, decoder->height);
    const uint16_t *dc = decoder->dc.next; // Channel by channel, where the others are interleaved.
    if ((size_t)(decoder->dc.end - dc) < block_count * (size_t)count) {
        return false;
    }
    decoder->dc.next += block_count * (size_t)count;
    for (int top = 0; top < decoder->height; top += DCT_SIDE) {
        for (int left = 0; left < decoder->width; left += DCT_SIDE, dc++) {
            float blocks[3][DCT_AREA];
            for (int c = 0; c < count; c++) {
                if (!read_block(decoder, dc[(size_t)c * block_count], blocks[c])) {
                    return false;
                }
            }
            if (count == 3) {
                rgb_from_luma_and_chroma(blocks);
            }
            for (int c = 0; c < count; c++) {
                store_block(decoder, &channels[c], left, top, blocks[c]);
            }
        }
    }
    return true;
}
