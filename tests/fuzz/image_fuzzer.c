// Every image reader: the first bytes pick the format.
#include <stdlib.h>

#include "image/decode.h"

enum {
    MOST_PIXELS = 1 << 18 // A small valid file can hold far more, which is only slow.
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Bytes file = {data, size};
    ImageInfo info;
    Error error;
    if (!image_probe(file, &info, &error) || info.width * info.height > MOST_PIXELS) {
        return 0;
    }
    Arena arena = {0};
    DecodeOptions options = {.as_rgb = size % 2 == 0, .unorm_is_srgb = size % 16 < 2};
    DecodedImage decoded;
    if (image_decode(file, &options, &arena, &decoded, &error) &&
        (decoded.image.width != info.width || decoded.image.height != info.height)) {
        abort();
    }
    arena_free(&arena);
    return 0;
}
