#include "skies.h"
#include "support/base/random.h"

// The addition theorem: the basis is orthonormal and complete in each band exactly if this holds.
Test(harmonics, a_point_light_gives_the_legendre_series)
{
    Random random = {2};
    for (int i = 0; i < 50; i++) {
        Vec3 light = cube_direction(9, cube_nth_texel(9, random_below(&random, 486)));
        Vec3 normal = cube_direction(9, cube_nth_texel(9, random_below(&random, 486)));
        Harmonics harmonics = {0};
        harmonics_add(&harmonics, light, (double[]){M_PI, 0, 0});
        harmonics_finish(&harmonics, catalog_find(&HARMONIC_WINDOWS, "none"));
        double rgb[3];
        harmonics_evaluate(&harmonics, normal, rgb);
        double c = vec3_dot(light, normal);
        ASSERT_NEAR(rgb[0], 0.25 + c / 2 + 5 * (3 * c * c - 1) / 32, 1e-6);
    }
}

static const Harmonics *project(Image sky, const char *window)
{
    EnvironmentSettings settings = single_level(1, 1);
    settings.window = catalog_find(&HARMONIC_WINDOWS, window);
    return &bake_sky(sky, settings)->harmonics;
}

Test(harmonics, the_tree_projects_as_the_pixels_do)
{
    const int widths[] = {6, 100, 600};
    for (size_t i = 0; i < COUNT_OF(widths); i++) {
        Image sky = sky_from(widths[i], widths[i] / 2, ramp_radiance);
        sky_paint(&sky, sky.width / 3, sky.height / 3, (Vec3){1e6f, 2e5f, 1e4f});
        Harmonics truth = {0};
        int parts = 600 / sky.width; // Along each side of a pixel.
        for (int j = 0; j < 600 * 300; j++) {
            int x = j % 600;
            int y = j / 600;
            SkyPixel pixel = sky_pixel(&(Image){.width = 600, .height = 300}, x, y);
            const double *d = pixel.direction;
            double red = image_pixel(&sky, x / parts, y / parts)[0];
            harmonics_add(&truth, (Vec3){(float)d[0], (float)d[1], (float)d[2]},
                          (double[]){red * pixel.solid_angle, 0, 0});
        }
        const Harmonics *found = project(sky, "none");
        for (int j = 0; j < HARMONIC_COUNT; j++) {
            ASSERT_NEAR(found->radiance[j][0], truth.radiance[j][0], 1e-4 * truth.radiance[0][0]);
        }
    }
}

static double lowest_irradiance(const Harmonics *harmonics)
{
    const int size = 61;
    double lowest = INFINITY;
    for (int i = 0; i < CUBE_FACES * size * size; i++) {
        double rgb[3];
        harmonics_evaluate(harmonics, cube_direction(size, cube_nth_texel(size, i)), rgb);
        ASSERT_NEAR(isfinite(rgb[0] + rgb[1] + rgb[2]), true, 0); // fmin would drop a NaN.
        lowest = fmin(lowest, fmin(rgb[0], fmin(rgb[1], rgb[2])));
    }
    return lowest;
}

Test(harmonics, windows_stop_the_ringing_and_keep_the_mean)
{
    const float skies[] = {0, 30};
    for (size_t i = 0; i < COUNT_OF(skies); i++) {
        Image sky = sky_flat(64, 32, skies[i]);
        sky_paint(&sky, 11, 9, (Vec3){1e6f, 1e6f, 1e6f});
        const Harmonics *plain = project(sky, "none");
        cr_assert_lt(lowest_irradiance(plain), 0);
        const Harmonics *least = project(sky, "auto");
        const Harmonics *full = project(sky, "full");
        cr_assert(lowest_irradiance(least) >= 0 && lowest_irradiance(full) >= 0);
        cr_assert(skies[i] == 0 || least->damping > full->damping);

        // No more blur than is needed: for this sky, or for a lone sun, which needs the most.
        double mean = plain->irradiance[0][0];
        cr_assert_lt(lowest_irradiance(least), 0.03 * mean);
        cr_assert(skies[i] > 0 || lowest_irradiance(full) < 0.03 * mean);
        cr_assert_eq(full->radiance[0][1], plain->radiance[0][1]);
    }
    cr_assert_eq(project(sky_from(64, 32, ramp_radiance), "auto")->damping, 1);
}
