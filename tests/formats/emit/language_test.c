#include "formats/emit/language.h"

#include <string.h>

#include "helpers/helpers.h"

Test(language, each_is_found_by_each_of_its_extensions)
{
    for (size_t i = 0; i < LANGUAGES.count; i++) {
        const Language *language = catalog_row(&LANGUAGES, i);
        cr_assert_eq(language->id, i);
        for (int j = 0; j < MAX_EXTENSIONS && language->extensions[j]; j++) {
            char *path =
                arena_printf(&test_arena, &test_error, "v1.2/f.%s", language->extensions[j]);
            cr_assert_eq(language_find(path), language);
            cr_assert(strstr(language->entry.summary, strrchr(path, '.')));
        }
    }
    cr_assert_eq(language_find("F.HLSL")->id, LANGUAGE_HLSL);
    cr_assert_null(language_find("glsl"));
    cr_assert_null(language_find("a.glsl/b"));
}

Test(language, a_refusal_lists_what_would_do)
{
    ASSERT_FAILS(language_require("a.json", CODE_LOOKUP, &test_error), STATUS_BAD_INPUT,
                 "cannot be written as json; choose from .glsl, .essl, .hlsl, .wgsl, .metal");
    ASSERT_FAILS(language_require("a.txt", CODE_FIT, &test_error), STATUS_BAD_INPUT,
                 "or set \"language\"");
}
