#include "helpers/helpers.h"
#include "support/base/text.h"

#define BYTES(literal) ((Bytes){(const uint8_t *)(literal), sizeof(literal) - 1})

Test(text, every_encoding_and_line_end_gives_the_same_text)
{
    const Bytes files[] = {
        BYTES("x\n\xc3\xa9\xf0\x9f\x98\x80"),
        BYTES("\xef\xbb\xbfx\r\n\xc3\xa9\xf0\x9f\x98\x80"),
        BYTES("\xff\xfex\0\r\0\n\0\xe9\0\x3d\xd8\x00\xde"),
        BYTES("\xfe\xff\0x\0\r\0\xe9\xd8\x3d\xde\x00"),
        BYTES("x\0\n\0\xe9\0\x3d\xd8\x00\xde"),
        BYTES("\xff\xfe\0\0x\0\0\0\n\0\0\0\xe9\0\0\0\x00\xf6\x01\0"),
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const char *text = text_decode(files[i], &test_arena, &test_error);
        ASSERT_OK(text);
        cr_assert_str_eq(text, "x\n\u00e9\U0001f600");
    }
}

Test(text, what_is_no_text_is_refused_with_its_place)
{
    const Bytes files[] = {
        BYTES("xy\nz\xe9!"),        // Latin-1
        BYTES("xy\nz\xc0\x80"),     // An overlong NUL.
        BYTES("xy\nz\xed\xa0\x80"), // A surrogate.
        BYTES("xy\nz\xe2\x82"),     // Cut short.
        BYTES("xy\nz\0"),
        BYTES("\xff\xfe\n\0z\0\x3d\xd8z\0"), // Half a surrogate pair.
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        ASSERT_FAILS(text_decode(files[i], &test_arena, &test_error), STATUS_BAD_INPUT,
                     "line 2, column 2");
    }
}

Test(text, a_code_page_keeps_its_ascii)
{
    cr_assert_str_eq(text_decode_any_code_page(BYTES("t \xb0;1\r\n"), &test_arena, &test_error),
                     "t ?;1\n");
}

Test(text, a_number_is_decimal_finite_and_whole)
{
    double number;
    cr_assert(text_to_number("-1.5e3", &number) && number == -1500);
    const char *const others[] = {"", "1e999", "nan", "0x10", "1 ", "1.5.2", "e"};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        cr_assert_not(text_to_number(others[i], &number), "%s", others[i]);
    }
}
