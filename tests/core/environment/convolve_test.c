#include <string.h>

#include "skies.h"
#include "support/base/random.h"

// The textbook definition, in double precision, sharing nothing with the kernels. Each pixel is a
// flat tile, integrated by two-point Gauss quadrature, and quartered where the lobe needs it.
typedef struct {
    const Image *sky;
    const SkyPixel *points; // Four for each pixel.
    const FilteredMap *map;
    double n[3], alpha;
    double finest; // The width to which the horizon is followed through the current pixel.
} Integral;

static void gauss_points(const Image *sky, double x, double y, double side, SkyPixel points[4])
{
    const double offsets[] = {0.5 - sqrt(3) / 6, 0.5 + sqrt(3) / 6};
    for (int i = 0; i < 4; i++) {
        points[i] = sky_point(sky, x + side * offsets[i % 2], y + side * offsets[i / 2]);
        points[i].solid_angle *= side * side / 4;
    }
}

static double cosine_to(const Integral *job, const SkyPixel *point)
{
    const double *l = point->direction;
    return job->n[0] * l[0] + job->n[1] * l[1] + job->n[2] * l[2];
}

static double distribution(const Integral *job, double n_dot_h2)
{
    double alpha = job->alpha;
    if (job->map->lobe != GGX_LOBE) {
        return (2 + 1 / alpha) * pow(fmax(1 - n_dot_h2, 0), 0.5 / alpha) / (2 * M_PI);
    }
    double root = n_dot_h2 * (alpha * alpha - 1) + 1;
    return alpha * alpha / (M_PI * root * root);
}

static double weight_of_square(const Integral *job, double x, double y, double side,
                               const SkyPixel points[4])
{
    double width = side * 8 / job->sky->width; // An upper bound, in radians.
    double cosine = cosine_to(job, points);
    bool near_peak = 2 - 2 * cosine + 4 * job->alpha * job->alpha < 25 * width * width;
    bool is_divided = near_peak || (fabs(cosine) < 1.5 * width && width > job->finest);
    double sum = 0;
    for (int i = 0; i < 4; i++) {
        double n_dot_l = cosine_to(job, &points[i]);
        if (is_divided) {
            double left = x + (i % 2 ? side / 2 : 0);
            double top = y + (i / 2 ? side / 2 : 0);
            SkyPixel finer[4];
            gauss_points(job->sky, left, top, side / 2, finer);
            sum += weight_of_square(job, left, top, side / 2, finer);
        } else if (n_dot_l > 0) {
            sum += distribution(job, (1 + n_dot_l) / 2) * n_dot_l * points[i].solid_angle;
        }
    }
    return sum;
}

static void integrate(Integral *job, Vec3 normal, double rgb[3])
{
    double length = sqrt((double)normal.x * normal.x + (double)normal.y * normal.y +
                         (double)normal.z * normal.z);
    memcpy(job->n, (double[]){normal.x / length, normal.y / length, normal.z / length},
           sizeof job->n);
    double sums[4] = {0};
    const SkyPixel *points = job->points;
    for (int y = 0; y < job->sky->height; y++) {
        for (int x = 0; x < job->sky->width; x++, points += 4) {
            job->finest = rgb_luminance(image_pixel(job->sky, x, y)) > 20 ? 0.002 : 0.04;
            double weight = points->solid_angle > 0 ? weight_of_square(job, x, y, 1, points) : 0;
            for (int c = 0; c < 4; c++) {
                sums[c] += weight * (c < 3 ? image_pixel(job->sky, x, y)[c] : 1);
            }
        }
    }
    for (int c = 0; c < 3; c++) {
        rgb[c] = sums[c] / sums[3];
    }
}

static const SkyPixel *list_points(const Image *sky)
{
    int count = sky->width * sky->height;
    SkyPixel *points = arena_alloc(&test_arena, (size_t)count, 4 * sizeof *points, &test_error);
    ASSERT_OK(points);
    for (int i = 0; i < count; i++) {
        int y = i / sky->width;
        gauss_points(sky, i % sky->width, y, 1, &points[4 * (ptrdiff_t)i]);
    }
    return points;
}

static int brightest_texel(const FilteredMap *map)
{
    int best = 0;
    for (int i = 0; i < map_texel_count(map); i++) {
        best = rgb_luminance(map_texel(map, map_nth_texel(map, i))) >
                       rgb_luminance(map_texel(map, map_nth_texel(map, best)))
                   ? i
                   : best;
    }
    return best;
}

