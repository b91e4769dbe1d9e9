#include <string.h>

#include "images.h"

// With an exponent byte of 136, a mantissa is its own value.
#define PIXEL(value) value "\0\0\x88"

static void assert_reds(Bytes file, int width, const float *reds, int count)
{
    Image image = decoded(file, (DecodeOptions){0}).image;
    cr_assert(image.width == width && image.height == count / width);
    for (int i = 0; i < count; i++) {
        cr_assert_eq(image_pixel(&image, i % width, i / width)[0], reds[i], "pixel %d of %s", i,
                     file.data);
    }
}

Test(image, hdr_has_eight_orientations)
{
    const struct {
        const char *resolution, *order;
    } cases[] = {
        {"-Y 2 +X 3", "123456"}, {"-Y 2 -X 3", "321654"}, {"+Y 2 +X 3", "456123"},
        {"+Y 2 -X 3", "654321"}, {"+X 3 -Y 2", "142536"}, {"+X 3 +Y 2", "415263"},
        {"-X 3 -Y 2", "362514"}, {"-X 3 +Y 2", "635241"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Buffer file = {0};
        buffer_printf(&file, "#?RGBE\r\nFORMAT=32-bit_rle_rgbe\r\n\r\n%s\r\n", cases[i].resolution);
        for (const char *digit = cases[i].order; *digit; digit++) {
            buffer_append(&file, (uint8_t[]){*digit - '0', 0, 0, 136}, 4);
        }
        assert_reds(kept(&file), 3, (float[]){1, 2, 3, 4, 5, 6}, 6);
    }
}

Test(image, hdr_scanlines_mix_both_kinds_of_run)
{
    Bytes file = BYTES_OF("#?RADIANCE\n\n-Y 2 +X 8\n"
                          "\2\2\0\x08"
                          "\3\1\2\3\x85\7"
                          "\x88\0"
                          "\x88\0"
                          "\x88\x88" PIXEL("\4") "\1\1\1\6" PIXEL("\5"));
    assert_reds(file, 8, (float[]){1, 2, 3, 7, 7, 7, 7, 7, 4, 4, 4, 4, 4, 4, 4, 5}, 16);

    Bytes long_run =
        BYTES_OF("#?RADIANCE\n\n-Y 1 +X 260\n" PIXEL("\4") "\1\1\1\2\1\1\1\1" PIXEL("\5"));
    Image image = decoded(long_run, (DecodeOptions){0}).image;
    cr_assert(image_pixel(&image, 258, 0)[0] == 4 && image_pixel(&image, 259, 0)[0] == 5);
}

Test(image, hdr_exposures_multiply_and_are_undone)
{
    Bytes file = BYTES_OF(
        "#?RADIANCE\nEXPOSURE=2\nEXPOSURE=0\npfilt -e 4\nEXPOSURE= 4.0e+00\nCOLORCORR=1 2 0.5\n"
        "\n-Y 1 +X 1\n\x80\x80\x80\x88");
    const float expected[] = {16, 8, 32};
    cr_assert_arr_eq(decoded(file, (DecodeOptions){0}).image.pixels, expected, sizeof expected);
}

Test(image, hdr_faults_are_named)
{
    assert_refused(BYTES_OF("#?RADIANCE\nEXPOSURE=-1\n\n-Y 1 +X 1\nabcd"), "EXPOSURE");
    assert_refused(BYTES_OF("#?RADIANCE\nEXPOSURE=1,5\n\n-Y 1 +X 1\nabcd"), "EXPOSURE");
    assert_refused(BYTES_OF("#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n-Y 1 +X 1\nabcd"),
                   "convert it to RGB");
    assert_refused(BYTES_OF("#?RADIANCE\n\n-Y 1 +Y 1\nabcd"), "a size such as");
    assert_refused(BYTES_OF("#?RADIANCE\n\n-Y 0 +X 1\nabcd"), "its size is 1x0");
    assert_refused(BYTES_OF("#?RADIANCE\n\n-Y 1 +X 2\n\1\1\1\2"), "scanline 1 do not fit");
    assert_refused(BYTES_OF("#?RADIANCE\n\n-Y 1 +X 8\n\2\2\0\x08\x89\0"), "scanline 1 do not fit");
    assert_refused(BYTES_OF("#?RADIANCE\n\n-Y 1 +X 8\n\2\2\0\x09\x88\0"), "scanline 1 do not fit");
}
