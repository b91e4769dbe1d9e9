// Between the bytes of a BC6H block, its fields, and its texels.
#include "formats/image/bc6h.h"

#include <stdlib.h>

#include "support/base/common.h"

enum {
    PARTITION_BITS = 5,
    RUN_LENGTH = sizeof "rw09 " - 1,
    HALF_SIGN = 0x8000,
};

// The encoder takes the first that fits, so for each count of regions they go from the finest to
// the coarsest. It never reaches the last three: one region serves blocks that smooth.
// clang-format off
const Bc6hMode BC6H_MODES[14] = {
    {15, 5, 1, 16, {4, 4, 4}, "rw09 gw09 bw09 rx03 rwfa gx03 gwfa bx03 bwfa "},
    {11, 5, 1, 12, {8, 8, 8}, "rw09 gw09 bw09 rx07 rwba gx07 gwba bx07 bwba "},
    {7, 5, 1, 11, {9, 9, 9}, "rw09 gw09 bw09 rx08 rwaa gx08 gwaa bx08 bwaa "},
    {3, 5, 1, 10, {0}, "rw09 gw09 bw09 rx09 gx09 bx09 "},
    {0, 2, 2, 10, {5, 5, 5}, "gy44 by44 bz44 rw09 gw09 bw09 rx04 gz44 gy03 gx04 bz00 gz03 bx04 "
                             "bz11 by03 ry04 bz22 rz04 bz33 "},
    {14, 5, 2, 9, {5, 5, 5}, "rw08 by44 gw08 gy44 bw08 bz44 rx04 gz44 gy03 gx04 bz00 gz03 bx04 "
                             "bz11 by03 ry04 bz22 rz04 bz33 "},
    {18, 5, 2, 8, {6, 5, 5}, "rw07 gz44 by44 gw07 bz22 gy44 bw07 bz34 rx05 gy03 gx04 bz00 gz03 "
                             "bx04 bz11 by03 ry05 rz05 "},
    {22, 5, 2, 8, {5, 6, 5}, "rw07 bz00 by44 gw07 gy54 bw07 gz55 bz44 rx04 gz44 gy03 gx05 gz03 "
                             "bx04 bz11 by03 ry04 bz22 rz04 bz33 "},
    {26, 5, 2, 8, {5, 5, 6}, "rw07 bz11 by44 gw07 by55 gy44 bw07 bz54 rx04 gz44 gy03 gx04 bz00 "
                             "gz03 bx05 by03 ry04 bz22 rz04 bz33 "},
    {1, 2, 2, 7, {6, 6, 6}, "gy55 gz45 rw06 bz01 by44 gw06 by55 bz22 gy44 bw06 bz33 bz54 rx05 "
                            "gy03 gx05 gz03 bx05 by03 ry05 rz05 "},
    {30, 5, 2, 6, {0}, "rw05 gz44 bz01 by44 gw05 gy55 by55 bz22 gy44 bw05 gz55 bz33 bz54 rx05 "
                       "gy03 gx05 gz03 bx05 by03 ry05 rz05 "},
    {2, 5, 2, 11, {5, 4, 4}, "rw09 gw09 bw09 rx04 rwaa gy03 gx03 gwaa bz00 gz03 bx03 bwaa bz11 "
                             "by03 ry04 bz22 rz04 bz33 "},
    {6, 5, 2, 11, {4, 5, 4}, "rw09 gw09 bw09 rx03 rwaa gz44 gy03 gx04 gwaa gz03 bx03 bwaa bz11 "
                             "by03 ry03 bz00 bz22 rz03 gy44 bz33 "},
    {10, 5, 2, 11, {4, 4, 5}, "rw09 gw09 bw09 rx03 rwaa by44 gy03 gx03 gwaa bz00 gz03 bx04 bwaa "
                              "by03 ry03 bz12 rz03 bz43 "},
};
// clang-format on

typedef struct {
    int channel, end;
    int first, step, count; // Of its bits.
} Run;

static int hex_digit(char digit)
{
    return digit <= '9' ? digit - '0' : digit - 'a' + 10;
}

static Run run_at(const char *text)
{
    int first = hex_digit(text[2]), last = hex_digit(text[3]);
    int channel = text[0] == 'r' ? 0 : text[0] == 'g' ? 1 : 2;
    return (Run){channel, text[1] - 'w', first, first <= last ? 1 : -1, abs(last - first) + 1};
}

static bool is_delta(const Bc6hMode *mode, int end)
{
    return end > 0 && mode->delta_bits[0] > 0;
}

static void put_bits(uint8_t *block, int *position, unsigned value, int count)
{
    for (int i = 0; i < count; i++, ++*position) {
        block[*position / 8] |= (uint8_t)((value >> i & 1) << *position % 8);
    }
}

