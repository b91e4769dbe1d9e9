#include "skies.h"

Test(mip_chain, each_mapping_is_undone_by_its_inverse)
{
    for (size_t i = 0; i < MIP_MAPPINGS.count; i++) {
        MipChain chain = {.level_count = 7, .mapping = catalog_row(&MIP_MAPPINGS, i)};
        cr_assert(mip_roughness(&chain, 0) == 0 && mip_roughness(&chain, 6) == 1);
        for (int level = 0; level < chain.level_count; level++) {
            ASSERT_NEAR(mip_level(&chain, mip_roughness(&chain, level)), level, 1e-12);
        }
        chain.level_count = 1;
        cr_assert(mip_roughness(&chain, 0) == 0 && mip_level(&chain, 0.7) == 0);
    }
    MipChain linear = {.level_count = 5, .mapping = catalog_find(&MIP_MAPPINGS, "linear")};
    ASSERT_NEAR(mip_roughness(&linear, 3), 0.75, 1e-12);
    MipChain filament = {.level_count = 5, .mapping = catalog_find(&MIP_MAPPINGS, "filament")};
    ASSERT_NEAR(mip_roughness(&filament, 3), 0.5, 1e-12);
}

Test(mip_chain, a_list_is_interpolated_and_clamped)
{
    MipChain chain = {.level_count = 3, .listed = {0.1, 0.2, 0.6}};
    ASSERT_NEAR(mip_level(&chain, 0), 0, 0);
    ASSERT_NEAR(mip_level(&chain, 0.3), 1.25, 1e-12);
    ASSERT_NEAR(mip_level(&chain, 0.9), 2, 0);
}

Test(mip_chain, a_tail_may_repeat_and_is_never_read)
{
    MipChain chain = {.level_count = 5, .listed = {0, 0.5, 1, 1, 1}};
    ASSERT_OK(mip_chain_check(&chain, 16, &test_error));
    ASSERT_NEAR(mip_level(&chain, 1), 2, 0);
}

Test(mip_chain, default_levels_end_at_16_where_they_can)
{
    const int expected[][2] = {{1, 1}, {3, 2}, {16, 5}, {64, 5}, {256, 5}, {600, 6}, {4096, 9}};
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        cr_assert_eq(mip_default_level_count(expected[i][0]), expected[i][1]);
    }
}

Test(mip_chain, refuses_what_a_cube_cannot_hold)
{
    MipChain chain = {.level_count = 4, .listed = {0, 0.2, 0.2, 1}};
    ASSERT_FAILS(mip_chain_check(&chain, 7, &test_error), STATUS_BAD_INPUT, "use 1 to 3");
    ASSERT_FAILS(mip_chain_check(&chain, 8, &test_error), STATUS_BAD_INPUT, "level 2");
    chain.listed[2] = NAN;
    ASSERT_FAILS(mip_chain_check(&chain, 8, &test_error), STATUS_BAD_INPUT, "level 2");
    chain.listed[2] = 0.5;
    ASSERT_OK(mip_chain_check(&chain, 8, &test_error));
}
