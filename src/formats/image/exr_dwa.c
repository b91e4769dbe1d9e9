// DWAA and DWAB. A chunk is a header of sizes, rules that give each channel a scheme by its name,
// and four packed streams: the channels that are only deflated, two kinds of coefficient of the
// lossy channels, and the run-length coded channels.
#include <string.h>

#include "formats/image/decoder.h"
#include "formats/image/exr_chunk.h"
#include "formats/image/exr_huffman.h"
#include "formats/image/inflate.h"

enum {
    AC_IS_DEFLATED = 1,
    RULE_IGNORES_CASE = 1,
};

typedef enum {
    SCHEME_DEFLATE,
    SCHEME_LOSSY,
    SCHEME_RUNS,
    SCHEME_COUNT,
} Scheme;

typedef struct {
    uint64_t version;
    uint64_t plain_size;
    uint64_t packed_sizes[4];
    uint64_t runs_size, expanded_runs_size;
    uint64_t ac_count, dc_count;
    uint64_t ac_compression;
} DwaHeader;

typedef struct {
    Scheme scheme;
    int color;           // 1, 2 or 3 for red, green or blue. Otherwise 0.
    size_t layer_length; // Of its name, up to the last dot.
    bool is_done;
} Plan;

typedef struct {
    const ExrChunk *chunk;
    Arena *arena;
    Error *error;
    DwaHeader header;
    Bytes rules, plain, ac, dc, runs;
    Plan *plans;
    size_t scheme_sizes[SCHEME_COUNT]; // Unpacked.
    size_t lossy_count;
} Dwa;

static bool require(const Dwa *dwa, bool condition)
{
    return condition || FAIL_DAMAGED(dwa->error, "its DWA-compressed pixels do not add up");
}

static bool split_chunk(Dwa *dwa)
{
    Bytes rest = dwa->chunk->packed;
    Bytes header, length;
    if (!cut_bytes(&rest, sizeof dwa->header, &header) || !cut_bytes(&rest, 2, &length)) {
        return require(dwa, false);
    }
    memcpy(&dwa->header, header.data, header.size);
    if (dwa->header.version != 2) { // Which OpenEXR has written since DWA was released, in 2.2.
        return FAIL_INPUT(dwa->error,
                          "the EXR's DWA compression is of an unknown version; "
                          "recompress it: oiiotool in.exr --compression zip -o out.exr");
    }
    const uint64_t *sizes = dwa->header.packed_sizes;
    uint64_t rules_size = length.data[0] + 256U * length.data[1] - (uint64_t)length.size;
    return require(
        dwa, cut_bytes(&rest, rules_size, &dwa->rules) && cut_bytes(&rest, sizes[0], &dwa->plain) &&
                 cut_bytes(&rest, sizes[1], &dwa->ac) && cut_bytes(&rest, sizes[2], &dwa->dc) &&
                 cut_bytes(&rest, sizes[3], &dwa->runs));
}

// A rule is a name, a byte with the colour, the scheme and a flag, and a type. The last match wins.
static bool plan_channel(Bytes rules, const ChunkChannel *channel, Plan *plan)
{
    const char *dot = strrchr(channel->name, '.');
    const char *own_name = dot ? dot + 1 : channel->name;
    plan->layer_length = dot ? (size_t)(dot - channel->name) : 0;
    while (rules.size > 0) {
        const uint8_t *nul = memchr(rules.data, 0, rules.size);
        Bytes rule;
        if (!nul || !cut_bytes(&rules, (size_t)(nul - rules.data) + 3, &rule)) {
            return false;
        }
        const char *name = (const char *)rule.data;
        if (nul[2] == channel->type && (nul[1] & RULE_IGNORES_CASE ? names_match(name, own_name)
                                                                   : strcmp(name, own_name) == 0)) {
            plan->scheme = (Scheme)(nul[1] >> 2 & 3);
            plan->color = nul[1] >> 4;
        }
    }
    return plan->scheme < SCHEME_COUNT;
}