// In each colour, at the brightest texel and those after it, and at random.
static void check_map(const Image *sky, const SkyPixel *points, const FilteredMap *map)
{
    const int samples = 24;
    double darkest = 1e-6 * sky_energy(sky) / (4 * M_PI);
    double sum_of_squares = 0;
    double worst = 0;
    Random random = {1};
    Integral job = {sky, points, map, .alpha = map->roughness * map->roughness};
    for (int i = 0; i < samples; i++) {
        int count = map_texel_count(map);
        Texel texel = map_nth_texel(map, i < 4 ? (brightest_texel(map) + i) % count
                                               : random_below(&random, count));
        double truth[3];
        integrate(&job, map_direction(map, texel), truth);
        for (int c = 0; c < 3; c++) {
            double error = fabs(map_texel(map, texel)[c] - truth[c]) / fmax(truth[c], darkest);
            sum_of_squares += error * error;
            worst = fmax(worst, error);
        }
    }
    double rms = sqrt(sum_of_squares / (3 * samples));
    cr_assert(rms < 0.0015 && worst < 0.005, "roughness %g: rms %g, max %g", map->roughness, rms,
              worst);
    const ProbeError *probed = &map->summary.error;
    cr_assert(probed->probe_count > 0 && probed->rms <= probed->max);
    cr_assert(probed->max < 0.005, "roughness %g: probes %g", map->roughness, probed->max);
}

// The first lobe is far narrower than a pixel.
static void check_against_brute_force(Image sky)
{
    const Lobe *charlie = catalog_find(&LOBES, "charlie");
    const Projection *octahedral = catalog_find(&PROJECTIONS, "octahedral");
    const FilteredMap maps[] = {
        {0.03, {12, 12}, .projection = CUBE_PROJECTION},
        {0.13, {62, 62}, .projection = octahedral},
        {0.3, {64, 32}, .projection = EQUIRECTANGULAR_PROJECTION},
        {0.6, {33, 33}, .projection = octahedral},
        {1, {9, 9}, .projection = CUBE_PROJECTION},
        {0.3, {4, 4}, .projection = CUBE_PROJECTION, .lobe = charlie},
        {1, {9, 9}, .projection = CUBE_PROJECTION, .lobe = charlie},
    };
    const SkyPixel *points = list_points(&sky);
    for (size_t i = 0; i < COUNT_OF(maps); i++) {
        FilteredMap map = filter_sky(sky, single_level(1, 0), maps[i]);
        check_map(&sky, points, &map);
    }
}

Test(convolve, coloured_suns_side_by_side)
{
    Image sky = sky_from(128, 64, ramp_radiance);
    sky_paint(&sky, 85, 20, (Vec3){1e6f, 1, 1});
    sky_paint(&sky, 87, 21, (Vec3){1, 1, 1e6f});
    check_against_brute_force(sky);
}

Test(convolve, a_sun_at_the_pole_over_a_dark_ground)
{
    Image sky = sky_flat(130, 65, 0.001f);
    for (int i = 0; i < 130 * 30; i++) {
        sky_paint(&sky, i % 130, i / 130, (Vec3){1, 1, 1});
    }
    sky_paint(&sky, 129, 0, (Vec3){1e6f, 1e6f, 1e6f});
    check_against_brute_force(sky);
}

Test(convolve, a_softbox_in_a_black_studio)
{
    Image sky = sky_flat(128, 64, 0);
    for (int i = 0; i < 15 * 10; i++) {
        sky_paint(&sky, 25 + i % 15, 13 + i / 15, (Vec3){50, 40, 30});
    }
    check_against_brute_force(sky);
}

