#include "formats/image/headerless.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "images.h"

static Headerless read_bytes(Bytes file)
{
    Headerless headerless;
    ASSERT_OK(headerless_read(file, &test_arena, &headerless, &test_error));
    return headerless;
}

static Headerless read_text(const char *text)
{
    return read_bytes((Bytes){(const uint8_t *)text, strlen(text)});
}

Test(headerless, the_same_floats_are_found_in_each_spelling)
{
    static const char *const texts[] = {
        "static const float t[2 * 2] = {0.5f, 1.f, -2.5e-1F, +3};",
        "#define N {1, 2, 3, 4, 5}\nfloat t[2][2] {{.5, 1}, /* 7, */ {-.25, 3,}, // 8, 9\n};",
        "int n[] = {1, 2};\nconst vec2 t[2] = vec2[2](vec2(0.5, 1.0), vec2(-0.25, 3.0));",
        "s = '1,2,3,4,5'; f(new Float32Array([0.5, 1, -0.25, 3]), 2, 2);",
        "{\"size\": 2, \"data\": [[0.5, 1], [-0.25, 3]]}",
        "0.5f, 1.0f,\n-0.25f, 3.0f,\n",
        "0.5,1\n-0.25,3",
        "\xef\xbb\xbfsep=;\r\n0,5;1;\r\n-0,25;3;\r\n;;\r\n",
        "# e, by rows\n 5.0e-01  1.0e+00\n-2.5e-01  3.0e+00\n\n",
        "\"0,5\"\t1\n\"-0,25\"\t3\n",
        ",0,1\n0,0.5,1\n1,-0.25,3\n",
        "scale,bias\n0.5,1\n-0.25,3\n",
    };
    const float expected[] = {0.5f, 1, -0.25f, 3};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        Headerless found = read_text(texts[i]);
        cr_assert(found.is_float && found.texels.size == sizeof expected, "%s", texts[i]);
        cr_assert_arr_eq(found.texels.data, expected, sizeof expected, "%s", texts[i]);
        cr_assert_eq(found.row_count, i < 6 ? 0 : 2, "%s", texts[i]);
    }
}

// A baker that divides by zero on its first row leaves these.
Test(headerless, a_row_without_values_is_kept)
{
    static const char *const texts[] = {
        "-nan,-nan\n0.5,3\n",
        "inf -nan(ind)\n0.5 3\n",
        "#DIV/0!;#N/A\n0,5;3\n",
        "#Made by rows\n#VALUE!,NaN\n0.5,3\n",
        "const info = - nan, t = [NaN, -Infinity, 0.5, 3];",
        "float nano[] = {-nanf, INFINITY, 0.5f, 3.0f};",
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        Headerless found = read_text(texts[i]);
        float values[4];
        cr_assert(found.is_float && found.texels.size == sizeof values, "%s", texts[i]);
        memcpy(values, found.texels.data, sizeof values);
        cr_assert(!isfinite(values[0]) && !isfinite(values[1]), "%s", texts[i]);
        cr_assert(values[2] == 0.5f && values[3] == 3, "%s", texts[i]);
    }
}

Test(headerless, whole_numbers_are_words)
{
    Headerless halves = read_text("\nexport const t = new Uint16Array([0x3c00, 0x00ef]);");
    cr_assert(halves.word_size == 2 && halves.line == 2 && halves.rival_count == 0);
    cr_assert_arr_eq(halves.texels.data, "\x00\x3c\xef\x00", 4);

    Headerless bytes = read_text("char a[] = {1u, 255u}, b[] = {3, 4};");
    cr_assert(bytes.texels.size == 2 && bytes.rival_count == 1);
    cr_assert_arr_eq(bytes.texels.data, "\x01\xff", 2);
}

Test(headerless, bright_bytes_are_no_text)
{
    cr_assert_eq(read_text("\xff\xfa\xf0\xe0\xc8\x90{P").format->id, FORMAT_BIN);
}

Test(headerless, our_arrays_state_their_layout_and_recipe)
{
    Image image = noise_image(5, 3, 3);
    for (FormatId id = FORMAT_H; id <= FORMAT_INC; id++) {
        const Format *format = catalog_row(&FORMATS, id);
        for (int i = 0; i < format->type_count; i++) {
            const PixelType *type = pixel_type(format->types[i]);
            Headerless found =
                read_bytes(encoded(image, (EncodeOptions){format, type, .recipe = "{}"}));
            RawLayout layouts[MAX_RAW_LAYOUTS];
            DecodedImage back;
            cr_assert_eq(headerless_layouts(&found, MAX_IMAGE_SIDE, layouts), 1);
            ASSERT_OK(headerless_decode(&found, layouts, &test_arena, &back, &test_error));
            cr_assert(back.info.type == type && !back.info.is_guessed);
            cr_assert_str_eq(back.recipe, "{}");
            cr_assert_lt(largest_error(back.image, image, 3), 0.01, "%s", type->entry.name);
        }
    }
}

Test(headerless, faults_are_placed)
{
    static const char *const cases[][2] = {
        {"1,2\n3,x\n", "line 2, column 2"},
        {"n/a,0.2\n3,4\n", "line 1, column 1"},
        {",0.2\n3,4\n", "line 1, column 1"},
        {"1,2\n3,4\n5\n", "line 3 has 1 cells"},
        {"\nfloat t[] = {1, 2, 3", "line 2 is never closed"},
        {"hello", "without an array"},
        {"<html>", "a web page"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Headerless found;
        Bytes file = {(const uint8_t *)cases[i][0], strlen(cases[i][0])};
        ASSERT_FAILS(headerless_read(file, &test_arena, &found, &test_error), STATUS_BAD_INPUT,
                     cases[i][1]);
    }
}

// Nothing marks the end of a grid, so a prefix may be read; but never as the whole.
Test(headerless, no_truncated_text_passes_for_the_whole)
{
    static const char *const seeds[] = {"tests/fuzz/seeds/image/array.js",
                                        "tests/fuzz/seeds/image/array.txt",
                                        "tests/fuzz/seeds/image/grid.csv"};
    for (size_t i = 0; i < COUNT_OF(seeds); i++) {
        Bytes file = read_project_file(seeds[i]);
        Headerless whole = read_bytes(file);
        size_t last_comma = (size_t)((uint8_t *)memrchr(file.data, ',', file.size) - file.data);
        for (size_t size = 0; size < file.size; size++) {
            uint8_t *prefix = malloc(size + !size); // Exact, so that sanitizers see any overrun.
            memcpy(prefix, file.data, size);
            Headerless part;
            bool is_read = headerless_read((Bytes){prefix, size}, &test_arena, &part, &test_error);
            cr_assert(is_read ? size > last_comma || part.texels.size != whole.texels.size ||
                                    part.word_size != whole.word_size
                              : test_error.status == STATUS_BAD_INPUT,
                      "%s: %zu bytes", seeds[i], size);
            free(prefix);
        }
    }
}
