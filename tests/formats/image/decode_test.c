#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "formats/image/dds.h"
#include "formats/image/headerless.h"
#include "formats/image/ktx2.h"
#include "images.h"

static Bytes sample_file(const char *name)
{
    return encoded(noise_image(9, 3, 2), (EncodeOptions){format_find(name), .recipe = "{}"});
}

static void assert_prefixes_refused(Bytes file)
{
    decoded(file, (DecodeOptions){0});
    for (size_t size = 0; size < file.size; size++) {
        uint8_t *prefix = malloc(size + !size); // Exact, so that sanitizers see any overrun.
        memcpy(prefix, file.data, size);
        DecodedImage result;
        bool accepted = try_decode((Bytes){prefix, size}, (DecodeOptions){0}, &result);
        const char *cause = format_detect((Bytes){prefix, size}) ? "truncated" : "the file is";
        if (accepted || test_error.status != STATUS_BAD_INPUT ||
            !strstr(test_error.message, cause)) {
            cr_assert_fail("%zu of %zu bytes: %s", size, file.size,
                           accepted ? "read" : test_error.message);
        }
        free(prefix);
    }
}

Test(image, every_truncated_file_is_refused)
{
    for (size_t i = 0; i < FORMATS.count; i++) {
        const Format *format = catalog_row(&FORMATS, i);
        EncodeOptions options = {format, .zstd = format->allows_zstd, .recipe = "{}"};
        Bytes file = encoded(noise_image(9, 3, 2), options);
        if (format_detect(file)) {
            assert_prefixes_refused(file);
        }
    }
    static const char *const seeds[] = {
        "tiled.exr",   "piz.exr",         "runs.hdr",    "old_runs.hdr",   "cube.ktx2",
        "palette.png", "cube.dds",        "masks.dds",   "cube.ktx",       "big_endian.ktx",
        "plain.tga",   "runs.tga",        "palette.tga", "plain.bmp",      "palette.bmp",
        "plain.jpg",   "progressive.jpg", "dwaa.exr",    "b44.exr",        "mixed_b44.exr",
        "profile.png", "bc1.ktx",         "bc3.dds",     "bc6h_zstd.ktx2", "bc6h_signed.dds",
        "bc7.ktx2"};
    for (size_t i = 0; i < COUNT_OF(seeds); i++) {
        assert_prefixes_refused(read_project_file(
            arena_printf(&test_arena, &test_error, "tests/fuzz/seeds/image/%s", seeds[i])));
    }
}

// The attribute's name is followed by its type, its size, and the window's two corners.
static Bytes with_window_end(Bytes exr, const char *name, const void *corner)
{
    const uint8_t *window = memmem(exr.data, exr.size, name, strlen(name));
    size_t offset = (size_t)(window - exr.data) + strlen(name) + 1 + sizeof "box2i" + 4 + 8;
    return patched(exr, offset, corner, 8);
}

