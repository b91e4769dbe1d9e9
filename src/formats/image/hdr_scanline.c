// Each scanline is coded in one of two ways:
//
// - It starts with 2, 2 and its length, and holds each of the four bytes in turn as runs (a count
//   above 128, and a byte) and literals (a count, and so many bytes).
// - It holds whole pixels, where 1, 1, 1, n repeats the one before n times. Markers in a row hold
//   the count's higher bytes.
#include "formats/image/hdr_scanline.h"

#include <string.h>

enum {
    RGBE_SIZE = 4,
    LONGEST_RUN = 128,
};

// Copies in blocks of a fixed size, which compile to a few moves. The next run overwrites the
// excess.
static void expand_run(const Cursor *cursor, size_t count, uint8_t *bytes)
{
    const uint8_t *code = cursor->next;
    if (code[0] > 128) {
        memset(bytes, code[1], LONGEST_RUN);
    } else if (cursor_remaining(cursor) > LONGEST_RUN) {
        memcpy(bytes, code + 1, LONGEST_RUN);
    } else {
        memcpy(bytes, code + 1, count);
    }
}

static ScanlineStatus read_byte_runs(Cursor *cursor, size_t length, uint8_t *bytes)
{
    for (size_t x = 0; x < length;) {
        if (cursor_remaining(cursor) < 2) {
            return SCANLINE_TRUNCATED;
        }
        const uint8_t *code = cursor->next;
        bool is_run = code[0] > 128;
        size_t count = is_run ? code[0] - 128U : code[0];
        size_t size = is_run ? 2 : 1 + count;
        if (count > length - x) {
            return SCANLINE_OVERRUN;
        }
        if (cursor_remaining(cursor) < size) {
            return SCANLINE_TRUNCATED;
        }
        if (bytes) {
            expand_run(cursor, count, bytes + x);
        }
        cursor->next += size;
        x += count;
    }
    return SCANLINE_WHOLE;
}

static ScanlineStatus read_whole_pixels(Cursor *cursor, size_t length, uint8_t *pixels)
{
    int shift = 0;
    for (size_t x = 0; x < length; cursor->next += RGBE_SIZE) {
        if (cursor_remaining(cursor) < RGBE_SIZE) {
            return SCANLINE_TRUNCATED;
        }
        const uint8_t *code = cursor->next;
        bool repeats = code[0] == 1 && code[1] == 1 && code[2] == 1;
        size_t count = repeats ? (size_t)code[3] << shift : 1;
        if (repeats && (x == 0 || shift > 8 || count > length - x)) {
            return SCANLINE_OVERRUN;
        }
        for (size_t i = x; pixels && i < x + count; i++) {
            memcpy(pixels + i * RGBE_SIZE, repeats ? pixels + (x - 1) * RGBE_SIZE : code,
                   RGBE_SIZE);
        }
        x += count;
        shift = repeats ? shift + 8 : 0;
    }
    return SCANLINE_WHOLE;
}

static void interleave(const uint8_t *restrict planes, size_t length, uint8_t *restrict pixels)
{
    for (size_t x = 0; x < length; x++) {
        for (size_t byte = 0; byte < RGBE_SIZE; byte++) {
            pixels[x * RGBE_SIZE + byte] = planes[byte * length + x];
        }
    }
}

// The pixels, then the planes that they are interleaved from, and a run's excess.
size_t hdr_scanline_room(size_t length)
{
    return 2 * length * RGBE_SIZE + LONGEST_RUN;
}

ScanlineStatus hdr_read_scanline(Cursor *cursor, size_t length, uint8_t *pixels)
{
    const uint8_t *code = cursor->next;
    if (length < 8 || length > 0x7fff || cursor_remaining(cursor) < RGBE_SIZE || code[0] != 2 ||
        code[1] != 2 || code[2] >= 128) {
        return read_whole_pixels(cursor, length, pixels);
    }
    cursor->next += RGBE_SIZE;
    ScanlineStatus status = code[2] * 256U + code[3] == length ? SCANLINE_WHOLE : SCANLINE_OVERRUN;
    uint8_t *planes = pixels ? pixels + length * RGBE_SIZE : NULL;
    for (size_t byte = 0; byte < RGBE_SIZE && status == SCANLINE_WHOLE; byte++) {
        status = read_byte_runs(cursor, length, planes ? planes + byte * length : NULL);
    }
    if (pixels) {
        interleave(planes, length, pixels);
    }
    return status;
}
