#include <math.h>
#include <string.h>

#include "images.h"

// Longer than a line of a Radiance header, and with what could end a comment or a cell.
#define RECIPE                                                                                     \
    "{\"name\":\"\xc3\xa9 */ \\\" "                                                                \
    "?\?/\",\"size\":[7,5],\"a_long_key_so_that_the_recipe_runs_on\":"                             \
    "\"and a value that is longer still, so that it takes two lines\"}"

static void assert_round_trip(EncodeOptions options, int channels)
{
    const Format *format = options.format;
    Image image = noise_image(7, 5, channels);
    Encoded result = try_encode(image, options);
    ASSERT_OK(result.file.data);

    int stored = encode_stored_channels(&options, channels);
    RawLayout raw = {7, 5, stored, options.type};
    DecodedImage back =
        decoded(result.file, (DecodeOptions){.raw = format->id == FORMAT_BIN ? &raw : NULL});
    cr_assert(back.info.format == format && back.info.type == options.type);
    cr_assert_eq(back.image.channels, stored);
    cr_assert_eq(back.info.color_tag, COLOR_UNTAGGED);
    cr_assert_eq(largest_error(image, back.image, channels), result.stats.max_error);
    cr_assert_lt(result.stats.max_error, 0.008);
    for (int c = channels; c < stored; c++) {
        cr_assert_eq(image_pixel(&back.image, 6, 4)[c], c == 3 ? 1 : 0);
    }
    cr_assert_eq(back.recipe != NULL, format->id != FORMAT_DDS && format->id != FORMAT_BIN);
    if (back.recipe && format->id != FORMAT_CSV) {
        cr_assert_str_eq(back.recipe, RECIPE);
    }
}

Test(image, every_format_and_type_reads_back_with_the_stated_error)
{
    for (size_t i = 0; i < FORMATS.count; i++) {
        const Format *format = catalog_row(&FORMATS, i);
        for (int t = 0; format->read && t < format->type_count; t++) {
            EncodeOptions options = {format, pixel_type(format->types[t]), .recipe = RECIPE};
            if (options.type->id == TYPE_BC6H) {
                continue; // Its error is relative. The end-to-end tests have Mesa check it.
            }
            for (int channels = 1; channels <= (options.type->packed_channels ? 3 : 4);
                 channels++) {
                options.zstd = format->allows_zstd && channels % 2 == 0;
                assert_round_trip(options, channels);
            }
        }
    }
}

Test(image, a_name_in_a_csv_recipe_stays_in_one_cell)
{
    EncodeOptions options = {format_find("x.csv"),
                             .recipe = "{\"name\":\"\\\",=1;=2\\\\\",\"n\":1}"};
    cr_assert_str_eq(decoded(encoded(noise_image(1, 1, 1), options), (DecodeOptions){0}).recipe,
                     "{\"name\":\"\\\"\\u002c=1\\u003b=2\\\\\",\"n\":1}");
}

Test(image, reversed_rows_keep_their_coordinates)
{
    Image image = {1, 2, 1, (float[]){0.25f, 1}};
    EncodeOptions options = {format_find("x.csv"), .reverse_rows = true, .channel_names = {"e"},
                             .y = {"roughness", (double[]){0.1, 0.9}}};
    cr_assert_str_eq((const char *)encoded(image, options).data,
                     "# splitsum 1x2\ncolumn,roughness,e\n0,0.9,1\n0,0.1,0.25\n");
    options.format = format_find("x.inc");
    cr_assert(strstr((const char *)encoded(image, options).data, "    0x3c00,\n    0x3400,\n"));
}

Test(image, the_extension_picks_the_format)
{
    cr_assert_eq(format_find("C:\\a.b\\Table.KTX2")->id, FORMAT_KTX2);
    cr_assert_null(format_find("a.png/table"));
    ASSERT_FAILS(format_require("table", &test_error), STATUS_BAD_INPUT, "no extension");
    ASSERT_FAILS(format_require("a.ktx", &test_error), STATUS_BAD_INPUT, "did you mean \"ktx2\"");
}

Test(image, a_value_out_of_range_is_counted)
{
    Image image = {3, 1, 2, (float[]){0.5f, 2, -0.5f, 18.5f, 1.00005f, -0.00005f}};
    EncodeOptions options = {format_find("x.png"), .channel_names = {"e", "sheen"}};
    Encoded result = try_encode(image, options);
    cr_assert(result.stats.saturated == 3 && result.stats.extreme == 18.5f);
    ASSERT_NEAR(result.stats.max_error, 0.00005, 1e-7);
    Image expected = {3, 1, 2, (float[]){0.5f, 1, 0, 1, 1, 0}};
    cr_assert_lt(largest_error(decoded(result.file, (DecodeOptions){0}).image, expected, 2), 1e-5);
}

Test(image, no_format_stores_nan_or_infinity)
{
    Image image = {1, 1, 3, (float[]){INFINITY, NAN, -INFINITY}};
    for (size_t i = 0; i < FORMATS.count; i++) {
        const Format *format = catalog_row(&FORMATS, i);
        for (int t = 0; t < format->type_count; t++) {
            const PixelType *type = pixel_type(format->types[t]);
            EncodeOptions options = {.format = format, .type = type};
            Encoded result = try_encode(image, options);
            cr_assert_eq(result.stats.saturated, 3);
            if (type->id != TYPE_BC6H && format_detect(result.file)) {
                Image expected = {1, 1, 3, (float[]){type->high, 0, type->low}};
                Image back = decoded(result.file, (DecodeOptions){0}).image;
                cr_assert_eq(largest_error(back, expected, 3), 0, "%s", type->entry.name);
            }
        }
    }
    image.pixels = (float[]){1, 72704, 1};
    EncodeStats past_half =
        try_encode(image, (EncodeOptions){.format = format_find("x.exr")}).stats;
    cr_assert(past_half.saturated == 1 && past_half.extreme == 72704);
}