Test(image, a_tiny_file_that_claims_a_huge_size_allocates_nothing)
{
    const uint32_t size[] = {16384, 16384};
    assert_refused(patched(sample_file("x.png"), 16, "\0\0\x40\0\0\0\x40\0", 8), "cannot hold");
    assert_refused(patched(sample_file("x.dds"), offsetof(DdsHeader, height), size, 8),
                   "truncated");
    assert_refused(patched(sample_file("x.ktx2"), offsetof(Ktx2Header, width), size, 8),
                   "16384x16384");
    assert_refused(patched(read_project_file("tests/fuzz/seeds/image/bc3.dds"),
                           offsetof(DdsHeader, height), size, 8),
                   "truncated");
    assert_refused(patched(read_project_file("tests/fuzz/seeds/image/bc7.ktx2"),
                           offsetof(Ktx2Header, width), size, 8),
                   "16384x16384");
    assert_refused(BYTES_OF("#?RADIANCE\n\n-Y 16384 +X 16384\nabcd"), "scanline 1 of 16384");
    assert_refused(BYTES_OF("#?RADIANCE\n\n-Y 99999999999 +X 1\n"), "past the limit");
    assert_refused(patched(read_project_file("tests/fuzz/seeds/image/cube.ktx"), 36, size, 8),
                   "16384x16384");
    assert_refused(patched(read_project_file("tests/fuzz/seeds/image/plain.bmp"), 18, size, 8),
                   "truncated");
    assert_refused(
        patched(read_project_file("tests/fuzz/seeds/image/runs.tga"), 12, "\0\x40\0\x40", 4),
        "truncated");
    assert_refused(BYTES_OF("# splitsum 16384x16384\nx,y,a\n0,0,1\n"), "truncated");

    Bytes zstd =
        encoded(noise_image(9, 3, 2), (EncodeOptions){format_find("x.ktx2"), .zstd = true});
    zstd = patched(zstd, offsetof(Ktx2Header, width), size, sizeof size);
    size_t level_size = sizeof(Ktx2Header) + offsetof(Ktx2Level, uncompressed_size);
    assert_refused(patched(zstd, level_size, &(uint64_t){1 << 30}, 8), "cannot hold");

    Bytes exr = sample_file("x.exr");
    exr = with_window_end(exr, "dataWindow", size);
    assert_refused(exr, "cropped or overscanned");
    assert_refused(with_window_end(exr, "displayWindow", size), "cannot hold");
}

Test(image, a_jpeg_needs_its_pixels_and_all_of_its_gain_map)
{
    Bytes plain = read_project_file("tests/fuzz/seeds/image/plain.jpg");
    const uint8_t *frame = memmem(plain.data, plain.size, "\xff\xc0", 2);
    size_t size_offset = (size_t)(frame - plain.data) + 5;
    assert_refused(patched(plain, size_offset, "\x40\0\x40\0", 4), "cannot hold");
    assert_refused(patched(plain, size_offset, "\xff\0\xff\0", 4), "past the limit");

    Bytes file = read_project_file("tests/fuzz/seeds/image/gain_map_xmp.jpg");
    cr_assert_eq(decoded(file, (DecodeOptions){0}).info.gain_map.status, GAIN_MAP_USABLE);
    for (size_t size = 0; size < file.size; size++) {
        ImageInfo info;
        cr_assert(!image_probe((Bytes){file.data, size}, &info, &test_error) ||
                  info.gain_map.status == GAIN_MAP_MISSING);
    }
}

Test(image, an_exr_without_a_data_window_gets_no_default)
{
    Bytes exr = sample_file("x.exr");
    const uint8_t *window = memmem(exr.data, exr.size, "dataWindow", 10);
    ImageInfo info;
    ASSERT_FAILS(image_probe(patched(exr, (size_t)(window - exr.data), "x", 1), &info, &test_error),
                 STATUS_BAD_INPUT, "dataWindow");
}

Test(image, other_files_are_named)
{
    assert_refused(BYTES_OF(""), "is empty");
    assert_refused(BYTES_OF("II*\0"), "a TIFF");
    assert_refused(BYTES_OF("<!DOCTYPE html>"), "a web page");
    assert_refused(BYTES_OF("version https://git-lfs.github.com/spec/v1"), "git lfs pull");
    assert_refused(BYTES_OF("hello"), "not a PNG, EXR");
    assert_refused(patched(sample_file("x.png"), 4, "\n", 1), "text mode");
    assert_refused(patched(sample_file("x.dds"), 84, "DXT2", 4), "the format DXT2");
    assert_refused(patched(sample_file("x.ktx2"), 12, &(uint32_t){10}, 4), "VkFormat 10,");
}

Test(image, a_probe_needs_only_the_header)
{
    ImageInfo info;
    ASSERT_OK(image_probe(BYTES_OF("#?RADIANCE\n\n+X 30 -Y 20\n"), &info, &test_error));
    cr_assert(info.width == 30 && info.height == 20 && info.channels == 3);
    ASSERT_OK(
        image_probe(read_project_file("tests/fuzz/seeds/image/cube.dds"), &info, &test_error));
    cr_assert(info.face_count == CUBE_FACES && info.level_count == 2);
}

