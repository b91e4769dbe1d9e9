// Memory that is freed all at once, so that an early return cannot leak. One thread at a time.
#pragma once

#include "support/base/error.h"

typedef struct {
    struct ArenaBlock *newest;
} Arena; // Starts as {0}.

// Zeroed room for `count` items, or NULL with the error set.
void *arena_alloc(Arena *arena, size_t count, size_t item_size, Error *error);

void *arena_copy(Arena *arena, const void *bytes, size_t size, Error *error); // Adds a NUL.

PRINTF_LIKE(3, 4) char *arena_printf(Arena *arena, Error *error, const char *format, ...);

// Frees every allocation, and leaves the arena ready for more.
void arena_free(Arena *arena);
