#include "core/integrate/ltc.h"

#include "core/integrate/ltc_kernel.h"
#include "core/integrate/ltc_penalties.h"
#include "core/table/channel.h"
#include "helpers/helpers.h"
#include "support/base/portable_math.h"

static Parts computed(ChannelId id, const Visibility *visibility, Isa isa, ShadingPoint point)
{
    Method method = method_exact();
    const Estimator *estimator =
        estimator_create(visibility, &method, isa, &test_arena, &test_error);
    ASSERT_OK(estimator);
    Parts parts;
    channel_get(id)->integral->compute(estimator, &point, 1, &parts);
    return parts;
}

Test(ltc, a_lobe_integrates_to_one_over_the_sphere)
{
    Ltc w = {0.6, -0.3, 0.5, 0.4};
    double sum = 0;
    for (int i = 0; i < 400; i++) {
        double z = (i + 0.5) / 200 - 1;
        for (int j = 0; j < 200; j++) {
            double phi = PI * (j + 0.5) / 200;
            double radius = sqrt(1 - z * z);
            sum += ltc_density(w, (LtcVector){radius * cos(phi), radius * sin(phi), z});
        }
    }
    ASSERT_NEAR(sum * 4 * PI / (400 * 200), 1, 1e-4);
}

// Head-on at roughness 1, p = l / (2 pi (1 - ln 2) (1 + l)). It exceeds the cosine l / pi below the
// height where the two meet.
Test(ltc, the_distance_matches_a_closed_form)
{
    Brdf ggx = ggx_brdf(catalog_row(&VISIBILITIES, 0));
    ShadingPoint point = shading_point(1, 1);
    double meet = 1 / (2 * (1 - LN_2)) - 1;
    double excess = (meet - log(1 + meet)) / (1 - LN_2) - meet * meet;
    ASSERT_NEAR(ltc_distance(&ggx, point, (Parts){{1, 0, 0, 1}}), 2 * excess, 1e-3);

    ASSERT_NEAR(ltc_distance(&ggx, point, (Parts){{-1, 0, 0, -1}}), 2, 0); // Upside down.
    ASSERT_NEAR(ltc_distance(&ggx, point, (Parts){{0}}), 2, 0);
    ASSERT_NEAR(ltc_distance(&ggx, point, (Parts){{NAN, 0, 0, 1}}), 2, 0);
}

Test(ltc, the_kernels_gradient_is_that_of_its_cost)
{
    static LtcSamples samples = {.count = 4 * MAX_LANES};
    Random random = {1};
    for (int i = 0; i < samples.count; i++) {
        double z = 1.2 * random_unit(&random) - 0.2;
        double phi = PI * random_unit(&random);
        samples.x[i] = (float)(sqrt(1 - z * z) * cos(phi));
        samples.y[i] = (float)(sqrt(1 - z * z) * sin(phi));
        samples.z[i] = (float)z;
        samples.inverse_density[i] = (float)(1 + random_unit(&random));
        samples.weight[i] = 1.0f / (float)samples.count;
    }
    double entries[LTC_ENTRIES] = {1.1, -0.2, 0.1, 0.9};
    LtcCost cost = sum_ltc_cost_scalar(&samples, entries);
    for (int i = 0; i < LTC_ENTRIES; i++) {
        double centre = entries[i];
        entries[i] = centre + 1e-3;
        double above = sum_ltc_cost_scalar(&samples, entries).value;
        entries[i] = centre - 1e-3;
        double below = sum_ltc_cost_scalar(&samples, entries).value;
        entries[i] = centre;
        ASSERT_NEAR(cost.gradient[i], (above - below) / 2e-3, 2e-4);
    }
}

