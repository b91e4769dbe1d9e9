// The texel formats of Vulkan, Direct3D and OpenGL, which KTX2, DDS and KTX name by number.
#pragma once

#include "formats/image/blocks.h"
#include "formats/image/pixel_type.h"

#define FOUR_CC(a, b, c, d) ((a) | (b) << 8 | (c) << 16 | (d) << 24)

typedef enum {
    NUMBERING_VULKAN, // VkFormat
    NUMBERING_DXGI,   // DXGI_FORMAT
    NUMBERING_D3D9,   // D3DFORMAT: a small number, or a four-character code.
    NUMBERING_GL,     // The internal format, if it is compressed.
    NUMBERING_COUNT,
} Numbering;

typedef struct {
    PixelTypeId type;
    int channels;
    uint32_t numbers[NUMBERING_COUNT]; // 0 where there is none.
    bool is_srgb;
    bool is_bgr;
    bool ignores_alpha;
    const BlockCodec *blocks; // NULL where texels are stored one by one.
} GpuFormat;

// The format in RGBA order. There is one for all that KTX2 and DDS store.
const GpuFormat *gpu_format_for(const PixelType *type, int channels, bool is_srgb);

// Fails with the name of a format that is not read.
const GpuFormat *gpu_format_numbered(Numbering numbering, uint32_t number, Error *error);

// A row is one of texels, or one of blocks.
size_t gpu_row_size(const GpuFormat *format, int width);
int gpu_row_count(const GpuFormat *format, int height);
uint64_t gpu_image_size(const GpuFormat *format, int width, int height);
