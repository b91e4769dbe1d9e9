// Memory for large arrays that will be filled whole. Where the system has huge pages they get
// them, which spares a page fault for every 4 KiB.
#pragma once

#include "support/base/arena.h"
#include "support/base/buffer.h"

// As arena_alloc.
void *arena_alloc_dense(Arena *arena, size_t count, size_t item_size, Error *error);

// Makes room for `extra` more bytes at once, so that appending them moves nothing.
void buffer_reserve_dense(Buffer *buffer, size_t extra);
