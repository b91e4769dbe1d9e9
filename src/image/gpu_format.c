#include "image/gpu_format.h"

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
};

const GpuFormat *gpu_format_for(const PixelType *type, int channels)
{
    const GpuFormat *format = GPU_FORMATS;
    while (format->type != type->id || format->channels != channels) {
        format++;
    }
    return format;
}

const GpuFormat *gpu_format_numbered(Numbering numbering, uint32_t number)
{
    for (size_t i = 0; number != 0 && i < COUNT_OF(GPU_FORMATS); i++) {
        if (GPU_FORMATS[i].numbers[numbering] == number) {
            return &GPU_FORMATS[i];
        }
    }
    return NULL;
}

size_t gpu_texel_size(const GpuFormat *format)
{
    return texel_size(pixel_type(format->type), format->channels);
}
