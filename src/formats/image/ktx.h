// The layout of a KTX 1 file (Khronos, "KTX File Format Specification", version 1): a header of
// OpenGL's numbers, the keys, and then each level as its size followed by its faces.
#pragma once

#include <string.h>

#include "support/base/buffer.h"

#define KTX_SIGNATURE "\xabKTX 11\xbb\r\n\x1a\n"

enum {
    KTX_SAME_BYTE_ORDER = 0x04030201,
    KTX_OTHER_BYTE_ORDER = 0x01020304,
};

typedef struct {
    char signature[12];
    uint32_t byte_order;
    uint32_t gl_type, word_size, gl_format, internal_format, base_format;
    uint32_t width, height, depth;
    uint32_t layer_count, face_count, level_count;
    uint32_t keys_size;
} KtxHeader;

_Static_assert(sizeof(KtxHeader) == 64, "it is copied to and from the file");

// KTX2 stores its keys in the same way.
static inline void ktx_append_key(Buffer *keys, const char *key, const char *value)
{
    uint32_t size = (uint32_t)(strlen(key) + 1 + strlen(value) + 1);
    buffer_append(keys, &size, sizeof size);
    buffer_append(keys, key, strlen(key) + 1);
    buffer_append(keys, value, strlen(value) + 1);
    buffer_append(keys, "\0\0", (4 - size % 4) % 4);
}
