#include <string.h>

#include "formats/image/codecs.h"
#include "formats/image/dds.h"
#include "support/os/memory.h"

static void append_headers(Encoder *encoder)
{
    const Texture *texture = encoder->texture;
    const GpuFormat *format = encoder_gpu_format(encoder);
    DdsHeader header = {
        .size = sizeof header - sizeof header.signature,
        .flags = DDSD_REQUIRED | DDSD_PITCH | DDSD_MIPMAPCOUNT,
        .height = (uint32_t)(encoder->image->height / encoder->options.slices),
        .width = (uint32_t)encoder->image->width,
        .pitch = (uint32_t)encoder_row_size(encoder, encoder->image),
        .depth = (uint32_t)encoder->options.slices,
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
    if (format->blocks) {
        header.flags ^= DDSD_PITCH | DDSD_LINEARSIZE;
        header.pitch = (uint32_t)encoder_image_size(encoder, encoder->image);
    }
    if (texture->level_count > 1) {
        header.caps |= DDSCAPS_COMPLEX | DDSCAPS_MIPMAP;
    }
    if (header.depth > 1) {
        header.flags |= DDSD_DEPTH;
        header.caps |= DDSCAPS_COMPLEX;
        header.caps2 = DDSCAPS2_VOLUME;
        extension.dimension = DDS_DIMENSION_TEXTURE3D;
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
    buffer_reserve_dense(encoder->file, (size_t)texture->face_count * face_size);
    for (int face = 0; face < texture->face_count; face++) {
        for (int level = 0; level < texture->level_count; level++) {
            encoder_append_image(encoder, &texture->images[level][face]);
        }
    }
    return buffer_check(encoder->file, error);
}
