// Rough glass, against stored true values, the second route, and what physics demands.
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/table/channel.h"
#include "helpers/helpers.h"

static Parts computed(ChannelId id, size_t visibility, ShadingPoint point)
{
    Method method = method_exact();
    const Estimator *estimator = estimator_create(catalog_row(&VISIBILITIES, visibility), &method,
                                                  isa_best(), &test_arena, &test_error);
    Parts parts;
    channel_get(id)->integral->compute(estimator, &point, 1, &parts);
    return parts;
}

static Parts checked(ChannelId id, size_t visibility, ShadingPoint point)
{
    Brdf ggx = ggx_brdf(catalog_row(&VISIBILITIES, visibility));
    return channel_get(id)->integral->check(&ggx, point);
}

static void assert_parts_near(Parts found, const double *truth, double tolerance)
{
    ASSERT_NEAR(found.part[0], truth[0], tolerance);
    ASSERT_NEAR(found.part[1], truth[1], tolerance);
}

// The files' rows hold reflected and transmitted for the first two visibility terms.
static int assert_matches_file(ChannelId id, const char *path, int checked_stride)
{
    strtok((char *)read_project_file(path).data, "\n");
    int count = 0;
    for (char *line; (line = strtok(NULL, "\n")); count++) {
        ShadingPoint point = {.n_dot_v = 1};
        int skipped = 0;
        if (id == CHANNEL_REFLECTED) {
            cr_assert_eq(sscanf(line, "%lf,%n", &point.n_dot_v, &skipped), 1);
        }
        double truth[2][2];
        cr_assert_eq(sscanf(line + skipped, "%lf,%lf,%lf,%lf,%lf,%lf", &point.roughness, &point.ior,
                            &truth[0][0], &truth[0][1], &truth[1][0], &truth[1][1]),
                     6);
        for (size_t visibility = 0; visibility < 2; visibility++) {
            assert_parts_near(computed(id, visibility, point), truth[visibility], 1e-5);
        }
        if (count % checked_stride == 0) {
            assert_parts_near(checked(id, count % 2, point), truth[count % 2], 3e-6);
        }
    }
    return count;
}

Test(dielectric, matches_the_stored_values)
{
    cr_assert_gt(assert_matches_file(CHANNEL_REFLECTED, "tests/data/dielectric.csv", 1), 150);
    cr_assert_gt(assert_matches_file(CHANNEL_REFLECTED_AVG, "tests/data/dielectric_avg.csv", 5),
                 25);
}

Test(dielectric, is_right_at_the_critical_angle_near_an_index_of_1_and_at_grazing_views)
{
    Random random = {8};
    for (size_t i = 0; i < 120; i++) {
        double u = random_unit(&random);
        double roughness = pow(random_unit(&random), 2);
        double ior = 1 + pow(10, 5 * random_unit(&random) - 4);
        ShadingPoint point = {i % 3 == 0 ? 1e-4 : u, roughness, i % 2 ? ior : 1 / ior};
        if (i % 6 == 2) {
            point.n_dot_v =
                fmin(sqrt(1 - point.ior * point.ior) + (u - 0.5) * pow(roughness, 4), 1);
        }
        size_t visibility = i / 6 % VISIBILITIES.count;
        assert_parts_near(computed(CHANNEL_REFLECTED, visibility, point),
                          checked(CHANNEL_REFLECTED, visibility, point).part, 5e-5);
    }
}

Test(dielectric, transmission_is_reciprocal)
{
    Random random = {9};
    for (size_t i = 0; i < 24; i++) {
        double roughness = i < 4 ? 0 : random_unit(&random);
        double ior = 1 + pow(10, 3.5 * random_unit(&random) - 3);
        size_t visibility = i % VISIBILITIES.count;
        Parts entering =
            computed(CHANNEL_TRANSMITTED_AVG, visibility, (ShadingPoint){1, roughness, ior});
        Parts leaving =
            computed(CHANNEL_TRANSMITTED_AVG, visibility, (ShadingPoint){1, roughness, 1 / ior});
        ASSERT_NEAR(entering.part[1] / (ior * ior), leaving.part[1], 1e-5);
    }
}

Test(dielectric, smooth_glass_follows_fresnel)
{
    for (int rough = 0; rough < 2; rough++) {
        double roughness = rough * 1e-4;
        assert_parts_near(computed(CHANNEL_REFLECTED, 0, (ShadingPoint){1, roughness, 1.5}),
                          (double[]){0.04, 0.96}, 2e-6);
        // At Brewster's angle, tan(theta) = 2, only one polarisation reflects: (3 / 5)^2 of it.
        assert_parts_near(computed(CHANNEL_REFLECTED, 0, (ShadingPoint){1 / sqrt(5), roughness, 2}),
                          (double[]){0.18, 0.82}, 2e-6);
        assert_parts_near(computed(CHANNEL_REFLECTED, 0, (ShadingPoint){0.7, roughness, 1 / 1.5}),
                          (double[]){1, 0}, 2e-6);
    }
}
