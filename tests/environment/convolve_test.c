#include "base/random.h"
#include "skies.h"

// The textbook definition, in double precision, sharing nothing with the kernels.
static void brute_force(const Image *sky, const SkyPixel *pixels, Vec3 normal, double roughness,
                        double rgb[3])
{
    double length = sqrt((double)normal.x * normal.x + (double)normal.y * normal.y +
                         (double)normal.z * normal.z);
    const double n[] = {normal.x / length, normal.y / length, normal.z / length};
    double alpha2 = pow(roughness, 4);
    double sums[4] = {0};
    for (ptrdiff_t i = 0; i < (ptrdiff_t)sky->width * sky->height; i++) {
        const double *l = pixels[i].direction;
        double n_dot_l = n[0] * l[0] + n[1] * l[1] + n[2] * l[2];
        if (n_dot_l > 0) {
            double root = (1 + n_dot_l) / 2 * (alpha2 - 1) + 1;
            double weight = alpha2 / (M_PI * root * root) * n_dot_l * pixels[i].solid_angle;
            sums[0] += weight * sky->pixels[3 * i];
            sums[1] += weight * sky->pixels[3 * i + 1];
            sums[2] += weight * sky->pixels[3 * i + 2];
            sums[3] += weight;
        }
    }
    for (int c = 0; c < 3; c++) {
        rgb[c] = sums[c] / sums[3];
    }
}

static const SkyPixel *list_pixels(const Image *sky)
{
    int count = sky->width * sky->height;
    SkyPixel *pixels = arena_alloc(&test_arena, (size_t)count, sizeof *pixels, &test_error);
    ASSERT_OK(pixels);
    for (int i = 0; i < count; i++) {
        pixels[i] = sky_pixel(sky, i % sky->width, i / sky->width);
    }
    return pixels;
}

// Half of what is promised, and in each colour rather than in luminance.
static void check_level(const Image *sky, const SkyPixel *pixels, const Image *faces,
                        const LevelSummary *level)
{
    const int samples = 150;
    double darkest = 1e-6 * sky_energy(sky) / (4 * M_PI);
    double sum_of_squares = 0;
    double worst = 0;
    Random random = {1};
    for (int i = 0; i < samples; i++) {
        int index = random_below(&random, texel_count(faces));
        double truth[3];
        brute_force(sky, pixels, nth_direction(faces, index), level->roughness, truth);
        for (int c = 0; c < 3; c++) {
            double error = fabs(nth_texel(faces, index)[c] - truth[c]) / fmax(truth[c], darkest);
            sum_of_squares += error * error;
            worst = fmax(worst, error);
        }
    }
    double rms = sqrt(sum_of_squares / (3 * samples));
    cr_assert(rms < 0.0025 && worst < 0.01, "roughness %g: rms %g, max %g", level->roughness, rms,
              worst);
    cr_assert(level->error.probe_count > 0 && level->error.rms <= level->error.max);
    cr_assert(level->error.max < 0.01, "roughness %g: probes %g", level->roughness,
              level->error.max);
}

static void check_against_brute_force(Image sky)
{
    EnvironmentSettings settings = environment_default_settings();
    settings.size = 64;
    settings.mips = (MipChain){.level_count = 5, .listed = {0.06, 0.13, 0.3, 0.5, 0.75}};
    settings.irradiance_size = 15;
    const Environment *baked = bake_sky(sky, settings);
    const SkyPixel *pixels = list_pixels(&sky);
    for (int level = 0; level < settings.mips.level_count; level++) {
        check_level(&sky, pixels, baked->specular.images[level], &baked->levels[level]);
    }
    check_level(&sky, pixels, baked->irradiance.images[0], &baked->irradiance_level);
}

Test(convolve, coloured_suns_side_by_side)
{
    Image sky = sky_from(256, 128, ramp_radiance);
    sky_paint(&sky, 170, 40, (Vec3){1e6f, 1, 1});
    sky_paint(&sky, 173, 42, (Vec3){1, 1, 1e6f});
    check_against_brute_force(sky);
}

Test(convolve, a_sun_at_the_pole_over_a_dark_ground)
{
    Image sky = sky_flat(250, 125, 0.001f);
    for (int i = 0; i < 250 * 60; i++) {
        sky_paint(&sky, i % 250, i / 250, (Vec3){1, 1, 1});
    }
    sky_paint(&sky, 249, 0, (Vec3){1e6f, 1e6f, 1e6f});
    check_against_brute_force(sky);
}

Test(convolve, a_softbox_in_a_black_studio)
{
    Image sky = sky_flat(256, 128, 0);
    for (int i = 0; i < 30 * 20; i++) {
        sky_paint(&sky, 51 + i % 30, 27 + i / 30, (Vec3){50, 40, 30});
    }
    check_against_brute_force(sky);
}

Test(convolve, stars_on_a_cross)
{
    Image sky = sky_flat(3 * 51, 4 * 51, 0.01f);
    Random random = {7};
    for (int i = 0; i < 600; i++) {
        int index = random_below(&random, sky.width * sky.height * 3);
        sky.pixels[index] = (float)exp(10 * random_unit(&random));
    }
    check_against_brute_force(sky);
}

Test(convolve, a_source_of_a_few_pixels)
{
    Image sky = sky_from(10, 5, ramp_radiance);
    sky_paint(&sky, 3, 1, (Vec3){500, 500, 500});
    check_against_brute_force(sky);
}

// The cosine lobe scales a linear ramp by 2/3.
Test(convolve, irradiance_of_a_ramp_has_a_closed_form)
{
    EnvironmentSettings settings = single_level(1, 0);
    settings.irradiance_size = 16;
    const Image *faces =
        bake_sky(sky_from(256, 128, ramp_radiance), settings)->irradiance.images[0];
    for (int i = 0; i < texel_count(faces); i++) {
        Vec3 truth = ramp_radiance(vec3_scale(nth_direction(faces, i), 2.0f / 3));
        const float *rgb = nth_texel(faces, i);
        ASSERT_NEAR(vec3_distance((Vec3){rgb[0], rgb[1], rgb[2]}, truth), 0, 0.003);
    }
}
