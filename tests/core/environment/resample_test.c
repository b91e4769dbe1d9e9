#include "skies.h"
#include "support/base/random.h"

static const Image *resample(Image sky, int size, Orientation orientation)
{
    EnvironmentSettings settings = single_level(size, 0);
    settings.orientation = orientation;
    FilteredMap map =
        filter_sky(sky, settings, (FilteredMap){0, {size, size}, .projection = CUBE_PROJECTION});
    return arena_copy(&test_arena, map.faces, sizeof map.faces, &test_error);
}

static void check_lone_pixel(Image sky, int x, int y, int size, double rotation)
{
    sky_paint(&sky, x, y, (Vec3){1e6f, 1e6f, 1e6f});
    double kept =
        projection_energy(CUBE_PROJECTION, resample(sky, size, (Orientation){false, rotation})) /
        sky_energy(&sky);
    cr_assert(fabs(kept - 1) < 0.002, "pixel %d, %d of %d x %d at size %d, rotation %g: %g", x, y,
              sky.width, sky.height, size, rotation, kept);
    sky_paint(&sky, x, y, (Vec3){0, 0, 0});
}

Test(resample, keeps_a_lone_pixel_at_the_poles_edges_and_corners)
{
    Image sky = sky_flat(256, 128, 0);
    const int places[][2] = {{0, 0}, {100, 1}, {255, 127}, {128, 64}, {32, 64}, {32, 39}, {0, 32}};
    const int sizes[] = {1, 7, 64, 97};
    for (size_t i = 0; i < COUNT_OF(places) * COUNT_OF(sizes); i++) {
        const int *place = places[i / COUNT_OF(sizes)];
        check_lone_pixel(sky, place[0], place[1], sizes[i % COUNT_OF(sizes)], 0.7);
    }
}

Test(resample, keeps_a_lone_pixel_of_any_source_at_any_size)
{
    const int shapes[][2] = {{2, 1},     {4, 2}, {9, 5},   {64, 32}, {301, 150},
                             {256, 192}, {4, 3}, {12, 16}, {9, 12},  {80, 60}};
    Random random = {3};
    for (size_t i = 0; i < 6 * COUNT_OF(shapes); i++) {
        const int *shape = shapes[i % COUNT_OF(shapes)];
        Image sky = sky_flat(shape[0], shape[1], 0);
        int x = random_below(&random, sky.width);
        int y = random_below(&random, sky.height);
        if (sky_pixel(&sky, x, y).solid_angle == 0) {
            x = x % (min_int(sky.width, sky.height) / 3) + min_int(sky.width, sky.height) / 3;
        }
        int size = (int)exp2(7 * random_unit(&random));
        check_lone_pixel(sky, x, y, size, 360 * random_unit(&random));
    }
}

static const char *const FLAT_MAPS[] = {"equirectangular", "octahedral"};

static FilteredMap resample_to(Image sky, const char *name, int height, double rotation)
{
    const Projection *projection = catalog_find(&PROJECTIONS, name);
    EnvironmentSettings settings = single_level(1, 0);
    settings.orientation.rotation = rotation;
    FaceSize size = {height * projection->quarter_turns_across / projection->quarter_turns_down,
                     height};
    return filter_sky(sky, settings, (FilteredMap){0, size, .projection = projection});
}

// On the poles and the seams of both sides too.
Test(resample, keeps_a_lone_pixel_in_other_projections)
{
    const int places[][4] = {{128, 64, 5, 0},   {128, 64, 127, 63}, {128, 64, 0, 40},
                             {128, 64, 32, 50}, {128, 64, 50, 32},  {100, 75, 37, 12},
                             {100, 75, 37, 62}, {100, 75, 12, 44},  {100, 75, 25, 25}};
    const int heights[] = {3, 30, 69};
    for (size_t i = 0; i < 2 * COUNT_OF(places); i++) {
        const int *place = places[i / 2];
        Image sky = sky_flat(place[0], place[1], 0);
        sky_paint(&sky, place[2], place[3], (Vec3){1e6f, 1e6f, 1e6f});
        FilteredMap map = resample_to(sky, FLAT_MAPS[i % 2], heights[i % 3], 0.7);
        double kept = projection_energy(map.projection, map.faces) / sky_energy(&sky);
        cr_expect(fabs(kept - 1) < 0.003, "case %zu: %g", i, kept);
    }
}

