// The two compressions of OpenEXR for which its library is not used.
//
// OpenEXRCore misreads B44 with float channels. It lacks DWA before 3.1.8, and misreads its float
// channels in several later versions. The C interface of the C++ library reads only named files and
// no layers, picks its arithmetic by the processor, and adds 2.6 ms to the start of every command.
#pragma once

#include "formats/image/exr_dct.h"
#include "support/base/arena.h"
#include "support/base/buffer.h"

enum { // As files number them. 0 is a 32-bit integer.
    CHUNK_HALF = 1,
    CHUNK_FLOAT = 2,
};

typedef struct {
    const char *name;
    int type;
    bool is_linear; // The file's pLinear: equal steps of the value look equal.
    size_t offset;  // The bytes in a pixel of the channels before it.
} ChunkChannel;

typedef struct {
    const DctTables *tables; // For DWA.
    const ChunkChannel *channels;
    int channel_count;
    int width, height;
    Bytes packed;
    uint8_t *unpacked; // Gets the chunk as an uncompressed file would hold it.
    size_t row_size;
} ExrChunk;

bool b44_unpack(const ExrChunk *chunk, Error *error);
bool dwa_unpack(const ExrChunk *chunk, Arena *scratch, Error *error);

static inline size_t chunk_value_size(const ChunkChannel *channel)
{
    return channel->type == CHUNK_HALF ? 2 : 4;
}

static inline uint8_t *chunk_value(const ExrChunk *chunk, const ChunkChannel *channel, int x, int y)
{
    return chunk->unpacked + (size_t)y * chunk->row_size + (size_t)chunk->width * channel->offset +
           (size_t)x * chunk_value_size(channel);
}

// Moves the first `size` bytes of `rest` to `part`, if it has them.
static inline bool cut_bytes(Bytes *rest, uint64_t size, Bytes *part)
{
    if (size > rest->size) {
        return false;
    }
    *part = (Bytes){rest->data, (size_t)size};
    *rest = (Bytes){rest->data + size, rest->size - (size_t)size};
    return true;
}