static bool plan_channels(Dwa *dwa)
{
    const ExrChunk *chunk = dwa->chunk;
    size_t area = (size_t)chunk->width * (size_t)chunk->height;
    dwa->plans = arena_alloc(dwa->arena, (size_t)chunk->channel_count, sizeof(Plan), dwa->error);
    for (int i = 0; dwa->plans && i < chunk->channel_count; i++) {
        Plan *plan = &dwa->plans[i];
        if (!require(dwa, plan_channel(dwa->rules, &chunk->channels[i], plan))) {
            return false;
        }
        dwa->scheme_sizes[plan->scheme] += area * chunk_value_size(&chunk->channels[i]);
        dwa->lossy_count += plan->scheme == SCHEME_LOSSY;
    }
    return dwa->plans != NULL;
}

static bool inflate_exactly(const Dwa *dwa, Bytes *stream, size_t size)
{
    return inflate_bytes(*stream, size, dwa->arena, stream, dwa->error) &&
           require(dwa, stream->size == size);
}

// A signed byte n is followed by -n bytes to copy, or by one to write n + 1 times.
static bool expand_runs(Dwa *dwa)
{
    size_t size = dwa->scheme_sizes[SCHEME_RUNS];
    uint8_t *bytes = arena_alloc(dwa->arena, size + 1, 1, dwa->error);
    if (!bytes || !require(dwa, dwa->header.runs_size <= 2 * (uint64_t)size) ||
        !inflate_exactly(dwa, &dwa->runs, (size_t)dwa->header.runs_size)) {
        return false;
    }
    for (size_t done = 0; done < size;) {
        Bytes code, data;
        if (!cut_bytes(&dwa->runs, 1, &code)) {
            return require(dwa, false);
        }
        bool repeats = *code.data < 128;
        size_t count = repeats ? *code.data + 1U : 256U - *code.data;
        if (count > size - done || !cut_bytes(&dwa->runs, repeats ? 1 : count, &data)) {
            return require(dwa, false);
        }
        for (size_t i = 0; i < count; i++) {
            bytes[done++] = data.data[repeats ? 0 : i];
        }
    }
    dwa->runs = (Bytes){bytes, size};
    return true;
}

// Both streams hold one channel after another. That of the runs has a plane for each byte too.
static void copy_lossless(const Dwa *dwa)
{
    const ExrChunk *chunk = dwa->chunk;
    size_t area = (size_t)chunk->width * (size_t)chunk->height;
    const uint8_t *next[SCHEME_COUNT] = {dwa->plain.data, NULL, dwa->runs.data};
    for (int i = 0; i < chunk->channel_count; i++) {
        Scheme scheme = dwa->plans[i].scheme;
        if (scheme == SCHEME_LOSSY) {
            continue;
        }
        size_t size = chunk_value_size(&chunk->channels[i]);
        size_t byte_step = scheme == SCHEME_RUNS ? area : 1;
        const uint8_t *stored = next[scheme];
        for (int y = 0; y < chunk->height; y++) {
            uint8_t *bytes = chunk_value(chunk, &chunk->channels[i], 0, y);
            for (int x = 0; x < chunk->width; x++, stored += scheme == SCHEME_RUNS ? 1 : size) {
                for (size_t byte = 0; byte < size; byte++) {
                    *bytes++ = stored[byte * byte_step];
                }
            }
        }
        next[scheme] += area * size;
    }
}

// As in ZIP compression, the low bytes come first, and each byte is a difference plus 128.
static bool unpack_dc(Dwa *dwa, size_t count, Coefficients *dc)
{
    uint16_t *words = arena_alloc(dwa->arena, count + 1, sizeof *words, dwa->error);
    if (!words || !inflate_exactly(dwa, &dwa->dc, 2 * count)) {
        return false;
    }
    uint8_t byte = 128;
    for (size_t i = 0; i < 2 * count; i++) {
        byte = (uint8_t)(byte + dwa->dc.data[i] - 128);
        words[i < count ? i : i - count] |= (uint16_t)(i < count ? byte : byte << 8);
    }
    *dc = (Coefficients){words, words + count};
    return true;
}

