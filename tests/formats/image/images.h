// Images and files for the codecs' tests. All of them live in test_arena.
#pragma once

#include "formats/image/decode.h"
#include "formats/image/encode.h"
#include "helpers/helpers.h"

#define BYTES_OF(literal) ((Bytes){(const uint8_t *)(literal), sizeof(literal) - 1})

// Seeded noise in (0, 1).
Image noise_image(int width, int height, int channels);

// `file.data` is NULL after a failure, which test_error describes.
typedef struct {
    Bytes file;
    EncodeStats stats;
} Encoded;

Encoded try_encode_texture(const Texture *texture, EncodeOptions options);
Encoded try_encode(Image image, EncodeOptions options);
Bytes encoded(Image image, EncodeOptions options);

bool try_decode(Bytes file, DecodeOptions options, DecodedImage *result);
DecodedImage decoded(Bytes file, DecodeOptions options);
void assert_refused(Bytes file, const char *words);

// Takes the buffer's bytes, and frees it.
Bytes kept(Buffer *buffer);

// A copy with some bytes replaced.
Bytes patched(Bytes file, size_t offset, const void *bytes, size_t size);

// Of the first `channels`.
double largest_error(Image a, Image b, int channels);
