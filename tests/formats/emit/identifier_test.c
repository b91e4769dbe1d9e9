#include "formats/emit/identifier.h"

#include <string.h>

#include "helpers/helpers.h"

Test(identifier, any_name_becomes_one)
{
    const char *const cases[][3] = {
        // The name, in C, and in a shader.
        {"env_brdf", "env_brdf", "env_brdf"},
        {" my table (v2)", "my_table_v2", "my_table_v2"},
        {"__a__b_", "a_b", "a_b"},
        {"2d", "x_2d", "x_2d"},
        {"gl", "x_gl", "x_gl"},
        {"gl_Position", "x_gl_Position", "x_gl_Position"},
        {"gltf", "gltf", "gltf"},
        {"class", "class_", "class_"},
        {"filter", "filter", "filter_"},
        {"float3x3", "float3x3", "float3x3_"},
        {"usampler2DArray", "usampler2DArray", "usampler2DArray_"},
        {"saturate", "saturate_", "saturate_"},
        {"sqrtf", "sqrtf_", "sqrtf"},
        {"printf", "printf_", "printf_"},
        {"M_PI_2", "M_PI_2_", "M_PI_2_"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Identifier in_c = identifier_for(&DIALECT_C, cases[i][0]);
        Identifier in_shader = identifier_for(&DIALECT_WGSL, cases[i][0]);
        cr_assert_str_eq(in_c.text, cases[i][1]);
        cr_assert_str_eq(in_shader.text, cases[i][2]);
    }
}

Test(identifier, names_that_lose_letters_stay_apart)
{
    char long_names[2][200] = {{0}};
    memset(long_names[0], 'a', 198);
    memset(long_names[1], 'a', 199);
    ASSERT_OK(identifiers_check_distinct(long_names[0], long_names[1], &test_error));
    ASSERT_OK(identifiers_check_distinct("небо", "море", &test_error));
    ASSERT_OK(identifiers_check_distinct("!", "?", &test_error));
    ASSERT_OK(identifiers_check_distinct("dfg", "dfg", &test_error));
    ASSERT_FAILS(identifiers_check_distinct("my table", "My-Table", &test_error), STATUS_BAD_INPUT,
                 "would both be my_table");
}

Test(identifier, guards_differ_where_only_case_or_punctuation_does)
{
    Identifier plain = identifier_of_guard("a_b", "fit");
    Identifier capital = identifier_of_guard("A_b", "fit");
    Identifier spaced = identifier_of_guard("a b", "fit");
    cr_assert_str_eq(plain.text, "SPLITSUM_FIT_A_B");
    cr_assert_str_neq(plain.text, capital.text);
    cr_assert_str_neq(plain.text, spaced.text);
    cr_assert_str_neq(capital.text, spaced.text);
}
