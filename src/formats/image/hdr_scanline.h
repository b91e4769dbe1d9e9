// The run-length codes of Radiance pictures.
#pragma once

#include "support/base/common.h"

typedef struct {
    const uint8_t *next, *end;
} Cursor;

typedef enum {
    SCANLINE_WHOLE,
    SCANLINE_TRUNCATED,
    SCANLINE_OVERRUN,
} ScanlineStatus;

// The bytes that decoding a scanline of `length` pixels needs.
size_t hdr_scanline_room(size_t length);

// Leaves RGBE words at the start of `pixels`, which has that room. With NULL, it only checks.
ScanlineStatus hdr_read_scanline(Cursor *cursor, size_t length, uint8_t *pixels);

static inline size_t cursor_remaining(const Cursor *cursor)
{
    return (size_t)(cursor->end - cursor->next);
}
