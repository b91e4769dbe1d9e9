#include <string.h>

#include "image/codecs.h"
#include "image/dds.h"

// The texels are a GpuFormat, or else integers that an old header describes with bit masks.
typedef struct {
    DdsHeader header;
    const GpuFormat *format;
    uint32_t masks[4];
    size_t texel_size;
    size_t offset; // Of the pixels.
} Dds;

static bool refuse_texels(Error *error)
{
    return FAIL_INPUT(error, "the DDS is block-compressed, or has texels other than UNORM and "
                             "float; use the source image, or convert it to R16G16B16A16_FLOAT");
}

static bool refuse_array(Error *error)
{
    return FAIL_INPUT(error, "the DDS is a volume or an array; export one image of it");
}

static uint32_t lowest_bit(uint32_t mask)
{
    return mask & (~mask + 1);
}

static int count_bits(uint32_t mask)
{
    int count = 0;
    for (; mask != 0; mask &= mask - 1) {
        count++;
    }
    return count;
}

static bool read_masks(Decoder *decoder, Dds *dds, Error *error)
{
    const DdsPixelFormat *format = &dds->header.pixel_format;
    ImageInfo *info = &decoder->info;
    if (!(format->flags & (DDPF_RGB | DDPF_LUMINANCE)) || format->masks[0] == 0 ||
        format->bit_count % 8 != 0 || format->bit_count < 8 || format->bit_count > 32) {
        return refuse_texels(error);
    }
    info->is_grey = format->flags & DDPF_LUMINANCE;
    int colors = info->is_grey ? 1 : 3;
    memcpy(dds->masks, format->masks, (size_t)colors * sizeof dds->masks[0]);
    dds->masks[colors] = format->flags & DDPF_ALPHAPIXELS ? format->masks[3] : 0;

    // D3DX wrote the masks of A2B10G10R10 with red and blue exchanged, and loaders follow it.
    if (dds->masks[0] == 0x3ff00000 && dds->masks[2] == 0x3ff) {
        dds->masks[0] = 0x3ff;
        dds->masks[2] = 0x3ff00000;
    }
    for (int c = 0; c < 4; c++) {
        uint32_t mask = dds->masks[c];
        if (count_bits(mask) > 16 || ((mask + lowest_bit(mask)) & mask) != 0) {
            return refuse_texels(error);
        }
        info->channels = mask != 0 ? c + 1 : info->channels;
    }
    int bits = count_bits(dds->masks[0]);
    decoder_set_type(decoder, bits <= 8 ? TYPE_U8 : bits == 10 ? TYPE_RGB10A2 : TYPE_U16);
    info->unorm_bits = bits;
    dds->texel_size = format->bit_count / 8;
    return true;
}

static bool read_extension(Decoder *decoder, Dds *dds, Error *error)
{
    DdsExtension extension;
    if (!decoder_require(decoder, dds->offset, sizeof extension, "its header", error)) {
        return false;
    }
    memcpy(&extension, decoder->file.data + dds->offset, sizeof extension);
    dds->offset += sizeof extension;
    dds->format = gpu_format_numbered(NUMBERING_DXGI, extension.dxgi_format);
    bool is_cubemap = extension.misc_flags & DDS_RESOURCE_MISC_TEXTURECUBE;
    decoder->info.face_count = is_cubemap ? CUBE_FACES : 1;
    return (extension.array_size <= 1 && extension.dimension <= DDS_DIMENSION_TEXTURE2D) ||
           refuse_array(error);
}

static bool read_texel_format(Decoder *decoder, Dds *dds, Error *error)
{
    const DdsPixelFormat *format = &dds->header.pixel_format;
    if (!(format->flags & DDPF_FOURCC)) {
        return read_masks(decoder, dds, error);
    }
    if (format->code != DDS_CODE_DX10) {
        dds->format = gpu_format_numbered(NUMBERING_D3D9, format->code);
    } else if (!read_extension(decoder, dds, error)) {
        return false;
    }
    if (!dds->format) {
        return refuse_texels(error);
    }
    decoder_set_gpu_format(decoder, dds->format);
    dds->texel_size = gpu_texel_size(dds->format);
    return true;
}

static bool read_header(Decoder *decoder, Dds *dds, Error *error)
{
    DdsHeader *header = &dds->header;
    if (!decoder_require(decoder, 0, sizeof *header, "its header", error)) {
        return false;
    }
    memcpy(header, decoder->file.data, sizeof *header);
    dds->offset = sizeof *header;
    if (header->size != sizeof *header - sizeof header->signature ||
        header->level_count > MAX_LEVELS) {
        return FAIL_DAMAGED(error, "its header has an impossible size or number of levels");
    }
    if (header->caps2 & DDSCAPS2_VOLUME) {
        return refuse_array(error);
    }
    decoder->info.level_count = max_int((int)header->level_count, 1);
    decoder->info.face_count = header->caps2 & DDSCAPS2_CUBEMAP ? CUBE_FACES : 1;
    return decoder_set_size(decoder, header->width, header->height, error) &&
           read_texel_format(decoder, dds, error);
}

static uint64_t texel_count(const ImageInfo *info)
{
    uint64_t count = 0;
    for (int level = 0; level < info->level_count; level++) {
        count += (uint64_t)max_int(info->width >> level, 1) *
                 (uint64_t)max_int(info->height >> level, 1);
    }
    return count * (uint64_t)info->face_count;
}

static bool read_masked_image(Decoder *decoder, const Dds *dds, Error *error)
{
    if (!decoder_allocate(decoder, error)) {
        return false;
    }
    size_t offset = dds->offset;
    for (int y = 0; y < decoder->info.height; y++) {
        float *value = decoder->row;
        for (int x = 0; x < decoder->info.width; x++, offset += dds->texel_size) {
            uint32_t texel = 0;
            memcpy(&texel, decoder->file.data + offset, dds->texel_size);
            for (int c = 0; c < decoder->info.channels; c++) {
                uint32_t mask = dds->masks[c];
                *value++ = mask != 0 ? (float)(texel & mask) / (float)mask : 0;
            }
        }
        decoder_store(decoder, decoder_row_span(decoder, y));
        decoder_consumed(decoder, offset);
    }
    return true;
}

bool read_dds(Decoder *decoder, Error *error)
{
    Dds dds = {0};
    if (!read_header(decoder, &dds, error) ||
        !decoder_require(decoder, dds.offset, texel_count(&decoder->info) * dds.texel_size,
                         "its pixels", error)) {
        return false;
    }
    if (decoder->is_probe) {
        return true;
    }
    return dds.format ? decoder_read_gpu_image(decoder, dds.format, dds.offset, error)
                      : read_masked_image(decoder, &dds, error);
}
