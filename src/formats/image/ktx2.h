// The layout of a KTX2 file (Khronos, "KTX File Format Specification" 2.0): the header, the level
// index from the largest level, the data format descriptor, the keys and values, and then the
// levels from the smallest.
#pragma once

#include "support/base/common.h"

#define KTX2_SIGNATURE "\xabKTX 20\xbb\r\n\x1a\n"

enum {
    KTX2_PLAIN = 0,
    KTX2_ZSTD = 2,
};

typedef struct {
    char signature[12];
    uint32_t vk_format, type_size;
    uint32_t width, height, depth;
    uint32_t layer_count, face_count, level_count;
    uint32_t supercompression;
    uint32_t descriptor_offset, descriptor_size;
    uint32_t keys_offset, keys_size;
    uint64_t global_data_offset, global_data_size;
} Ktx2Header;

typedef struct {
    uint64_t offset, size, uncompressed_size;
} Ktx2Level;

_Static_assert(sizeof(Ktx2Header) == 80, "it is copied to and from the file");