static void assert_check_fails(EncodeOptions options, Contents contents, const char *words)
{
    ASSERT_FAILS(encode_check(&options, contents, &test_error), STATUS_BAD_INPUT, words);
}

Test(image, impossible_options_are_refused_before_any_work)
{
    const Format *png = format_find("x.png");
    const Format *dds = format_find("x.dds");
    const Encoding *rgbd = encoding_of(ENCODING_RGBD);
    Contents two = {.channels = 2};
    Contents four = {.channels = 4};
    assert_check_fails((EncodeOptions){png, .type = pixel_type(TYPE_F16)}, two,
                       "choose from u16, u8");
    assert_check_fails((EncodeOptions){.format = png}, (Contents){3, true}, "use .ktx2 or .dds");
    assert_check_fails((EncodeOptions){.format = png}, (Contents){0}, "1 to 4 channels");
    assert_check_fails((EncodeOptions){dds, .zstd = true}, two, "use .ktx2");
    assert_check_fails((EncodeOptions){png, .encoding = rgbd}, four, "rgbd holds 3 channels");
    assert_check_fails((EncodeOptions){format_find("x.exr"), .encoding = rgbd}, two, "in a .png");
    assert_check_fails((EncodeOptions){dds, .type = pixel_type(TYPE_RGB10A2)}, four, "holds 3");
    assert_check_fails((EncodeOptions){png, .recipe = "{\n}"}, two, "one line");
    assert_check_fails((EncodeOptions){png, .channel_names = {"a,b"}}, two, "\"a,b\" cannot");
    assert_check_fails((EncodeOptions){format_find("x.h"), .identifier = "2d"}, two,
                       "\"2d\" cannot");
}

static Image through(const Encoding *encoding, Image image, EncodeStats *stats)
{
    Encoded result = try_encode(image, (EncodeOptions){format_find("x.png"), .encoding = encoding});
    ASSERT_OK(result.file.data);
    *stats = result.stats;
    ToneCurve srgb = tone_curve_of(TONE_SRGB);
    DecodeOptions options = {.transfer = encoding->id == ENCODING_SRGB ? &srgb : NULL};
    return decoded(result.file, options).image;
}

Test(image, srgb_bends_the_colours_and_not_alpha)
{
    Image image = noise_image(16, 16, 4);
    EncodeStats stats;
    Image back = through(encoding_of(ENCODING_SRGB), image, &stats);
    ASSERT_NEAR(largest_error(image, back, 4), stats.max_error, 1e-7);
    cr_assert_lt(stats.max_error, 0.5 * 2.4 / 1.055 / 65535 + 1e-7);

    Image grey = {1, 1, 1, (float[]){0.21404114f}};
    Bytes file = encoded(
        grey, (EncodeOptions){format_find("x.png"), .encoding = encoding_of(ENCODING_SRGB)});
    ASSERT_NEAR(decoded(file, (DecodeOptions){0}).image.pixels[0], 0.5, 1e-5);
}

// Babylon.js's toRGBD, which takes the largest alpha and rounds.
static double plain_rgbd_error(const float *values, int channel)
{
    double alpha = fmin(floor(255 / fmaxf(fmaxf(values[0], values[1]), values[2])), 255) / 255;
    double stored = round(255 * pow(values[channel] * alpha, 1 / 2.2)) / 255;
    return fabs(pow(stored, 2.2) / alpha - values[channel]);
}

Test(image, rgbd_is_closer_than_plain_rounding)
{
    Image image = noise_image(64, 64, 3);
    for (int x = 0; x < 64; x++) {
        image_pixel(&image, x, 0)[2] = powf(255, (float)x / 63);
    }
    EncodeStats stats;
    Image back = through(encoding_of(ENCODING_RGBD), image, &stats);
    double ours = 0, plain = 0, largest = 0;
    for (size_t i = 0; i < (size_t)64 * 64; i++) {
        const float *values = image.pixels + 3 * i;
        const float *stored = back.pixels + 4 * i;
        double our_error = 0, plain_error = 0;
        for (int c = 0; c < 3; c++) {
            our_error = fmax(our_error, fabs(pow(stored[c], 2.2) / stored[3] - values[c]));
            plain_error = fmax(plain_error, plain_rgbd_error(values, c));
        }
        cr_assert_leq(our_error, plain_error + 1e-4);
        largest = fmax(largest, our_error);
        ours += i < 64 ? 0 : our_error;
        plain += i < 64 ? 0 : plain_error;
    }
    ASSERT_NEAR(largest, stats.max_error, 1e-4);
    cr_assert_lt(ours, 0.55 * plain);
}

Test(image, a_picture_becomes_a_png)
{
    Buffer file = {0};
    ASSERT_OK(picture_encode_png(&(Picture){1, 2, (uint8_t[]){255, 0, 51, 0, 255, 102}}, &file,
                                 &test_error));
    Image expected = {1, 2, 3, (float[]){1, 0, 0.2f, 0, 1, 0.4f}};
    cr_assert_eq(largest_error(decoded(kept(&file), (DecodeOptions){0}).image, expected, 3), 0);
}
