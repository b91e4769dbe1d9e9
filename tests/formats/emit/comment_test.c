#include "formats/emit/comment.h"

#include <string.h>

#include "helpers/helpers.h"
#include "support/base/random.h"

static const char *comment_of(const char *label, const char *text)
{
    Buffer out = {0};
    comment_print(label, text, &out);
    const char *copy = arena_copy(&test_arena, out.data, out.size, &test_error);
    buffer_free(&out);
    return copy;
}

Test(comment, letters_stay_and_line_breaks_go)
{
    cr_assert_str_eq(comment_of(NULL, "небо\n#error\xe2\x80\xa8!\xff"), "// небо #error !?\n");
    cr_assert_str_eq(comment_of("Table:", "data\\a.csv"), "// Table:   data/a.csv\n");
}

Test(comment, no_text_escapes)
{
    const char alphabet[] = "a */\\?\n\r\x85\xc2\xe2\x80\xa8";
    Random random = {1};
    for (int trial = 0; trial < 500; trial++) {
        char text[300] = {0};
        for (size_t i = 0; i + 1 < sizeof text; i++) {
            text[i] = alphabet[random_below(&random, sizeof alphabet - 1)];
        }
        const char *comment = comment_of("Label:", text);
        for (const char *line = comment; *line; line += strcspn(line, "\n") + 1) {
            cr_assert_eq(strncmp(line, "// ", 3), 0);
        }
        const char *const harmful[] = {"\\", "?\?", "*/", "/*", "\r", "\xc2\x85", "\xe2\x80\xa8"};
        for (size_t i = 0; i < COUNT_OF(harmful); i++) {
            cr_assert_null(strstr(comment, harmful[i]));
        }
    }
}
