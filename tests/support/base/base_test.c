#include <cJSON.h>
#include <math.h>
#include <stdlib.h>

#include "helpers/helpers.h"
#include "support/base/catalog.h"
#include "support/base/half.h"
#include "support/base/json_writer.h"
#include "support/base/random.h"

Test(base, an_overflowing_size_is_out_of_memory)
{
    ASSERT_FAILS(arena_alloc(&test_arena, SIZE_MAX / 2, 4, &test_error), STATUS_SYSTEM_FAILED,
                 "memory");

    Buffer buffer = {0};
    cr_assert_null(buffer_extend(&buffer, SIZE_MAX - 1));
    buffer_print(&buffer, "the failure sticks");
    ASSERT_FAILS(buffer_check(&buffer, &test_error), STATUS_SYSTEM_FAILED, "memory");
}

Test(base, printed_floats_read_back)
{
    Random random = {3};
    for (int i = 0; i < 20000; i++) {
        float value = float_from_bits(random_bits(&random) % 0x7f800000);
        Buffer text = {0};
        buffer_print_float(&text, value);
        ASSERT_NEAR(strtof(text.data, NULL), value, 0);
        buffer_free(&text);
    }
}

Test(base, a_misspelling_gets_the_nearest_name)
{
    static const Entry rows[] = {{"size", ""}, {"samples", ""}, {"smith_separable", ""}};
    static const Catalog catalog = CATALOG_OF("key", rows);
    cr_assert_eq(catalog_find(&catalog, "SAMPLES"), &rows[1]);
    ASSERT_FAILS(catalog_require(&catalog, "szie", &test_error), STATUS_BAD_INPUT, "mean \"size\"");
    ASSERT_FAILS(catalog_require(&catalog, "separable", &test_error), STATUS_BAD_INPUT,
                 "mean \"smith_");
    ASSERT_FAILS(catalog_require(&catalog, "qqq", &test_error), STATUS_BAD_INPUT,
                 "; choose from size");
}

Test(base, cjson_reads_back_what_the_writer_wrote)
{
    Buffer out = {0};
    JsonWriter json = {.out = &out};
    json_begin_object(&json, NULL);
    json_string(&json, "a\"b", "</script>\n\\\x01\u00e9\xff");
    json_numbers(&json, "numbers", (const double[]){0.1 + 0.2, NAN}, 2);
    json_end_object(&json);

    cJSON *read = cJSON_Parse(out.data);
    cr_assert_null(strchr(out.data, '<'));
    cr_assert_str_eq(cJSON_GetObjectItem(read, "a\"b")->valuestring,
                     "</script>\n\\\x01\u00e9\ufffd");
    const cJSON *number = cJSON_GetObjectItem(read, "numbers")->child;
    cr_assert(number->valuedouble == 0.1 + 0.2 && cJSON_IsNull(number->next));
    cJSON_Delete(read);
    buffer_free(&out);
}
