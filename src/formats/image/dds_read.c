#include <string.h>

#include "formats/image/codecs.h"
#include "formats/image/dds.h"

// The texels are a GpuFormat, or else integers that an old header describes with bit masks.
typedef struct {
    DdsHeader header;
    const GpuFormat *format;
    uint32_t masks[4];
    size_t texel_size; // With masks.
    size_t offset;     // Of the pixels.
} Dds;

static bool refuse_masks(Error *error)
{
    return FAIL_INPUT(error, "the DDS has texels that are not unsigned RGB or luminance; use the "
                             "source image, or convert it to R16G16B16A16_FLOAT");
}

static bool refuse_array(Error *error)
{
    return FAIL_INPUT(
        error,
        "the DDS is an array, or a volume with mips or block compression; export one image of it");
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
        return refuse_masks(error);
    }
    info->is_grey = format->flags & DDPF_LUMINANCE;
    int colors = info->is_grey ? 1 : 3;
    memcpy(dds->masks, format->masks, (size_t)colors * sizeof dds->masks[0]);
    dds->masks[colors] = format->flags & DDPF_ALPHAPIXELS ? format->masks[3] : 0;

    // D3DX wrote the masks of both 10-bit formats with red and blue exchanged. Loaders follow it.
    if ((dds->masks[0] | dds->masks[2]) == 0x3ff003ff && dds->masks[1] == 0xffc00) {
        dds->masks[0] = format->masks[2];
        dds->masks[2] = format->masks[0];
    }
    // Some writers give 8 bits as the size of A8L8. DirectXTex reads that as R8G8.
    uint32_t bit_count = format->bit_count;
    if (info->is_grey && bit_count == 8 && dds->masks[0] == 0xff && dds->masks[1] == 0xff00) {
        info->is_grey = false;
        bit_count = 16;
    }
    for (int c = 0; c < 4; c++) {
        uint32_t mask = dds->masks[c];
        if (count_bits(mask) > 16 || ((mask + lowest_bit(mask)) & mask) != 0 ||
            (uint64_t)mask >> bit_count != 0) {
            return refuse_masks(error);
        }
        info->channels = mask != 0 ? c + 1 : info->channels;
    }
    int bits = count_bits(dds->masks[0]);
    decoder_set_type(decoder, bits <= 8 ? TYPE_U8 : bits == 10 ? TYPE_RGB10A2 : TYPE_U16);
    info->unorm_bits = bits;
    dds->texel_size = bit_count / 8;
    return true;
}

static bool read_extension(Decoder *decoder, Dds *dds, uint32_t *dxgi_format, Error *error)
{
    DdsExtension extension;
    if (!decoder_require(decoder, dds->offset, sizeof extension, "its header", error)) {
        return false;
    }
    memcpy(&extension, decoder->file.data + dds->offset, sizeof extension);
    dds->offset += sizeof extension;
    *dxgi_format = extension.dxgi_format;
    bool is_cubemap = extension.misc_flags & DDS_RESOURCE_MISC_TEXTURECUBE;
    decoder->info.face_count = is_cubemap ? CUBE_FACES : 1;
    return (extension.array_size <= 1 && extension.dimension <= DDS_DIMENSION_TEXTURE3D) ||
           refuse_array(error);
}

static bool read_texel_format(Decoder *decoder, Dds *dds, Error *error)
{
    const DdsPixelFormat *format = &dds->header.pixel_format;
    if (!(format->flags & DDPF_FOURCC)) {
        return read_masks(decoder, dds, error);
    }
    bool has_extension = format->code == DDS_CODE_DX10;
    uint32_t number = format->code;
    if (has_extension && !read_extension(decoder, dds, &number, error)) {
        return false;
    }
    dds->format =
        gpu_format_numbered(has_extension ? NUMBERING_DXGI : NUMBERING_D3D9, number, error);
    if (!dds->format) {
        return false;
    }
    decoder_set_gpu_format(decoder, dds->format);
    if (dds->format->blocks && !has_extension) {
        decoder->info.color.transfer.kind = NULL; // Direct3D 9 has no sRGB formats to tell apart.
    }
    return !(dds->format->blocks && decoder->info.is_volume) || refuse_array(error);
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
    int64_t slices = header->caps2 & DDSCAPS2_VOLUME ? header->depth : 1;
    if (slices > 1 && (header->level_count > 1 || header->caps2 & DDSCAPS2_CUBEMAP)) {
        return refuse_array(error);
    }
    decoder->info.level_count = max_int((int)header->level_count, 1);
    decoder->info.face_count = header->caps2 & DDSCAPS2_CUBEMAP ? CUBE_FACES : 1;
    return decoder_set_volume_size(decoder, header->width, header->height, slices, error) &&
           read_texel_format(decoder, dds, error);
}

static uint64_t size_of_face(const Dds *dds, const ImageInfo *info)
{
    uint64_t size = 0;
    for (int level = 0; level < info->level_count; level++) {
        int width = max_int(info->width >> level, 1), height = max_int(info->height >> level, 1);
        size += dds->format ? gpu_image_size(dds->format, width, height)
                            : (uint64_t)width * (uint64_t)height * dds->texel_size;
    }
    return size;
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
    if (!read_header(decoder, &dds, error)) {
        return false;
    }
    int faces = decoder->info.face_count;
    uint64_t face_size = size_of_face(&dds, &decoder->info);
    if (!decoder_require(decoder, dds.offset, (uint64_t)faces * face_size, "its pixels", error)) {
        return false;
    }
    if (decoder->is_probe) {
        return true;
    }
    dds.offset += (size_t)clamp_int(decoder->options->face, 0, faces - 1) * (size_t)face_size;
    return dds.format ? decoder_read_gpu_image(decoder, dds.format, dds.offset, error)
                      : read_masked_image(decoder, &dds, error);
}
