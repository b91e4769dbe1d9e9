#include "support/os/memory.h"

#include <stdlib.h>
#include <string.h>

#ifdef __linux__
#include <sys/mman.h>
#endif

#ifdef MADV_HUGEPAGE

static const size_t HUGE_PAGE = (size_t)2 << 20;

// The size in whole huge pages, or 0 where they do not pay. Clearing one is quicker than faulting
// in half of it, 4 KiB at a time.
static size_t huge_size(size_t count, size_t item_size)
{
    bool pays =
        item_size > 0 && count >= HUGE_PAGE / 2 / item_size && count < PTRDIFF_MAX / 4 / item_size;
    return pays ? (count * item_size + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE : 0;
}

#endif

void *arena_alloc_dense(Arena *arena, size_t count, size_t item_size, Error *error)
{
#ifdef MADV_HUGEPAGE
    size_t size = huge_size(count, item_size);
    if (size > 0) {
        char *bytes = arena_alloc(arena, size + HUGE_PAGE, 1, error);
        if (bytes) {
            bytes += (HUGE_PAGE - (uintptr_t)bytes % HUGE_PAGE) % HUGE_PAGE;
            (void)madvise(bytes, size, MADV_HUGEPAGE); // Only advice: a refusal changes nothing.
        }
        return bytes;
    }
#endif
    return arena_alloc(arena, count, item_size, error);
}

void buffer_reserve_dense(Buffer *buffer, size_t extra)
{
#ifdef MADV_HUGEPAGE
    size_t size = huge_size(extra, 1) > 0 ? huge_size(buffer->size + extra + 1, 1) : 0;
    char *data = size > buffer->capacity ? aligned_alloc(HUGE_PAGE, size) : NULL;
    if (data) {
        (void)madvise(data, size, MADV_HUGEPAGE);
        memcpy(data, buffer_text(buffer), buffer->size + 1);
        free(buffer->data);
        buffer->data = data;
        buffer->capacity = size;
        return;
    }
#endif
    char *room = buffer_extend(buffer, extra);
    if (room) {
        buffer->size -= extra;
        *room = '\0';
    }
}
