#include "skies.h"

// From the OpenGL specification's table of cube map face selection.
Test(cube, faces_follow_the_gl_table)
{
    const float s = -0.5f;
    const float t = 0.5f;
    const Vec3 expected[CUBE_FACES] = {{1, -t, -s}, {-1, -t, s}, {s, 1, t},
                                       {s, -1, -t}, {s, -t, 1},  {-s, -t, -1}};
    for (int face = 0; face < CUBE_FACES; face++) {
        Vec3 direction = cube_direction(2, (Texel){face, 0, 1});
        ASSERT_NEAR(vec3_distance(direction, vec3_normalize(expected[face])), 0, 1e-6);
    }
}

Test(cube, a_texel_is_found_from_its_direction)
{
    const int size = 7;
    for (int i = 0; i < CUBE_FACES * size * size; i++) {
        Texel texel = cube_nth_texel(size, i);
        Texel found = cube_texel_at(size, vec3_scale(cube_direction(size, texel), 30));
        cr_assert(found.face == texel.face && found.x == texel.x && found.y == texel.y);
    }
    cr_assert_eq(cube_texel_at(size, (Vec3){1, -1, -1}).x, size - 1);
    cr_assert_eq(cube_texel_at(size, (Vec3){0, 0, 0}).face, 0);
}

Test(cube, solid_angles_are_exact)
{
    const int sizes[] = {1, 5, 63, 64, 200};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        int size = sizes[i];
        Image cross = {4 * size, 3 * size, 3, NULL};
        for (int y = 0; y < size; y++) {
            double truth = sky_pixel(&cross, size + y / 2, size + y).solid_angle;
            ASSERT_NEAR(cube_solid_angle((FaceSize){size, size}, y / 2, y) / truth, 1, 2e-7);
        }
    }
}

Test(cube, sampling_is_continuous_across_edges)
{
    const Environment *baked = bake_sky(sky_from(128, 64, ramp_radiance), single_level(8, 0));
    float previous[3];
    for (int i = 0; i < 2000; i++) {
        float angle = (float)(i * M_PI / 1000);
        Vec3 direction = vec3_normalize((Vec3){cosf(angle), sinf(angle), 0.4f * cosf(angle)});
        float rgb[3];
        projection_sample(CUBE_PROJECTION, baked->specular.images[0], direction, rgb);
        ASSERT_NEAR(rgb[0], ramp_radiance(direction).x, 0.03);
        for (int c = 0; c < 3; c++) {
            ASSERT_NEAR(rgb[c], i > 0 ? previous[c] : rgb[c], 0.005);
            previous[c] = rgb[c];
        }
    }
}
