#include "image/gpu_format.h"

// Those that are written come first.
static const GpuFormat GPU_FORMATS[] = {
    {TYPE_U8, 1, .numbers = {9, 61}},
    {TYPE_U8, 2, .numbers = {16, 49}},
    {TYPE_U8, 4, .numbers = {37, 28}},
    {TYPE_U16, 1, .numbers = {70, 56}},
    {TYPE_U16, 2, .numbers = {77, 35}},
    {TYPE_U16, 4, .numbers = {91, 11, 36}},
    {TYPE_F16, 1, .numbers = {76, 54, 111}},
    {TYPE_F16, 2, .numbers = {83, 34, 112}},
    {TYPE_F16, 4, .numbers = {97, 10, 113}},
    {TYPE_F32, 1, .numbers = {100, 41, 114}},
    {TYPE_F32, 2, .numbers = {103, 16, 115}},
    {TYPE_F32, 4, .numbers = {109, 2, 116}},
    {TYPE_RGB10A2, 4, .numbers = {64, 24}},
    {TYPE_RGB9E5, 3, .numbers = {123, 67}},
    {TYPE_R11G11B10, 3, .numbers = {122, 26}},

    {TYPE_U8, 3, .numbers = {23}},
    {TYPE_U16, 3, .numbers = {84}},
    {TYPE_F16, 3, .numbers = {90}},
    {TYPE_F32, 3, .numbers = {106, 6}},
    {TYPE_U8, 1, .numbers = {15}, .is_srgb = true},
    {TYPE_U8, 2, .numbers = {22}, .is_srgb = true},
    {TYPE_U8, 3, .numbers = {29}, .is_srgb = true},
    {TYPE_U8, 4, .numbers = {43, 29}, .is_srgb = true},
    {TYPE_U8, 3, .numbers = {30}, .is_bgr = true},
    {TYPE_U8, 3, .numbers = {36}, .is_bgr = true, .is_srgb = true},
    {TYPE_U8, 4, .numbers = {44, 87}, .is_bgr = true},
    {TYPE_U8, 4, .numbers = {50, 91}, .is_bgr = true, .is_srgb = true},
    {TYPE_U8, 4, .numbers = {0, 88}, .is_bgr = true, .ignores_alpha = true},
    {TYPE_U8, 4, .numbers = {0, 93}, .is_bgr = true, .ignores_alpha = true, .is_srgb = true},
    {TYPE_RGB10A2, 4, .numbers = {58}, .is_bgr = true},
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
