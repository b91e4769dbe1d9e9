// Rows of little-endian texels, and nothing else.
#include <math.h>

#include "image/codecs.h"

bool write_raw(Encoder *encoder, Error *error)
{
    encoder_append_image(encoder, encoder->image);
    return buffer_check(encoder->file, error);
}

bool read_raw(Decoder *decoder, Error *error)
{
    const RawLayout *layout = decoder->options->raw;
    const PixelType *type = layout->type;
    if (layout->channels < 1 || layout->channels > 4) {
        return FAIL_INPUT(error, "an image holds 1 to 4 channels, not %d", layout->channels);
    }
    if (!decoder_set_size(decoder, layout->width, layout->height, error)) {
        return false;
    }
    GpuFormat format = {type->id, .channels = type->packed_channels > 0 ? type->packed_channels
                                                                        : layout->channels};
    size_t size = (size_t)layout->width * (size_t)layout->height * gpu_texel_size(&format);
    if (size != decoder->file.size) {
        return FAIL_INPUT(error,
                          "%dx%d texels of %d %s channels take %zu bytes, and the file has %zu; "
                          "check the size, the channels and the type",
                          layout->width, layout->height, format.channels, type->entry.name, size,
                          decoder->file.size);
    }
    decoder_set_gpu_format(decoder, &format);
    return decoder_read_gpu_image(decoder, &format, 0, error);
}

// Completes a layout's size, if the file is exactly an image of this aspect.
static bool fit_size(size_t file_size, int aspect, RawLayout *layout)
{
    double unit = (double)texel_size(layout->type, layout->channels) * aspect;
    double height = floor(sqrt((double)file_size / unit));
    if (height < 1 || height * aspect > MAX_IMAGE_SIDE ||
        height * height * unit != (double)file_size) {
        return false;
    }
    layout->height = (int)height;
    layout->width = (int)height * aspect;
    return true;
}

int raw_plausible_layouts(size_t file_size, RawLayout layouts[MAX_RAW_LAYOUTS])
{
    const Format *format = catalog_row(&FORMATS, FORMAT_BIN);
    int count = 0;
    for (int aspect = 1; aspect <= 4; aspect *= 2) {
        for (int i = 0; i < format->type_count; i++) {
            const PixelType *type = pixel_type(format->types[i]);
            for (int channels = 1; channels <= 4 && count < MAX_RAW_LAYOUTS; channels++) {
                layouts[count] = (RawLayout){.channels = channels, .type = type};
                count += (type->packed_channels == 0 || type->packed_channels == channels) &&
                         fit_size(file_size, aspect, &layouts[count]);
            }
        }
    }
    return count;
}
