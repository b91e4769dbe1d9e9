// The refusals that stand in for whole codecs whose library the build lacks.
#include "formats/image/missing.h"

#include "formats/image/codecs.h"

#ifdef WITHOUT_PNG
bool read_png(Decoder *decoder, Error *error)
{
    (void)decoder;
    return fail_without("reading PNG", "libpng", "png", error);
}
#endif

#ifdef WITHOUT_JPEG
bool read_jpeg(Decoder *decoder, Error *error)
{
    (void)decoder;
    return fail_without("reading JPEG", "libjpeg", "jpeg", error);
}
#endif

#ifdef WITHOUT_OPENEXR
bool read_exr(Decoder *decoder, Error *error)
{
    (void)decoder;
    return fail_without("reading EXR", "OpenEXR", "openexr", error);
}
#endif

#ifdef WITHOUT_ZLIB
bool write_png(Encoder *encoder, Error *error)
{
    (void)encoder;
    return fail_without("writing PNG", "zlib", "zlib", error);
}

bool picture_encode_png(const Picture *picture, Buffer *file, Error *error)
{
    (void)picture;
    (void)file;
    return fail_without("writing a PNG picture", "zlib", "zlib", error);
}
#endif
