#include "support/base/arena.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "support/base/buffer.h"

// One allocation a block, so that sanitizers see the end of each.
typedef struct ArenaBlock {
    struct ArenaBlock *older;
    alignas(2 * sizeof(void *)) unsigned char bytes[]; // As malloc aligns. MSVC has no max_align_t.
} ArenaBlock;

void *arena_alloc(Arena *arena, size_t count, size_t item_size, Error *error)
{
    bool fits = item_size == 0 || count <= (PTRDIFF_MAX - sizeof(ArenaBlock)) / item_size;
    ArenaBlock *block = fits ? calloc(1, sizeof(ArenaBlock) + count * item_size) : NULL;
    if (!block) {
        fail_out_of_memory(error);
        return NULL;
    }
    block->older = arena->newest;
    arena->newest = block;
    return block->bytes;
}

void *arena_copy(Arena *arena, const void *bytes, size_t size, Error *error)
{
    void *copy = arena_alloc(arena, size + 1, 1, error);
    if (copy && size > 0) {
        memcpy(copy, bytes, size);
    }
    return copy;
}

char *arena_printf(Arena *arena, Error *error, const char *format, ...)
{
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);

    char *copy = buffer_check(&text, error) ? arena_copy(arena, text.data, text.size, error) : NULL;
    buffer_free(&text);
    return copy;
}

void arena_free(Arena *arena)
{
    while (arena->newest) {
        ArenaBlock *block = arena->newest;
        arena->newest = block->older;
        free(block);
    }
}