void bc6h_pack(const Bc6hBlock *fields, uint8_t block[BC6H_BYTES])
{
    const Bc6hMode *mode = fields->mode;
    int position = 0;
    memset(block, 0, BC6H_BYTES);
    put_bits(block, &position, (unsigned)mode->code, mode->code_bits);
    for (const char *text = mode->layout; *text; text += RUN_LENGTH) {
        Run run = run_at(text);
        int base = is_delta(mode, run.end) ? fields->ends[0][run.channel] : 0;
        unsigned value = (unsigned)(fields->ends[run.end][run.channel] - base);
        for (int i = 0; i < run.count; i++) {
            put_bits(block, &position, value >> (run.first + i * run.step), 1);
        }
    }
    put_bits(block, &position, (unsigned)fields->partition,
             mode->regions == 2 ? PARTITION_BITS : 0);
    int index_bits = bc6h_index_bits(mode->regions);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        put_bits(block, &position, (unsigned)fields->indices[i],
                 stored_index_bits(mode->regions, fields->partition, i, index_bits));
    }
}

static int sign_extend(int code, int bits)
{
    return code >> (bits - 1) ? code - (1 << bits) : code;
}

static const Bc6hMode *mode_of(const uint8_t *block) // NULL for the four that are reserved.
{
    for (size_t i = 0; i < COUNT_OF(BC6H_MODES); i++) {
        if ((block[0] & ((1 << BC6H_MODES[i].code_bits) - 1)) == BC6H_MODES[i].code) {
            return &BC6H_MODES[i];
        }
    }
    return NULL;
}

static Bc6hBlock unpack(const Bc6hMode *mode, BlockBits bits)
{
    Bc6hBlock fields = {.mode = mode};
    take_bits(&bits, mode->code_bits);
    for (const char *text = mode->layout; *text; text += RUN_LENGTH) {
        Run run = run_at(text);
        int *value = &fields.ends[run.end][run.channel];
        if (run.step > 0) {
            *value |= take_bits(&bits, run.count) << run.first;
        }
        for (int i = 0; run.step < 0 && i < run.count; i++) {
            *value |= take_bits(&bits, 1) << (run.first - i);
        }
    }
    for (int e = 1; e < 2 * mode->regions && is_delta(mode, e); e++) {
        for (int c = 0; c < 3; c++) {
            int delta = sign_extend(fields.ends[e][c], mode->delta_bits[c]);
            fields.ends[e][c] = (fields.ends[0][c] + delta) & ((1 << mode->bits) - 1);
        }
    }
    fields.partition = take_bits(&bits, mode->regions == 2 ? PARTITION_BITS : 0);
    int index_bits = bc6h_index_bits(mode->regions);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        fields.indices[i] =
            take_bits(&bits, stored_index_bits(mode->regions, fields.partition, i, index_bits));
    }
    return fields;
}

// To the scale of 15 bits and a sign, which is 32/31 times a half's bits.
static int unquantise_signed(int code, int bits)
{
    int value = sign_extend(code, bits), size = abs(value);
    if (bits < 16 && size > 0) {
        size = size >= (1 << (bits - 1)) - 1 ? 0x7fff : ((size << 15) + 0x4000) >> (bits - 1);
    }
    return value < 0 ? -size : size;
}

static uint16_t half_of(int value, bool is_signed)
{
    return (uint16_t)(is_signed ? (value < 0 ? HALF_SIGN : 0) | abs(value) * 31 >> 5
                                : value * 31 >> 6);
}

static void decode(const uint8_t *block, bool is_signed, BlockTexels *texels)
{
    const Bc6hMode *mode = mode_of(block);
    if (!mode) {
        *texels = (BlockTexels){0};
        return;
    }
    Bc6hBlock fields = unpack(mode, block_bits(block));
    int ends[4][3];
    for (int e = 0; e < 4; e++) {
        for (int c = 0; c < 3; c++) {
            ends[e][c] = is_signed ? unquantise_signed(fields.ends[e][c], mode->bits)
                                   : bc6h_unquantise(fields.ends[e][c], mode->bits);
        }
    }
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        int e = 2 * region_of(mode->regions, fields.partition, i);
        int weight = weight_of(fields.indices[i], bc6h_index_bits(mode->regions));
        for (int c = 0; c < 3; c++) {
            texels->halves[i][c] =
                half_of(interpolate(ends[e][c], ends[e + 1][c], weight), is_signed);
        }
    }
}

static void decode_unsigned(const uint8_t *block, BlockTexels *texels)
{
    decode(block, false, texels);
}

static void decode_signed(const uint8_t *block, BlockTexels *texels)
{
    decode(block, true, texels);
}

const BlockCodec BC6H_UNSIGNED = {BC6H_BYTES, decode_unsigned};
const BlockCodec BC6H_SIGNED = {BC6H_BYTES, decode_signed};
