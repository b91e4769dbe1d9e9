#include "formats/image/gpu_format.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

// Those that are written come first. The names are Vulkan's.
static const GpuFormat GPU_FORMATS[] = {
    {TYPE_U8, 1, .numbers = {9, 61}},          // R8_UNORM
    {TYPE_U8, 2, .numbers = {16, 49}},         // R8G8_UNORM
    {TYPE_U8, 4, .numbers = {37, 28}},         // R8G8B8A8_UNORM
    {TYPE_U16, 1, .numbers = {70, 56}},        // R16_UNORM
    {TYPE_U16, 2, .numbers = {77, 35}},        // R16G16_UNORM
    {TYPE_U16, 4, .numbers = {91, 11, 36}},    // R16G16B16A16_UNORM
    {TYPE_F16, 1, .numbers = {76, 54, 111}},   // R16_SFLOAT
    {TYPE_F16, 2, .numbers = {83, 34, 112}},   // R16G16_SFLOAT
    {TYPE_F16, 4, .numbers = {97, 10, 113}},   // R16G16B16A16_SFLOAT
    {TYPE_F32, 1, .numbers = {100, 41, 114}},  // R32_SFLOAT
    {TYPE_F32, 2, .numbers = {103, 16, 115}},  // R32G32_SFLOAT
    {TYPE_F32, 4, .numbers = {109, 2, 116}},   // R32G32B32A32_SFLOAT
    {TYPE_RGB10A2, 4, .numbers = {64, 24}},    // A2B10G10R10_UNORM_PACK32
    {TYPE_RGB9E5, 3, .numbers = {123, 67}},    // E5B9G9R9_UFLOAT_PACK32
    {TYPE_R11G11B10, 3, .numbers = {122, 26}}, // B10G11R11_UFLOAT_PACK32
    {TYPE_BC6H, 3, {143, 95, 0, 0x8e8f}, .blocks = &BC6H_UNSIGNED},

    {TYPE_U8, 3, .numbers = {23}},                                      // R8G8B8_UNORM
    {TYPE_U16, 3, .numbers = {84}},                                     // R16G16B16_UNORM
    {TYPE_F16, 3, .numbers = {90}},                                     // R16G16B16_SFLOAT
    {TYPE_F32, 3, .numbers = {106, 6}},                                 // R32G32B32_SFLOAT
    {TYPE_U8, 1, .numbers = {15}, .is_srgb = true},                     // R8_SRGB
    {TYPE_U8, 2, .numbers = {22}, .is_srgb = true},                     // R8G8_SRGB
    {TYPE_U8, 3, .numbers = {29}, .is_srgb = true},                     // R8G8B8_SRGB
    {TYPE_U8, 4, .numbers = {43, 29}, .is_srgb = true},                 // R8G8B8A8_SRGB
    {TYPE_U8, 3, .numbers = {30}, .is_bgr = true},                      // B8G8R8_UNORM
    {TYPE_U8, 3, .numbers = {36}, .is_bgr = true, .is_srgb = true},     // B8G8R8_SRGB
    {TYPE_U8, 4, .numbers = {44, 87}, .is_bgr = true},                  // B8G8R8A8_UNORM
    {TYPE_U8, 4, .numbers = {50, 91}, .is_bgr = true, .is_srgb = true}, // B8G8R8A8_SRGB
    {TYPE_RGB10A2, 4, .numbers = {58}, .is_bgr = true},                 // A2R10G10B10_UNORM_PACK32

    // Direct3D's B8G8R8X8.
    {TYPE_U8, 4, .numbers = {0, 88}, .is_bgr = true, .ignores_alpha = true},
    {TYPE_U8, 4, .numbers = {0, 93}, .is_bgr = true, .ignores_alpha = true, .is_srgb = true},

    {TYPE_BC6H, 3, {144, 96, 0, 0x8e8e}, .blocks = &BC6H_SIGNED},
    {TYPE_U8, 3, {131, 0, 0, 0x83f0}, .blocks = &BC1},
    {TYPE_U8, 4, {133, 71, FOUR_CC('D', 'X', 'T', '1'), 0x83f1}, .blocks = &BC1},
    {TYPE_U8, 4, {135, 74, FOUR_CC('D', 'X', 'T', '3'), 0x83f2}, .blocks = &BC2},
    {TYPE_U8, 4, {137, 77, FOUR_CC('D', 'X', 'T', '5'), 0x83f3}, .blocks = &BC3},
    {TYPE_U8, 4, {145, 98, 0, 0x8e8c}, .blocks = &BC7},
    {TYPE_U8, 3, {132, 0, 0, 0x8c4c}, .blocks = &BC1, .is_srgb = true},
    {TYPE_U8, 4, {134, 72, 0, 0x8c4d}, .blocks = &BC1, .is_srgb = true},
    {TYPE_U8, 4, {136, 75, 0, 0x8c4e}, .blocks = &BC2, .is_srgb = true},
    {TYPE_U8, 4, {138, 78, 0, 0x8c4f}, .blocks = &BC3, .is_srgb = true},
    {TYPE_U8, 4, {146, 99, 0, 0x8e8d}, .blocks = &BC7, .is_srgb = true},
};

