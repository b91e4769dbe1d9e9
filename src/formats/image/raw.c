// Rows of little-endian texels, and nothing else.
#include "formats/image/codecs.h"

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
    size_t size = (size_t)gpu_image_size(&format, layout->width, layout->height);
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
