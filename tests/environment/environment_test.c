#include <float.h>
#include <string.h>

#include "environment/probe.h"
#include "skies.h"

static EnvironmentSettings small_chain(void)
{
    EnvironmentSettings settings = environment_default_settings();
    settings.size = 21;
    settings.mips.mapping = catalog_find(&MIP_MAPPINGS, "filament");
    settings.irradiance_size = 6;
    return settings;
}

// The specular levels, then the irradiance map, then NULL.
static const Image *nth_level(const Environment *baked, int n)
{
    int count = baked->specular.level_count;
    return n < count ? baked->specular.images[n] : n == count ? baked->irradiance.images[0] : NULL;
}

static void assert_within(const Environment *baked, double low, double high)
{
    for (int n = 0; nth_level(baked, n); n++) {
        for (int i = 0; i < 3 * texel_count(nth_level(baked, n)); i++) {
            double value = nth_texel(nth_level(baked, n), i / 3)[i % 3];
            if (!(value >= low && value <= high)) {
                cr_assert_fail("level %d: %g is outside [%g, %g]", n, value, low, high);
            }
        }
    }
    cr_assert(baked->worst_error.max < 0.01, "%g", baked->worst_error.max);
    for (int i = 0; i < HARMONIC_COUNT; i++) {
        cr_assert(isfinite(baked->harmonics.irradiance[i][0]));
    }
}

static void assert_noted(const char *words)
{
    const char *note = notes_next(&bake_notes, NULL);
    while (note && !strstr(note, words)) {
        note = notes_next(&bake_notes, note);
    }
    cr_assert(note, "no note says \"%s\"", words);
}

Test(environment, a_constant_stays_constant_over_the_whole_range)
{
    const int shapes[][2] = {{2, 1}, {3, 2}, {4, 3}, {45, 60}, {200, 100}};
    const float radiances[] = {0, 1e-36f, 0.7f, FLT_MAX};
    for (size_t i = 0; i < COUNT_OF(shapes) * COUNT_OF(radiances); i++) {
        const int *shape = shapes[i / COUNT_OF(radiances)];
        double radiance = radiances[i % COUNT_OF(radiances)];
        EnvironmentSettings settings = small_chain();
        settings.orientation.rotation = 33;
        const Environment *baked =
            bake_sky(sky_flat(shape[0], shape[1], (float)radiance), settings);
        assert_within(baked, radiance * (1 - 1e-5), fmin(radiance * (1 + 1e-5), FLT_MAX));
        ASSERT_NEAR(baked->source_energy, 4 * M_PI * radiance, 2e-5 * radiance);
        ASSERT_NEAR(baked->irradiance_level.energy, 1, 1e-5);
        cr_assert_null(notes_next(&bake_notes, NULL));
    }
}

Test(environment, the_brightest_sun_and_the_narrowest_lobe_stay_finite)
{
    Image sky = sky_flat(128, 64, 1e-30f);
    sky_paint(&sky, 64, 20, (Vec3){FLT_MAX, FLT_MAX, 0});
    EnvironmentSettings settings = small_chain();
    settings.mips = (MipChain){.level_count = 4, .listed = {0, 1e-200, 0.001, 0.999999}};
    assert_within(bake_sky(sky, settings), 0, FLT_MAX);

    settings.scale = 1e30;
    assert_within(bake_sky(sky, settings), 0, FLT_MAX);
    assert_noted("past the largest float");
}

Test(environment, bad_pixels_are_counted_and_repaired)
{
    Image sky = sky_flat(48, 64, 2);
    sky_paint(&sky, 20, 3, (Vec3){NAN, NAN, 1});
    sky_paint(&sky, 20, 60, (Vec3){-NAN, 1, -5});
    sky_paint(&sky, 3, 20, (Vec3){-INFINITY, -0.0f, 9});
    sky_paint(&sky, 40, 20, (Vec3){-1e-40f, 1, 1});
    sky_paint(&sky, 21, 20, (Vec3){INFINITY, INFINITY, 1});
    sky_paint(&sky, 0, 0, (Vec3){NAN, INFINITY, 1e9f}); // In no face.
    assert_within(bake_sky(sky, small_chain()), 0, 9);
    assert_noted("2 source pixels are NaN");
    assert_noted("3 source pixels are negative");
    assert_noted("1 source pixel is infinite");
    cr_assert_eq(image_pixel(&sky, 21, 20)[0], 9);
}

Test(environment, scale_applies_to_every_output)
{
    EnvironmentSettings settings = small_chain();
    settings.scale = 0.25;
    const Environment *baked = bake_sky(sky_flat(64, 32, 12), settings);
    assert_within(baked, 2.9999, 3.0001);
    ASSERT_NEAR(baked->harmonics.irradiance[0][2], 3, 1e-5);
    ASSERT_NEAR(baked->levels[0].energy, 1, 1e-5);
}