Test(resample, leaves_no_hole_in_other_projections)
{
    for (int i = 0; i < 4; i++) {
        Image sky = i / 2 ? sky_from(80, 60, ramp_radiance) : sky_from(128, 64, ramp_radiance);
        FilteredMap map = resample_to(sky, FLAT_MAPS[i % 2], 140, 0);
        double worst = 0;
        for (int t = 0; t < map_texel_count(&map); t++) {
            Texel texel = map_nth_texel(&map, t);
            const float *rgb = map_texel(&map, texel);
            worst = fmax(worst, vec3_distance((Vec3){rgb[0], rgb[1], rgb[2]},
                                              ramp_radiance(map_direction(&map, texel))));
        }
        ASSERT_NEAR(worst, 0, 0.015);
    }
}

Test(resample, copies_a_panorama_of_its_own_size)
{
    Image sky = sky_flat(520, 260, 0);
    Random random = {5};
    for (int i = 0; i < 520 * 260 * 3; i++) {
        sky.pixels[i] = (float)random_unit(&random);
    }
    FilteredMap map = resample_to(sky, "equirectangular", 260, 0);
    double worst = 0;
    for (int i = 0; i < 520 * 260 * 3; i++) {
        worst = fmax(worst, fabsf(map.faces[0].pixels[i] - sky.pixels[i]));
    }
    ASSERT_NEAR(worst, 0, 1e-5);
}

static void check_ramp(const Image *faces, Vec3 (*to_source)(Vec3), double tolerance)
{
    for (int i = 0; i < texel_count(faces); i++) {
        const float *rgb = nth_texel(faces, i);
        Vec3 truth = ramp_radiance(to_source(nth_direction(faces, i)));
        ASSERT_NEAR(vec3_distance((Vec3){rgb[0], rgb[1], rgb[2]}, truth), 0, tolerance);
    }
}

static Vec3 unturned(Vec3 d)
{
    return d;
}

// A block, a hole or a seam would be off by half a source pixel: 0.05.
Test(resample, enlarges_smoothly_across_faces_and_poles)
{
    const int shapes[][2] = {{64, 32}, {80, 60}, {60, 80}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        Image sky = sky_from(shapes[i][0], shapes[i][1], ramp_radiance);
        check_ramp(resample(sky, 150, (Orientation){0}), unturned, 0.015);
    }
}

// Mirroring takes (x, z) to (x, -z), and a quarter turn then takes that to (-z, -x).
static Vec3 before_mirror_and_quarter_turn(Vec3 d)
{
    return (Vec3){-d.z, d.y, -d.x};
}

Test(resample, mirrors_and_then_rotates)
{
    Image sky = sky_from(256, 128, ramp_radiance);
    check_ramp(resample(sky, 32, (Orientation){true, 90}), before_mirror_and_quarter_turn, 0.01);
    check_ramp(resample(sky, 32, (Orientation){true, -630}), before_mirror_and_quarter_turn, 0.01);
}

Test(resample, copies_a_cross_of_its_own_size)
{
    const int size = 20;
    Image sky = sky_flat(4 * size, 3 * size, 0);
    Random random = {5};
    for (int i = 0; i < 12 * size * size * 3; i++) {
        sky.pixels[i] = (float)random_unit(&random);
    }
    const Image *faces = resample(sky, size, (Orientation){0});
    const int cells[CUBE_FACES][2] = {{2, 1}, {0, 1}, {1, 0}, {1, 2}, {1, 1}, {3, 1}};
    for (int i = 0; i < texel_count(faces); i++) {
        Texel texel = cube_nth_texel(size, i);
        const int *cell = cells[texel.face];
        const float *pixel = image_pixel(&sky, cell[0] * size + texel.x, cell[1] * size + texel.y);
        ASSERT_NEAR(nth_texel(faces, i)[i % 3], pixel[i % 3], 1e-5);
    }
}