static bool unpack_ac(Dwa *dwa, size_t count, Coefficients *ac)
{
    uint16_t *words = arena_alloc(dwa->arena, count + 1, sizeof *words, dwa->error);
    if (!words) {
        return false;
    }
    *ac = (Coefficients){words, words + count};
    if (dwa->header.ac_compression != AC_IS_DEFLATED) {
        HuffmanScratch *scratch = arena_alloc(dwa->arena, 1, sizeof *scratch, dwa->error);
        return scratch && require(dwa, exr_huffman_decode(dwa->ac, scratch, words, count));
    }
    if (!inflate_exactly(dwa, &dwa->ac, count * sizeof *words)) {
        return false;
    }
    memcpy(words, dwa->ac.data, dwa->ac.size);
    return true;
}

static int compare_layers(const Dwa *dwa, int a, int b)
{
    int length_a = (int)dwa->plans[a].layer_length;
    int length_b = (int)dwa->plans[b].layer_length;
    int order = memcmp(dwa->chunk->channels[a].name, dwa->chunk->channels[b].name,
                       (size_t)min_int(length_a, length_b));
    return order != 0 ? order : length_a - length_b;
}

static bool is_waiting(const Plan *plan)
{
    return plan->scheme == SCHEME_LOSSY && !plan->is_done;
}

// The channel of this colour in the layer of `red`, or -1.
static int find_partner(const Dwa *dwa, int red, int color)
{
    for (int i = 0; i < dwa->chunk->channel_count; i++) {
        const Plan *plan = &dwa->plans[i];
        if (is_waiting(plan) && plan->color == color && compare_layers(dwa, i, red) == 0) {
            return i;
        }
    }
    return -1;
}

// The next channels to decode, and their count: each layer's colours together, in the order of the
// layers' names, and then every other lossy channel alone.
static int next_lossy(const Dwa *dwa, int indices[3])
{
    int count = 0;
    for (int i = 0; i < dwa->chunk->channel_count; i++) {
        if (!is_waiting(&dwa->plans[i])) {
            continue;
        }
        bool leads =
            dwa->plans[i].color == 1 && (count < 3 || compare_layers(dwa, i, indices[0]) < 0);
        int green = leads ? find_partner(dwa, i, 2) : -1;
        int blue = leads ? find_partner(dwa, i, 3) : -1;
        bool has_all = green >= 0 && blue >= 0;
        if (has_all || count == 0) {
            memcpy(indices, (int[]){i, green, blue}, sizeof(int[3]));
            count = has_all ? 3 : 1;
        }
    }
    return count;
}

static bool decode_lossy(Dwa *dwa)
{
    const ExrChunk *chunk = dwa->chunk;
    DctDecoder decoder = {chunk->tables, chunk->width, chunk->height, .row_size = chunk->row_size};
    size_t blocks = dwa->lossy_count * dct_block_count(chunk->width, chunk->height);
    bool ok = require(dwa, dwa->header.ac_count <= (uint64_t)blocks * DCT_AREA) &&
              unpack_dc(dwa, blocks, &decoder.dc) &&
              unpack_ac(dwa, (size_t)dwa->header.ac_count, &decoder.ac);
    int indices[3] = {0};
    for (int count; ok && (count = next_lossy(dwa, indices)) > 0;) {
        DctChannel channels[3];
        for (int c = 0; c < count; c++) {
            const ChunkChannel *channel = &chunk->channels[indices[c]];
            channels[c] =
                (DctChannel){chunk_value(chunk, channel, 0, 0), channel->type == CHUNK_FLOAT,
                             .skips_curve = count == 1 && channel->is_linear};
            dwa->plans[indices[c]].is_done = true;
        }
        ok = require(dwa, dct_decode(&decoder, channels, count));
    }
    return ok;
}

bool dwa_unpack(const ExrChunk *chunk, Arena *scratch, Error *error)
{
    Dwa dwa = {chunk, scratch, .error = error};
    bool ok = split_chunk(&dwa) && plan_channels(&dwa) &&
              inflate_exactly(&dwa, &dwa.plain, dwa.scheme_sizes[SCHEME_DEFLATE]) &&
              expand_runs(&dwa) && decode_lossy(&dwa);
    if (ok) {
        copy_lossless(&dwa);
    }
    return ok;
}
