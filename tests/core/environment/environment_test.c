#include <float.h>
#include <string.h>

#include "core/environment/probe.h"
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

static void check_same_bits(EnvironmentSettings settings)
{
    Image sky = sky_from(190, 95, ramp_radiance);
    sky_paint(&sky, 77, 20, (Vec3){1e6f, 1e5f, 0});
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
            const Image *faces = nth_level(first, n);
            size_t bytes = (size_t)faces->width * (size_t)faces->height * sizeof(float[3]);
            for (int face = 0; face < settings.projection->face_count; face++) {
                cr_assert_arr_eq(nth_level(first, n)[face].pixels, nth_level(other, n)[face].pixels,
                                 bytes, "%s, level %d", set->entry.name, n);
            }
        }
        cr_assert_eq(first->worst_error.rms, other->worst_error.rms);
        cr_assert_eq(first->harmonics.radiance[8][0], other->harmonics.radiance[8][0]);
    }
}

Test(environment, bits_do_not_depend_on_threads_or_instruction_set)
{
    EnvironmentSettings settings = small_chain();
    settings.size = 72; // Finer than the source.
    check_same_bits(settings);
    settings.projection = catalog_find(&PROJECTIONS, "octahedral");
    settings.size = 67;
    settings.mips.level_count = 4;
    settings.irradiance_size = 9;
    check_same_bits(settings);
    check_same_bits(single_level(9, 0.02));
    settings = single_level(2, 0.4);
    settings.lobe = catalog_find(&LOBES, "charlie");
    check_same_bits(settings);
}

static void probe_against(const Image *sky, FilteredMap *map)
{
    Compute compute = compute_default();
    Source source;
    Tree tree;
    ASSERT_OK(source_open(sky, (Orientation){0}, &test_arena, &source, &test_error));
    ASSERT_OK(
        tree_build((Reconstruction){.source = &source}, &compute, &test_arena, &tree, &test_error));
    ASSERT_OK(probe_maps(&tree, map, 1, &compute, &test_error));
}

Test(environment, probes_find_a_level_that_is_wrong)
{
    Image sky = sky_flat(64, 32, 1);
    FilteredMap map = {0.5, {8, 8}, .projection = CUBE_PROJECTION, .lobe = GGX_LOBE};
    for (int face = 0; face < CUBE_FACES; face++) {
        map.faces[face] = sky_flat(8, 8, 1);
    }
    sky_paint(&map.faces[3], 5, 2, (Vec3){1.2f, 1.2f, 1.2f});
    probe_against(&sky, &map);
    LevelSummary summary = map.summary;
    ASSERT_NEAR(summary.error.max, 0.2, 1e-6);
    ASSERT_NEAR(summary.error.rms, 0.2 / sqrt(summary.error.probe_count), 1e-6);
}

// Release 1.0.0 summed pixels as points, which shows as a grid where the lobe is narrower.
Test(environment, probes_find_pixels_that_were_summed_as_points)
{
    Image sky = sky_flat(64, 32, 1);
    sky_paint(&sky, 40, 12, (Vec3){500, 500, 500});
    FilteredMap map = filter_sky(sky, single_level(16, 0),
                                 (FilteredMap){0.125, {16, 16}, .projection = CUBE_PROJECTION});
    cr_assert_lt(map.summary.error.max, 0.005);
    for (int i = 0; i < texel_count(map.faces); i++) {
        Vec3 n = nth_direction(map.faces, i);
        double sums[2] = {0};
        for (int p = 0; p < 64 * 32; p++) {
            SkyPixel pixel = sky_pixel(&sky, p % 64, p / 64);
            double l =
                n.x * pixel.direction[0] + n.y * pixel.direction[1] + n.z * pixel.direction[2];
            double weight =
                fmax(l, 0) * pixel.solid_angle / square((1 + l) / 2 * (1.0 / 4096 - 1) + 1);
            sums[0] += weight * sky.pixels[3 * (ptrdiff_t)p];
            sums[1] += weight;
        }
        float *rgb = map_texel(&map, map_nth_texel(&map, i));
        rgb[0] = rgb[1] = rgb[2] = (float)(sums[0] / sums[1]);
    }
    probe_against(&sky, &map);
    cr_assert_gt(map.summary.error.max, 0.1);
}

// The cosine lobe scales a linear ramp by 2/3.
Test(environment, filters_panoramas_and_listed_directions)
{
    const Vec3 listed[] = {{0, 1, 0}, {0.6f, 0, -0.8f}, {-1, 0, 0}};
    FilteredMap maps[] = {{0, {62, 30}, .projection = EQUIRECTANGULAR_PROJECTION},
                          {1, {126, 62}, .projection = EQUIRECTANGULAR_PROJECTION},
                          {0, {3, 1}, .directions = listed},
                          {1, {3, 1}, .directions = listed}};
    Image sky = sky_from(256, 128, ramp_radiance);
    Environment baked = filter_sky_into(sky, small_chain(), maps, COUNT_OF(maps));
    cr_assert(baked.specular.level_count == 0 && baked.irradiance.level_count == 0);
    for (const FilteredMap *map = maps; map < maps + COUNT_OF(maps); map++) {
        for (int i = 0; i < map_texel_count(map); i++) {
            Texel texel = map_nth_texel(map, i);
            Vec3 truth =
                ramp_radiance(vec3_scale(map_direction(map, texel), map->roughness ? 2.0f / 3 : 1));
            const float *rgb = map_texel(map, texel);
            ASSERT_NEAR(vec3_distance((Vec3){rgb[0], rgb[1], rgb[2]}, truth), 0,
                        map->roughness ? 0.004 : 0.02);
        }
    }
    Image tile = sky_flat(64, 32, 0);
    map_copy_face(&maps[0], 0, 1, &tile, (Texel){0});
    ASSERT_NEAR(image_pixel(&tile, 0, 9)[2], image_pixel(&maps[0].faces[0], 61, 8)[2], 1e-4);
    ASSERT_NEAR(image_pixel(&tile, 5, 0)[0], image_pixel(&maps[0].faces[0], 35, 0)[0], 1e-4);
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
    const int shapes[][2] = {{1, 1}, {0, 0}, {512, 512}, {1920, 1080}, {1024, 510}, {601, 100}};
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
