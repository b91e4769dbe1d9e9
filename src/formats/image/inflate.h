// Unpacks zlib streams that lie inside other formats.
#pragma once

#include "support/base/arena.h"
#include "support/base/buffer.h"

// Gives at most `limit` bytes, in the arena. Fails only for want of memory or of zlib: a stream
// that is damaged or too long gives none.
bool inflate_bytes(Bytes packed, size_t limit, Arena *arena, Bytes *unpacked, Error *error);