// Compressed formats that are not read, for the refusal to name.
static const struct {
    const char *name;
    Numbering numbering;
    uint32_t first, last;
} UNREAD_FORMATS[] = {
    {"Basis Universal", NUMBERING_VULKAN, 0, 0},
    {"BC4 or BC5", NUMBERING_VULKAN, 139, 142},
    {"BC4 or BC5", NUMBERING_DXGI, 79, 84},
    {"BC4 or BC5", NUMBERING_GL, 0x8dbb, 0x8dbe},
    {"ETC or EAC", NUMBERING_VULKAN, 147, 156},
    {"ETC or EAC", NUMBERING_GL, 0x8d64, 0x8d64},
    {"ETC or EAC", NUMBERING_GL, 0x9270, 0x9279},
    {"ASTC", NUMBERING_VULKAN, 157, 184},
    {"ASTC", NUMBERING_VULKAN, 1000066000, 1000066013},
    {"ASTC", NUMBERING_GL, 0x93b0, 0x93dd},
    {"PVRTC", NUMBERING_VULKAN, 1000054000, 1000054007},
    {"PVRTC", NUMBERING_GL, 0x8c00, 0x8c03},
};

const GpuFormat *gpu_format_for(const PixelType *type, int channels, bool is_srgb)
{
    const GpuFormat *format = GPU_FORMATS;
    while (format->type != type->id || format->channels != channels || format->is_srgb != is_srgb) {
        format++;
    }
    return format;
}

static void refuse(Numbering numbering, uint32_t number, Error *error)
{
    char code[5] = {0}, name[64];
    memcpy(code, &number, sizeof number);
    if (numbering == NUMBERING_GL) {
        snprintf(name, sizeof name, "OpenGL's format 0x%" PRIx32, number);
    } else if (numbering == NUMBERING_D3D9 &&
               strspn(code, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") == sizeof number) {
        snprintf(name, sizeof name, "the format %s", code);
    } else {
        static const char *const kinds[NUMBERING_COUNT] = {"VkFormat", "DXGI_FORMAT", "D3DFORMAT"};
        snprintf(name, sizeof name, "%s %" PRIu32, kinds[numbering], number);
    }
    for (size_t i = 0; i < COUNT_OF(UNREAD_FORMATS); i++) {
        if (UNREAD_FORMATS[i].numbering == numbering && number >= UNREAD_FORMATS[i].first &&
            number <= UNREAD_FORMATS[i].last) {
            snprintf(name + strlen(name), sizeof name - strlen(name), " (%s)",
                     UNREAD_FORMATS[i].name);
        }
    }
    error_set(error, STATUS_BAD_INPUT,
              "its texels have %s, which is not read; use the image that it was made from, or "
              "convert it to RGBA of 8 bits or of half floats",
              name);
}

const GpuFormat *gpu_format_numbered(Numbering numbering, uint32_t number, Error *error)
{
    for (size_t i = 0; number != 0 && i < COUNT_OF(GPU_FORMATS); i++) {
        if (GPU_FORMATS[i].numbers[numbering] == number) {
            return &GPU_FORMATS[i];
        }
    }
    refuse(numbering, number, error);
    return NULL;
}

size_t gpu_row_size(const GpuFormat *format, int width)
{
    return format->blocks
               ? (size_t)divide_rounding_up(width, BLOCK_SIDE) * (size_t)format->blocks->size
               : (size_t)width * texel_size(pixel_type(format->type), format->channels);
}

int gpu_row_count(const GpuFormat *format, int height)
{
    return format->blocks ? divide_rounding_up(height, BLOCK_SIDE) : height;
}

uint64_t gpu_image_size(const GpuFormat *format, int width, int height)
{
    return (uint64_t)gpu_row_size(format, width) * (uint64_t)gpu_row_count(format, height);
}
