#include <string.h>

#include "image/codecs.h"
#include "image/dds.h"
#include "image/gpu_format.h"

static void append_headers(Encoder *encoder)
{
    const Texture *texture = encoder->texture;
    const GpuFormat *format = gpu_format_for(encoder->options.type, encoder->stored_channels);
    DdsHeader header = {
        .size = sizeof header - sizeof header.signature,
        .flags = DDSD_REQUIRED | DDSD_PITCH | DDSD_MIPMAPCOUNT,
        .height = (uint32_t)encoder->image->height,
        .width = (uint32_t)encoder->image->width,
        .pitch = (uint32_t)encoder_row_size(encoder, encoder->image),
        .depth = 1,
        .level_count = (uint32_t)texture->level_count,
        .pixel_format = {.size = sizeof(DdsPixelFormat),
                         .flags = DDPF_FOURCC,
                         .code = DDS_CODE_DX10},
        .caps = DDSCAPS_TEXTURE,
    };
    memcpy(header.signature, DDS_SIGNATURE, sizeof header.signature);
    DdsExtension extension = {
        .dxgi_format = format->numbers[NUMBERING_DXGI],
        .dimension = DDS_DIMENSION_TEXTURE2D,
        .array_size = 1, // A cubemap counts once.
    };
    if (texture->level_count > 1) {
        header.caps |= DDSCAPS_COMPLEX | DDSCAPS_MIPMAP;
    }
    if (texture->face_count == CUBE_FACES) {
        header.caps |= DDSCAPS_COMPLEX;
        header.caps2 = DDSCAPS2_CUBEMAP | DDSCAPS2_ALL_FACES;
        extension.misc_flags = DDS_RESOURCE_MISC_TEXTURECUBE;
    }
    buffer_append(encoder->file, &header, sizeof header);
    buffer_append(encoder->file, &extension, sizeof extension);
}

bool write_dds(Encoder *encoder, Error *error)
{
    const Texture *texture = encoder->texture;
    append_headers(encoder);

    size_t face_size = 0;
    for (int level = 0; level < texture->level_count; level++) {
        face_size += encoder_image_size(encoder, &texture->images[level][0]);
    }
    encoder_reserve(encoder, (size_t)texture->face_count * face_size);
    for (int face = 0; face < texture->face_count; face++) {
        for (int level = 0; level < texture->level_count; level++) {
            encoder_append_image(encoder, &texture->images[level][face]);
        }
    }
    return buffer_check(encoder->file, error);
}