Test(environment, a_sun_between_texels_is_pointed_out)
{
    Image sky = sky_flat(256, 128, 1);
    sky_paint(&sky, 128, 64, (Vec3){1e6f, 1e6f, 1e6f});
    cr_assert_lt(bake_sky(sky, single_level(16, 0.1))->levels[0].energy, 0.9);
    assert_noted("level 0 holds");
}

Test(environment, bits_do_not_depend_on_threads_or_instruction_set)
{
    Image sky = sky_from(190, 95, ramp_radiance);
    sky_paint(&sky, 77, 20, (Vec3){1e6f, 1e5f, 0});
    EnvironmentSettings settings = small_chain();
    settings.size = 67;
    settings.orientation = (Orientation){true, 10};
    const Environment *first = bake_sky_with(&(Compute){.threads = 1}, sky, settings);
    for (int isa = 0; isa < ISA_COUNT; isa++) {
        const InstructionSet *set = catalog_row(&INSTRUCTION_SETS, (size_t)isa);
        if (!set->is_available()) {
            continue;
        }
        const Environment *other =
            bake_sky_with(&(Compute){.threads = 2 + isa, .isa = (Isa)isa}, sky, settings);
        for (int n = 0; nth_level(first, n); n++) {
            size_t bytes = (size_t)texel_count(nth_level(first, n)) / CUBE_FACES * sizeof(float[3]);
            for (int face = 0; face < CUBE_FACES; face++) {
                cr_assert_arr_eq(nth_level(first, n)[face].pixels, nth_level(other, n)[face].pixels,
                                 bytes, "%s, level %d", set->entry.name, n);
            }
        }
        cr_assert_eq(first->worst_error.rms, other->worst_error.rms);
        cr_assert_eq(first->harmonics.radiance[8][0], other->harmonics.radiance[8][0]);
    }
}

Test(environment, probes_find_a_level_that_is_wrong)
{
    Image sky = sky_flat(64, 32, 1);
    Compute compute = compute_default();
    Source source;
    Tree tree;
    ASSERT_OK(source_open(&sky, (Orientation){0}, &test_arena, &source, &test_error));
    ASSERT_OK(tree_build(&source, &compute, &test_arena, &tree, &test_error));
    Image faces[CUBE_FACES];
    for (int face = 0; face < CUBE_FACES; face++) {
        faces[face] = sky_flat(8, 8, 1);
    }
    sky_paint(&faces[3], 5, 2, (Vec3){1.2f, 1.2f, 1.2f});
    LevelSummary summary = {.size = 8, .roughness = 0.5};
    ASSERT_OK(probe_levels(&tree, &(CubeLevel){faces, &summary}, 1, &compute, &test_error));
    ASSERT_NEAR(summary.error.max, 0.2, 1e-6);
    ASSERT_NEAR(summary.error.rms, 0.2 / sqrt(summary.error.probe_count), 1e-6);
}

Test(environment, sampling_blends_the_two_nearest_levels)
{
    EnvironmentSettings settings = small_chain();
    settings.mips = (MipChain){.level_count = 2, .listed = {0, 1}};
    const Environment *baked = bake_sky(sky_from(128, 64, ramp_radiance), settings);
    const double roughnesses[] = {0, 0.25, 1};
    for (size_t i = 0; i < COUNT_OF(roughnesses); i++) {
        float rgb[3];
        environment_sample(baked, (Vec3){0, 1, 0}, roughnesses[i], rgb);
        ASSERT_NEAR(rgb[1], 3 - roughnesses[i] / 3, 0.01);
    }
}

Test(environment, refuses_other_shapes_and_senseless_settings)
{
    const int shapes[][2] = {{1, 1}, {0, 0}, {512, 512}, {1920, 1080}, {1024, 511}, {600, 100}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        ASSERT_FAILS(environment_check_shape(shapes[i][0], shapes[i][1], &test_error),
                     STATUS_BAD_INPUT, "aspect ratio");
    }
    ASSERT_FAILS(environment_check_shape(65536, 32768, &test_error), STATUS_BAD_INPUT, "limit");
    ASSERT_OK(environment_check_shape(16384, 8192, &test_error));

    EnvironmentSettings bad[4] = {small_chain(), small_chain(), small_chain(), small_chain()};
    bad[0].size = MAX_CUBE_SIZE + 1;
    bad[1].irradiance_size = 0;
    bad[2].scale = NAN;
    bad[3].orientation.rotation = INFINITY;
    const char *const causes[] = {"cube", "irradiance", "scale", "rotation"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        ASSERT_FAILS(environment_check_settings(&bad[i], &test_error), STATUS_BAD_INPUT, causes[i]);
    }
}