Test(image, any_channels_decode_to_rgb)
{
    float values[] = {0.2f, 0.4f, 0.6f, 0.8f};
    const struct {
        const char *name;
        int channels;
        float rgb[3];
    } cases[] = {{"grey.png", 1, {0.2f, 0.2f, 0.2f}},
                 {"rg.dds", 2, {0.2f, 0.4f, 0}},
                 {"rgba.png", 4, {0.2f, 0.4f, 0.6f}}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        EncodeOptions options = {format_find(cases[i].name), .type = pixel_type(TYPE_U8)};
        Bytes file = encoded((Image){1, 1, cases[i].channels, values}, options);
        Image image = decoded(file, (DecodeOptions){.as_rgb = true}).image;
        cr_assert_eq(image.channels, 3);
        cr_assert_arr_eq(image.pixels, cases[i].rgb, sizeof cases[i].rgb);
    }
}

static void note_consumed(void *context, size_t offset)
{
    size_t *last = context;
    cr_assert_gt(offset, *last);
    *last = offset;
}

Test(image, a_large_file_is_given_up_as_it_is_read)
{
    static const char *const names[] = {"x.exr", "x.ktx2", "x.dds", "x.hdr"};
    Image image = noise_image(1024, 600, 2);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        Bytes file = encoded(image, (EncodeOptions){.format = format_find(names[i])});
        size_t last = 0;
        decoded(file, (DecodeOptions){.on_consumed = note_consumed, .consumed_context = &last});
        cr_assert(last <= file.size && file.size - last < 1100000, "%s", names[i]);
    }
}

static Image legacy_dds(DdsPixelFormat format, const void *texel)
{
    DdsHeader header = {.size = 124, .height = 1, .width = 1, .pixel_format = format};
    memcpy(header.signature, DDS_SIGNATURE, 4);
    Buffer file = {0};
    buffer_append(&file, &header, sizeof header);
    buffer_append(&file, texel, 4);
    return decoded(kept(&file), (DecodeOptions){.as_rgb = true}).image;
}

// In the KTX, every byte of a face's largest level is 10 times the face's number.
Test(image, any_face_of_a_cubemap_is_read)
{
    Image faces = noise_image(2, 2 * CUBE_FACES, 4);
    Texture cube = {.face_count = CUBE_FACES, .level_count = 2};
    for (int face = 0; face < CUBE_FACES; face++) {
        cube.images[0][face] = (Image){2, 2, 4, image_pixel(&faces, 0, 2 * face)};
        cube.images[1][face] = (Image){1, 1, 4, faces.pixels};
    }
    Bytes dds = try_encode_texture(
                    &cube, (EncodeOptions){format_find("x.dds"), .type = pixel_type(TYPE_F32)})
                    .file;
    Bytes ktx = read_project_file("tests/fuzz/seeds/image/cube.ktx");
    for (int face = 0; face < CUBE_FACES; face++) {
        DecodeOptions options = {.face = face};
        cr_assert_eq(largest_error(decoded(dds, options).image, cube.images[0][face], 4), 0);
        Image image = decoded(ktx, options).image;
        ASSERT_NEAR(image_pixel(&image, 2, 2)[2], face * 10 / 255.0, 1e-7);
    }
}

