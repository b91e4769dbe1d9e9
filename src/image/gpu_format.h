// The uncompressed texel formats of Vulkan and Direct3D, which KTX2 and DDS name by number.
#pragma once

#include "image/pixel_type.h"

typedef enum {
    NUMBERING_VULKAN, // VkFormat
    NUMBERING_DXGI,   // DXGI_FORMAT
    NUMBERING_D3D9,   // D3DFORMAT, where a DDS file has it in place of a four-character code.
    NUMBERING_COUNT,
} Numbering;

typedef struct {
    PixelTypeId type;
    int channels;
    uint32_t numbers[NUMBERING_COUNT]; // 0 where there is none.
    bool is_srgb;
    bool is_bgr;
    bool ignores_alpha;
} GpuFormat;

// The linear format in RGBA order. There is one for all that KTX2 and DDS store.
const GpuFormat *gpu_format_for(const PixelType *type, int channels);

const GpuFormat *gpu_format_numbered(Numbering numbering, uint32_t number); // Or NULL.

size_t gpu_texel_size(const GpuFormat *format);
