#include "formats/image/inflate.h"

#include "formats/image/missing.h"

#ifdef WITHOUT_ZLIB

bool inflate_bytes(Bytes packed, size_t limit, Arena *arena, Bytes *unpacked, Error *error)
{
    (void)packed, (void)limit, (void)arena, (void)unpacked;
    return fail_without("unpacking its deflated data", "zlib", "zlib", error);
}

#else

#include <zlib.h>

bool inflate_bytes(Bytes packed, size_t limit, Arena *arena, Bytes *unpacked, Error *error)
{
    uint8_t *bytes = arena_alloc(arena, limit + 1, 1, error);
    if (!bytes) {
        return false;
    }
    uLongf size = (uLongf)limit;
    int result = limit > 0 ? uncompress(bytes, &size, packed.data, (uLong)packed.size) : Z_OK;
    *unpacked = (Bytes){bytes, result == Z_OK ? size : 0};
    return result != Z_MEM_ERROR || fail_out_of_memory(error);
}

#endif