Test(image, legacy_dds_headers_are_read)
{
    const struct {
        DdsPixelFormat format;
        uint32_t texel;
        float rgb[3];
    } cases[] = {
        {{32, DDPF_FOURCC, .code = 112}, 0x38003c00, {1, 0.5f, 0}},
        {{32, DDPF_FOURCC, .code = 114}, 0x40000000, {2, 0, 0}},
        {{32, DDPF_RGB, 0, 32, {0xffff, 0xffff0000}}, 0x3333ffff, {1, 0.2f, 0}},
        {{32, DDPF_RGB, 0, 24, {0xff0000, 0xff00, 0xff}}, 0xff3366, {1, 0.2f, 0.4f}},
        {{32, DDPF_RGB, 0, 16, {0xf800, 0x7e0, 0x1f}}, 0x07e0, {0, 1, 0}},
        {{32, DDPF_RGB, 0, 32, {0x3ff00000, 0xffc00, 0x3ff}}, 0x3ff, {1, 0, 0}},
        {{32, DDPF_RGB, 0, 32, {0x3ff, 0xffc00, 0x3ff00000}}, 0x3ff, {0, 0, 1}},
        {{32, DDPF_LUMINANCE | DDPF_ALPHAPIXELS, 0, 8, {0xff, 0, 0, 0xff00}}, 0xff33, {0.2f, 1, 0}},
        {{32, DDPF_LUMINANCE | DDPF_ALPHAPIXELS, 0, 16, {0xff, 0, 0, 0xff00}},
         0xff33,
         {0.2f, 0.2f, 0.2f}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cr_assert_arr_eq(legacy_dds(cases[i].format, &cases[i].texel).pixels, cases[i].rgb,
                         sizeof cases[i].rgb, "case %zu", i);
    }
}

Test(image, a_csv_table_survives_a_spreadsheet)
{
    Image expected = {2, 1, 1, (float[]){0.125f, 1e-5f}};
    const Bytes files[] = {
        BYTES_OF("\xef\xbb\xbf# splitsum 2x1\r\nx,y,a\r\n0,0,0.125\r\n1,0,1e-05\r\n"),
        BYTES_OF("\"# splitsum 2x1 "
                 "{\"\"a\"\":1\";b:2};\nx;y;a\n0,25;0,5;0,125\n0,75;0,5;1,00E-05\n;;\n"),
        BYTES_OF("# splitsum 2x1,,\nx,y,a\n0,0,\"0,125\"\n1,0,\"0,00001\"\n"),
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        DecodedImage table = decoded(files[i], (DecodeOptions){0});
        cr_assert(largest_error(table.image, expected, 1) == 0 && !table.recipe, "file %zu", i);
    }
    DecodedImage table;
    ASSERT_FAILS(try_decode(BYTES_OF("# splitsum 2x2\nx,y,a\n0,0,1\n0,1,1\n1,0,1\n1,1,1\n"),
                            (DecodeOptions){0}, &table),
                 STATUS_BAD_INPUT, "line 4 is out of order");
}

Test(image, a_raw_file_must_fit_its_layout)
{
    RawLayout layouts[MAX_RAW_LAYOUTS];
    int count = headerless_layouts(&(Headerless){.texels.size = 1024}, MAX_IMAGE_SIDE, layouts);
    cr_assert(layouts[0].width == 16 && layouts[0].channels == 2 &&
              layouts[0].type->id == TYPE_F16);
    static const uint8_t zeros[1024];
    for (int i = 0; i < count; i++) {
        decoded((Bytes){zeros, 1024}, (DecodeOptions){.raw = &layouts[i]});
    }
    DecodedImage result;
    ASSERT_FAILS(try_decode((Bytes){zeros, 1000}, (DecodeOptions){.raw = layouts}, &result),
                 STATUS_BAD_INPUT, "take 1024 bytes, and the file has 1000");
    cr_assert_eq(headerless_layouts(&(Headerless){.texels.size = 1021}, MAX_IMAGE_SIDE, layouts),
                 0);
}

// Smooth and facing the viewer, the first channel, A, is 1 and B is 0.
Test(image, other_peoples_tables_are_read)
{
    static const char *const names[] = {"peer-luts/bevy_dfg.ktx2", "peer-luts/khronos_lut_ggx.png"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        Image table = decoded(read_shared_file(names[i]), (DecodeOptions){0}).image;
        ASSERT_NEAR(image_pixel(&table, table.width - 1, 0)[0], 1, 0.005);
        ASSERT_NEAR(image_pixel(&table, table.width - 1, 0)[1], 0, 0.005);
    }
}
