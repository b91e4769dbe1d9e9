#include "images.h"

#include <math.h>
#include <string.h>

#include "support/base/random.h"

Image noise_image(int width, int height, int channels)
{
    size_t count = (size_t)width * (size_t)height * (size_t)channels;
    Image image = {width, height, channels,
                   arena_alloc(&test_arena, count, sizeof(float), &test_error)};
    Random random = {count};
    for (size_t i = 0; i < count; i++) {
        image.pixels[i] = (float)random_unit(&random);
    }
    return image;
}

Bytes kept(Buffer *buffer)
{
    Bytes bytes = {arena_copy(&test_arena, buffer->data, buffer->size, &test_error), buffer->size};
    buffer_free(buffer);
    return bytes;
}

Encoded try_encode_texture(const Texture *texture, EncodeOptions options)
{
    Buffer file = {0};
    Encoded result = {0};
    if (image_encode(texture, &options, &(Compute){.threads = 1}, &file, &result.stats,
                     &test_error)) {
        result.file = kept(&file);
    }
    buffer_free(&file);
    return result;
}

Encoded try_encode(Image image, EncodeOptions options)
{
    Texture texture = texture_of_image(image);
    return try_encode_texture(&texture, options);
}

Bytes encoded(Image image, EncodeOptions options)
{
    Bytes file = try_encode(image, options).file;
    ASSERT_OK(file.data);
    return file;
}

bool try_decode(Bytes file, DecodeOptions options, DecodedImage *result)
{
    return image_decode(file, &options, &test_arena, result, &test_error);
}

DecodedImage decoded(Bytes file, DecodeOptions options)
{
    DecodedImage result;
    ASSERT_OK(try_decode(file, options, &result));
    return result;
}

void assert_refused(Bytes file, const char *words)
{
    DecodedImage result;
    ASSERT_FAILS(try_decode(file, (DecodeOptions){0}, &result), STATUS_BAD_INPUT, words);
    cr_assert_null(result.image.pixels, "it allocated before it said: %s", test_error.message);
}

Bytes patched(Bytes file, size_t offset, const void *bytes, size_t size)
{
    uint8_t *copy = arena_copy(&test_arena, file.data, file.size, &test_error);
    memcpy(copy + offset, bytes, size);
    return (Bytes){copy, file.size};
}

double largest_error(Image a, Image b, int channels)
{
    cr_assert(a.width == b.width && a.height == b.height);
    double largest = 0;
    for (int y = 0; y < a.height; y++) {
        for (int x = 0; x < a.width; x++) {
            for (int c = 0; c < channels; c++) {
                double error = fabsf(image_pixel(&a, x, y)[c] - image_pixel(&b, x, y)[c]);
                largest = error <= largest ? largest : isnan(error) ? INFINITY : error;
            }
        }
    }
    return largest;
}
