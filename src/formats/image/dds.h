// The layout of a DDS file (Microsoft, "Programming Guide for DDS"): the header, its DX10 extension
// where the four-character code says so, and then each face with all its levels.
#pragma once

#include "formats/image/gpu_format.h"

#define DDS_SIGNATURE "DDS "

enum {
    DDS_CODE_DX10 = FOUR_CC('D', 'X', '1', '0'),

    DDSD_REQUIRED = 0x1007, // Caps, height, width and pixel format.
    DDSD_PITCH = 0x8,
    DDSD_LINEARSIZE = 0x80000,
    DDSD_DEPTH = 0x800000,
    DDSD_MIPMAPCOUNT = 0x20000,

    DDPF_ALPHAPIXELS = 0x1,
    DDPF_FOURCC = 0x4,
    DDPF_RGB = 0x40,
    DDPF_LUMINANCE = 0x20000,

    DDSCAPS_COMPLEX = 0x8,
    DDSCAPS_TEXTURE = 0x1000,
    DDSCAPS_MIPMAP = 0x400000,
    DDSCAPS2_CUBEMAP = 0x200,
    DDSCAPS2_ALL_FACES = 0xfc00,
    DDSCAPS2_VOLUME = 0x200000,

    DDS_DIMENSION_TEXTURE2D = 3,
    DDS_DIMENSION_TEXTURE3D = 4,
    DDS_RESOURCE_MISC_TEXTURECUBE = 0x4,
};

typedef struct {
    uint32_t size, flags, code, bit_count;
    uint32_t masks[4]; // Of R, G, B and A.
} DdsPixelFormat;

typedef struct {
    char signature[4];
    uint32_t size, flags;
    uint32_t height, width, pitch, depth, level_count;
    uint32_t reserved[11];
    DdsPixelFormat pixel_format;
    uint32_t caps, caps2;
    uint32_t unused[3];
} DdsHeader;

typedef struct {
    uint32_t dxgi_format, dimension, misc_flags, array_size, alpha_mode;
} DdsExtension;

_Static_assert(sizeof(DdsHeader) == 128, "it is copied to and from the file");