// The closed form of a half-space's form factor, against a sum over the sphere.
Test(ltc, a_lobe_has_no_half_space_penalty_against_itself)
{
    Ltc w = {0.6, -0.3, 0.5, 0.4};
    Brdf ggx = ggx_brdf(catalog_row(&VISIBILITIES, 0));
    LtcPenalties penalties = ltc_penalties_begin(&ggx, shading_point(0.6, 0.5));
    int count = 40000;
    for (int i = 0; i < count; i++) {
        double z = 2 * (i + 0.5) / count - 1;
        double phi = PI * (sqrt(5) - 1) * i;
        double radius = sqrt(1 - z * z);
        LobeLight light = {.direction = {radius * cos(phi), radius * sin(phi), z}};
        ltc_penalties_add_light(&penalties, &light,
                                ltc_density(w, light.direction) * 4 * PI / count);
    }
    double same[LTC_PENALTIES];
    double other[LTC_PENALTIES];
    ltc_penalties_evaluate(&penalties, w, same);
    ltc_penalties_evaluate(&penalties, (Ltc){1, 0, 0, 1}, other);
    for (int i = 1; i < LTC_PENALTIES; i++) {
        ASSERT_NEAR(same[i] / penalties.half_space_scale, 0, 1e-3);
        cr_assert_gt(fabs(other[i]) / penalties.half_space_scale, 0.01);
    }
}

// A narrow GGX lobe is an LTC: 2 alpha wide about the mirror direction, and v times that across.
Test(ltc, a_narrow_lobe_is_found_exactly)
{
    Parts w = computed(CHANNEL_LTC_M00, catalog_row(&VISIBILITIES, 0), isa_best(),
                       shading_point(0.6, 0.02));
    ASSERT_NEAR(w.part[0], 0.6 * 0.6, 2e-3);
    ASSERT_NEAR(w.part[2] / w.part[0], 0.8 / 0.6, 1e-4);
    ASSERT_NEAR(0.6 * w.part[3] - 0.8 * w.part[1], 2 * 0.0004 * 0.6, 5e-6);
}

// Above n_dot_v = 0.5 the highlight needs no help, so the fit is the closest lobe, to within what
// rounding its cost and the second quadrature account for.
Test(ltc, no_nearby_matrix_is_closer_for_any_visibility_term)
{
    Random random = {2};
    for (size_t i = 0; i < 5 * VISIBILITIES.count; i++) {
        Brdf ggx = ggx_brdf(catalog_row(&VISIBILITIES, i % VISIBILITIES.count));
        ShadingPoint point =
            shading_point(0.5 + 0.5 * random_unit(&random), 0.2 + 0.8 * random_unit(&random));
        Parts w = computed(CHANNEL_LTC_M00, ggx.visibility, isa_best(), point);
        double distance = ltc_distance(&ggx, point, w);
        cr_assert_lt(distance, 0.15);
        for (int trial = 0; trial < 20; trial++) {
            Parts moved = w;
            for (int k = 0; k < LTC_ENTRIES; k++) {
                moved.part[k] += 0.05 * w.part[3] * (random_unit(&random) - 0.5);
            }
            cr_assert_gt(ltc_distance(&ggx, point, moved), distance - 0.003);
        }
    }
}

Test(ltc, the_entries_keep_to_their_ranges)
{
    const Integral *integral = channel_get(CHANNEL_LTC_M00)->integral;
    for (int i = 0; i < 36 * (int)VISIBILITIES.count; i++) {
        ShadingPoint point = shading_point(square(i % 6 / 5.0), i / 6 % 6 / 5.0);
        Parts w = computed(CHANNEL_LTC_M00, catalog_row(&VISIBILITIES, (size_t)i / 36), isa_best(),
                           point);
        cr_assert_gt(w.part[0] * w.part[3] - w.part[1] * w.part[2], 0);
        for (int k = 0; k < LTC_ENTRIES; k++) {
            cr_assert(w.part[k] >= integral->ranges[k].low && w.part[k] <= integral->ranges[k].high,
                      "entry %d is %g at point %d", k, w.part[k], i);
        }
    }
}

Test(ltc, a_sphere_matches_its_closed_forms)
{
    const Visibility *any = catalog_row(&VISIBILITIES, 0);
    for (int i = 0; i <= 10; i++) {
        double z = i / 5.0 - 1;
        Parts point_light = computed(CHANNEL_SPHERE, any, ISA_SCALAR, shading_point(1, i / 10.0));
        Parts hemisphere = computed(CHANNEL_SPHERE, any, ISA_SCALAR, shading_point(0, i / 10.0));
        ASSERT_NEAR(point_light.part[0], fmax(z, 0), 1e-12);
        ASSERT_NEAR(hemisphere.part[0], (1 + z) / 2, 1e-12);
    }
}