Test(convolve, stars_on_a_cross)
{
    Image sky = sky_flat(3 * 37, 4 * 37, 0.01f);
    Random random = {7};
    for (int i = 0; i < 300; i++) {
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

// Directions a few lobe widths around the pixel's top left corner, where its weight changes
// fastest.
static void check_corner_of_sun(Image sky, int x, int y)
{
    sky_paint(&sky, x, y, (Vec3){1e5f, 300, 0});
    const SkyPixel *points = list_points(&sky);
    const SkyPixel corner = sky_point(&sky, x, y);
    const double roughnesses[] = {0.01, 0.04};
    Random random = {3};
    for (size_t r = 0; r < COUNT_OF(roughnesses); r++) {
        Vec3 directions[24];
        for (size_t i = 0; i < COUNT_OF(directions); i++) {
            double spread = (double)(i + 1) * roughnesses[r] * roughnesses[r];
            float d[3];
            for (int c = 0; c < 3; c++) {
                d[c] = (float)(corner.direction[c] + spread * (2 * random_unit(&random) - 1));
            }
            directions[i] = vec3_normalize((Vec3){d[0], d[1], d[2]});
        }
        FilteredMap map = {roughnesses[r], {6, 4}, .directions = directions};
        map = filter_sky(sky, single_level(1, 0), map);
        check_map(&sky, points, &map);
    }
}

Test(convolve, a_narrow_lobe_on_the_edge_of_a_sun)
{
    check_corner_of_sun(sky_from(70, 35, ramp_radiance), 20, 11);
    check_corner_of_sun(sky_from(70, 35, ramp_radiance), 0, 1);   // On the seam, by the pole.
    check_corner_of_sun(sky_from(92, 69, ramp_radiance), 23, 23); // At a corner of the cube.
    check_corner_of_sun(sky_from(92, 69, ramp_radiance), 25, 25);
}

// As the lobe narrows, it shows the interpolated source itself.
Test(convolve, a_narrow_lobe_follows_interpolated_pixels)
{
    Image sky = sky_from(32, 16, ramp_radiance);
    Vec3 directions[64];
    Random random = {5};
    for (size_t i = 0; i < COUNT_OF(directions); i++) {
        int pixel = random_below(&random, 32 * 16);
        sky_paint(&sky, pixel % 32, pixel / 32, (Vec3){6, 5, 4});
        double x = 32 * random_unit(&random);
        SkyPixel point = sky_point(&sky, x, 1 + 14 * random_unit(&random));
        const double *d = point.direction;
        directions[i] = (Vec3){(float)d[0], (float)d[1], (float)d[2]};
    }
    const EnvironmentSettings finer = single_level(64, 0);
    FilteredMap sharp = filter_sky(sky, finer, (FilteredMap){0, {8, 8}, .directions = directions});
    FilteredMap narrow =
        filter_sky(sky, finer, (FilteredMap){0.004, {8, 8}, .directions = directions});
    for (size_t i = 0; i < 3 * COUNT_OF(directions); i++) {
        ASSERT_NEAR(narrow.faces[0].pixels[i] / sharp.faces[0].pixels[i], 1, 0.002);
    }
}

static Image cross_of(const Image faces[CUBE_FACES])
{
    int size = faces[0].width;
    Image cross = sky_flat(4 * size, 3 * size, 0);
    const int cells[CUBE_FACES][2] = {{2, 1}, {0, 1}, {1, 0}, {1, 2}, {1, 1}, {3, 1}};
    for (int i = 0; i < texel_count(faces); i++) {
        Texel texel = cube_nth_texel(size, i);
        const int *cell = cells[texel.face];
        memcpy(image_pixel(&cross, cell[0] * size + texel.x, cell[1] * size + texel.y),
               nth_texel(faces, i), sizeof(float[3]));
    }
    return cross;
}

// Suns at a pole and on a seam too.
Test(convolve, a_coarse_source_is_filtered_as_level_0_shows_it)
{
    Image skies[] = {sky_from(32, 16, ramp_radiance), sky_from(28, 21, ramp_radiance)};
    for (const Image *sky = skies; sky < skies + COUNT_OF(skies); sky++) {
        sky_paint(sky, 7, 0, (Vec3){900, 900, 900});
        sky_paint(sky, 0, 7, (Vec3){1, 900, 1});
        sky_paint(sky, 17, 9, (Vec3){900, 1, 1});
        Image level_0 = cross_of(bake_sky(*sky, single_level(256, 0))->specular.images[0]);
        const FilteredMap wanted = {0.125, {32, 32}, .projection = CUBE_PROJECTION};
        FilteredMap direct = filter_sky(*sky, single_level(64, 0), wanted);
        FilteredMap again = filter_sky(level_0, single_level(64, 0), wanted);
        double worst = 0;
        for (int i = 0; i < 3 * texel_count(direct.faces); i++) {
            worst = fmax(worst, fabs(nth_texel(direct.faces, i / 3)[i % 3] /
                                         nth_texel(again.faces, i / 3)[i % 3] -
                                     1));
        }
        ASSERT_NEAR(worst, 0, 0.03);
        ASSERT_NEAR(direct.summary.error.max, 0, 0.005);
    }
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
