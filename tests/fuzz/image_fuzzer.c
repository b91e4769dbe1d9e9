// Every image reader: the first bytes pick the format.
#include <stdlib.h>

#include "formats/image/headerless.h"

enum {
    MOST_PIXELS = 1 << 18 // A small valid file can hold far more, which is only slow.
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void read_headerless(Bytes file)
{
    Arena arena = {0};
    Error error;
    Headerless headerless;
    RawLayout layouts[MAX_RAW_LAYOUTS];
    DecodedImage decoded;
    if (headerless_read(file, &arena, &headerless, &error)) {
        for (int i = headerless_layouts(&headerless, MAX_IMAGE_SIDE, layouts); i-- > 0;) {
            if (!headerless_decode(&headerless, &layouts[i], &arena, &decoded, &error) &&
                !headerless.stated.type) {
                abort();
            }
        }
    }
    arena_free(&arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Bytes file = {data, size};
    if (!format_detect(file)) {
        read_headerless(file);
    }
    ImageInfo info;
    Error error;
    if (!image_probe(file, &info, &error) || info.width * info.height > MOST_PIXELS) {
        return 0;
    }
    Arena arena = {0};
    ToneCurve transfer = info.color.transfer.kind ? info.color.transfer : tone_curve_of(TONE_RGBE);
    DecodeOptions options = {.as_rgb = size % 2 == 0,
                             .face = (int)(size % 6),
                             .transfer = size % 4 == 0 ? &transfer : NULL};
    DecodedImage decoded;
    if (image_decode(file, &options, &arena, &decoded, &error) &&
        (decoded.image.width != info.width || decoded.image.height != info.height)) {
        abort();
    }
    arena_free(&arena);
    return 0;
}
