// A header gives the range of symbols and the number of coded bits. Then come each symbol's code
// length, and the codes. They are canonical, with the longest codes numbered from 0.
#include "formats/image/exr_huffman.h"

#include <string.h>

#include "formats/image/big_endian.h"

enum {
    LONGEST_CODE = 57,    // The format allows 58, which would take a trillion words to reach.
    FIRST_SHORT_GAP = 59, // Lengths from here on stand for 2 to 5 symbols without a code,
    LONG_GAP = 63,        // and this one for 6 or more.
};

typedef struct {
    uint32_t first_symbol, run_symbol; // The latter is the last.
    uint32_t table_size, bit_count, unused;
} HuffmanHeader;

typedef struct {
    Bytes bytes;
    uint64_t position; // In bits.
} BitReader;

// The codes of one length.
typedef struct {
    uint64_t first_code;
    uint32_t count;
    uint32_t start; // In `by_length`.
} CodeGroup;

// The next 57 bits or more, at the top. Zeros follow the end.
static uint64_t peek(const BitReader *reader)
{
    uint8_t bytes[8] = {0};
    size_t offset = (size_t)(reader->position / 8);
    if (offset + sizeof bytes <= reader->bytes.size) {
        memcpy(bytes, reader->bytes.data + offset, sizeof bytes);
    } else if (offset < reader->bytes.size) {
        memcpy(bytes, reader->bytes.data + offset, reader->bytes.size - offset);
    }
    return ((uint64_t)big_endian_32(bytes) << 32 | big_endian_32(bytes + 4))
           << reader->position % 8;
}

static uint32_t take(BitReader *reader, unsigned count)
{
    uint32_t bits = (uint32_t)(peek(reader) >> (64 - count));
    reader->position += count;
    return bits;
}

static bool read_code(BitReader *reader, const HuffmanHeader *header, HuffmanScratch *scratch,
                      CodeGroup groups[LONGEST_CODE + 1])
{
    memset(scratch->lengths, 0, sizeof scratch->lengths);
    for (uint32_t symbol = header->first_symbol; symbol <= header->run_symbol;) {
        uint32_t length = take(reader, 6);
        if (length >= FIRST_SHORT_GAP) {
            symbol += length == LONG_GAP ? take(reader, 8) + 6 : length - FIRST_SHORT_GAP + 2;
        } else if (length <= LONGEST_CODE) {
            scratch->lengths[symbol++] = (uint8_t)length;
            groups[length].count++;
        } else {
            return false;
        }
    }
    uint32_t next[LONGEST_CODE + 1] = {0};
    for (int length = LONGEST_CODE; length > 1; length--) {
        const CodeGroup *group = &groups[length];
        groups[length - 1].first_code = (group->first_code + group->count) / 2;
        groups[length - 1].start = next[length - 1] = group->start + group->count;
    }
    for (uint32_t symbol = header->first_symbol; symbol <= header->run_symbol; symbol++) {
        if (scratch->lengths[symbol] > 0) {
            scratch->by_length[next[scratch->lengths[symbol]]++] = symbol;
        }
    }
    reader->position = (reader->position + 7) / 8 * 8;
    return true;
}

// HUFFMAN_SYMBOLS where the bits are no code.
static uint32_t read_symbol(BitReader *reader, const CodeGroup *groups, const uint32_t *by_length)
{
    uint64_t bits = peek(reader);
    for (unsigned length = 1; length <= LONGEST_CODE; length++) {
        uint64_t rank = (bits >> (64 - length)) - groups[length].first_code;
        if (rank < groups[length].count) {
            reader->position += length;
            return by_length[groups[length].start + rank];
        }
    }
    return HUFFMAN_SYMBOLS;
}

bool exr_huffman_decode(Bytes packed, HuffmanScratch *scratch, uint16_t *words, size_t count)
{
    HuffmanHeader header;
    if (packed.size < sizeof header) {
        return count == 0;
    }
    memcpy(&header, packed.data, sizeof header);
    BitReader reader = {packed, 8 * sizeof header};
    CodeGroup groups[LONGEST_CODE + 1] = {0};
    if (header.run_symbol >= HUFFMAN_SYMBOLS || !read_code(&reader, &header, scratch, groups)) {
        return false;
    }
    uint64_t end = reader.position + header.bit_count;
    for (size_t done = 0; done < count;) {
        uint32_t symbol = read_symbol(&reader, groups, scratch->by_length);
        bool is_run = symbol == header.run_symbol;
        size_t repeats = is_run ? take(&reader, 8) : 1;
        if (symbol == HUFFMAN_SYMBOLS || reader.position > end || repeats > count - done ||
            (is_run && done == 0)) {
            return false;
        }
        for (; repeats > 0; repeats--, done++) {
            words[done] = is_run ? words[done - 1] : (uint16_t)symbol;
        }
    }
    return end <= 8 * (uint64_t)packed.size;
}
