// B44 and B44A. A chunk holds one channel after another: halves in blocks of 4 x 4, and other types
// as they are. A block is its first value, a shift, and 15 differences of six bits.
#include "formats/image/big_endian.h"
#include "formats/image/decoder.h"
#include "formats/image/exr_chunk.h"
#include "support/base/half.h"
#include "support/base/portable_math.h"

enum {
    SIDE = 4,
    FLAT_SIZE = 3,   // A block of one value has no differences,
    FLAT_SHIFT = 13, // and a shift of this or more.
    DIFFERENCES_SIZE = 11,
    HALF_SIGN = 0x8000,
};

// The values are integers that sort as the halves do. Those of the first column follow from the one
// above, and the others from the one to the left.
static bool read_block(Bytes *rest, uint16_t block[SIDE][SIDE])
{
    Bytes head, differences;
    if (!cut_bytes(rest, FLAT_SIZE, &head)) {
        return false;
    }
    int shift = head.data[2] >> 2;
    bool is_flat = shift >= FLAT_SHIFT;
    if (!is_flat && !cut_bytes(rest, DIFFERENCES_SIZE, &differences)) {
        return false;
    }
    block[0][0] = (uint16_t)big_endian_16(head.data);
    for (int i = 1; i < SIDE * SIDE; i++) {
        int x = i / SIDE, y = i % SIDE;
        int end = 22 + 6 * i; // Of its bits.
        int difference = 0;
        if (!is_flat) {
            uint32_t bits = big_endian_16(head.data + (end - 1) / 8 - 1) >> (7 - (end - 1) % 8);
            difference = ((int)(bits & 63) - 32) * (1 << shift);
        }
        block[y][x] = (uint16_t)((x == 0 ? block[y - 1][0] : block[y][x - 1]) + difference);
    }
    return true;
}

static uint16_t to_half(uint16_t ordered, const ChunkChannel *channel)
{
    uint16_t half = (uint16_t)(ordered & HALF_SIGN ? ordered - HALF_SIGN : ~ordered);
    if (!channel->is_linear) {
        return half;
    }
    float stored = half_to_float(half); // exp(value / 8)
    return stored >= 0 && stored <= HALF_MAX
               ? half_from_float((float)(8 * portable_log((double)stored)))
               : 0;
}

static bool read_halves(const ExrChunk *chunk, const ChunkChannel *channel, Bytes *rest)
{
    for (int top = 0; top < chunk->height; top += SIDE) {
        for (int left = 0; left < chunk->width; left += SIDE) {
            uint16_t block[SIDE][SIDE];
            if (!read_block(rest, block)) {
                return false;
            }
            for (int y = top; y < min_int(top + SIDE, chunk->height); y++) {
                for (int x = left; x < min_int(left + SIDE, chunk->width); x++) {
                    uint16_t half = to_half(block[y - top][x - left], channel);
                    memcpy(chunk_value(chunk, channel, x, y), &half, sizeof half);
                }
            }
        }
    }
    return true;
}

static bool read_plain(const ExrChunk *chunk, const ChunkChannel *channel, Bytes *rest)
{
    for (int y = 0; y < chunk->height; y++) {
        Bytes row;
        if (!cut_bytes(rest, (size_t)chunk->width * chunk_value_size(channel), &row)) {
            return false;
        }
        memcpy(chunk_value(chunk, channel, 0, y), row.data, row.size);
    }
    return true;
}

bool b44_unpack(const ExrChunk *chunk, Error *error)
{
    Bytes rest = chunk->packed;
    bool ok = true;
    for (int i = 0; ok && i < chunk->channel_count; i++) {
        const ChunkChannel *channel = &chunk->channels[i];
        ok = channel->type == CHUNK_HALF ? read_halves(chunk, channel, &rest)
                                         : read_plain(chunk, channel, &rest);
    }
    return (ok && rest.size == 0) || FAIL_DAMAGED(error, "its B44-compressed pixels do not add up");
}
