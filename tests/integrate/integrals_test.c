// Every route to every integral, against stored true values and closed forms.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "integrate/diffuse.h"
#include "integrate/estimate.h"
#include "integrate/reference.h"
#include "integrate/sheen.h"
#include "integrate/table.h"
#include "support/support.h"

// Splits a file into lines, skipping its heading. The first call passes the file.
static char *next_line(const char *path)
{
    if (path) {
        strtok((char *)read_project_file(path).data, "\n");
    }
    return strtok(NULL, "\n");
}

static SplitSum estimate(const Visibility *visibility, Method method, Surface surface)
{
    SplitSum sum;
    estimate_split_sums(estimator_create(visibility, &method, isa_best(), &test_arena, &test_error),
                        &surface, 1, &sum);
    return sum;
}

static void assert_all_routes_give(const Visibility *visibility, Surface surface, SplitSum truth)
{
    const SplitSum routes[] = {reference_split_sum(visibility, surface),
                               estimate(visibility, method_exact(), surface),
                               estimate(visibility, method_default(), surface)};
    const double tolerances[] = {2e-7, 5e-7, 3e-5};
    for (size_t i = 0; i < COUNT_OF(routes); i++) {
        ASSERT_NEAR(routes[i].a, truth.a, tolerances[i]);
        ASSERT_NEAR(routes[i].b, truth.b, tolerances[i]);
    }
}

static double reference_channel(const Visibility *visibility, ChannelId id, Surface surface)
{
    Convention convention = {visibility, .channel_count = 1, .channels = {channel_get(id)}};
    double values[MAX_CHANNELS];
    reference_channels(&convention, surface, values);
    return values[0];
}

Test(integrals, a_and_b_match_the_stored_values)
{
    int count = 0;
    for (char *line = next_line("tests/data/ggx.csv"); line; line = next_line(NULL), count++) {
        char name[32];
        Surface surface;
        SplitSum truth;
        cr_assert_eq(sscanf(line, "%31[^,],%lf,%lf,%lf,%lf", name, &surface.n_dot_v,
                            &surface.roughness, &truth.a, &truth.b),
                     5);
        assert_all_routes_give(catalog_find(&VISIBILITIES, name), surface, truth);
    }
    cr_assert_eq(count, 168);
}

Test(integrals, a_smooth_surface_is_a_mirror)
{
    for (size_t i = 0; i < VISIBILITIES.count; i++) {
        for (int step = 1; step <= 10; step++) {
            double fresnel = pow(1 - step / 10.0, 5);
            SplitSum truth = {1 - fresnel, fresnel};
            assert_all_routes_give(catalog_row(&VISIBILITIES, i), (Surface){step / 10.0, 0}, truth);
            assert_all_routes_give(catalog_row(&VISIBILITIES, i), (Surface){step / 10.0, 1e-5},
                                   truth);
        }
    }
}

Test(integrals, the_roughest_albedo_has_a_closed_form)
{
    const Visibility *correlated = catalog_find(&VISIBILITIES, "smith_correlated");
    for (int step = 0; step < 24; step++) {
        double v = pow(0.5, step);
        double truth = 1 - v * log(1 + 1 / v);
        SplitSum exact = estimate(correlated, method_exact(), (Surface){v, 1});
        ASSERT_NEAR(exact.a + exact.b, truth, 1e-6);
        ASSERT_NEAR(reference_channel(correlated, CHANNEL_E, (Surface){v, 1}), truth, 2e-7);
    }
}

Test(integrals, the_separable_albedo_matches_sforza_and_pellacini)
{
    char *text = (char *)read_shared_file("peer-luts/sforza_conductors_table.csv").data;
    const Visibility *separable = catalog_find(&VISIBILITIES, "smith_separable");
    for (int row = 0; row < 32; row++) {
        for (int column = 0; column < 32; column++, text++) {
            Surface surface = {fmax(column / 31.0, 0.02), fmax(row / 31.0, 0.035)};
            SplitSum sum = estimate(separable, method_exact(), surface);
            ASSERT_NEAR(sum.a + sum.b, strtod(text, &text), 1e-6);
        }
    }
}

Test(integrals, every_sequence_under_every_sampler_converges_to_the_truth)
{
    const Visibility *visibility = catalog_row(&VISIBILITIES, 0);
    Surface surface = {0.3, 0.75};
    SplitSum truth = reference_split_sum(visibility, surface);
    for (size_t i = 0; i < SEQUENCES.count; i++) {
        for (size_t j = 0; j < SAMPLERS.count; j++) {
            Method method = {catalog_row(&SEQUENCES, i), catalog_row(&SAMPLERS, j),
                             .samples = 1 << 16};
            double tolerance = method.sequence == catalog_find(&SEQUENCES, "random") ? 1e-2 : 5e-4;
            SplitSum sum = estimate(visibility, method, surface);
            ASSERT_NEAR(sum.a, truth.a, tolerance);
            ASSERT_NEAR(sum.b, truth.b, tolerance / 10);
        }
    }
}

Test(integrals, visible_normals_keep_a_mirrors_energy_with_any_points)
{
    for (size_t i = 0; i < SEQUENCES.count; i++) {
        Method method = {catalog_row(&SEQUENCES, i), catalog_find(&SAMPLERS, "ggx_visible"),
                         .samples = 7};
        if (!method_is_quadrature(&method)) {
            SplitSum sum = estimate(catalog_row(&VISIBILITIES, 0), method, (Surface){0.5, 1e-4});
            ASSERT_NEAR(sum.a + sum.b, 1, 2e-6);
        }
    }
}

Test(integrals, e_avg_matches_the_stored_values)
{
    int count = 0;
    for (char *line = next_line("tests/data/ggx_average.csv"); line;
         line = next_line(NULL), count++) {
        char name[32];
        double roughness;
        double truth;
        cr_assert_eq(sscanf(line, "%31[^,],%lf,%lf", name, &roughness, &truth), 3);
        const Visibility *visibility = catalog_find(&VISIBILITIES, name);
        ASSERT_NEAR(reference_channel(visibility, CHANNEL_E_AVG, (Surface){0, roughness}), truth,
                    3e-7);

        // With its ends on the grid, a table of 101 rows has one at each stored roughness.
        Layout layout = {convention_default(), 1, 101};
        layout.convention.visibility = visibility;
        layout.convention.grid = catalog_find(&GRIDS, "ends");
        layout.convention.channels[0] = channel_get(CHANNEL_E_AVG);
        layout.convention.channel_count = 1;
        Method method = method_default();
        Compute compute = compute_default();
        Table table;
        ASSERT_OK(table_integrate(&layout, &method, &compute, &test_arena, &table, &test_error));
        ASSERT_NEAR(*table_texel(&table, 0, (int)lround(100 * roughness)), truth, 1e-6);
    }
    cr_assert_eq(count, 20);
}

Test(integrals, sheen_matches_the_stored_values)
{
    GaussRule rule = gauss_legendre(SHEEN_RULE_NODES);
    int count = 0;
    for (char *line = next_line("tests/data/sheen.csv"); line; line = next_line(NULL), count++) {
        Surface surface;
        double truth;
        cr_assert_eq(sscanf(line, "%lf,%lf,%lf", &surface.n_dot_v, &surface.roughness, &truth), 3);
        double albedo;
        sheen_albedos(&rule, &surface, 1, &albedo);
        ASSERT_NEAR(albedo, truth, 3e-6);
        ASSERT_NEAR(reference_channel(NULL, CHANNEL_SHEEN, surface), truth, 3e-6);
    }
    cr_assert_eq(count, 25);
}

// Unity divides by the albedo at n_dot_v = roughness = 1.
Test(integrals, unitys_diffuse_has_its_normalisation_and_matches_quadrature)
{
    ASSERT_NEAR(unity_diffuse_albedo((Surface){1, 1}), 1, 1e-5);
    Random random = {11};
    for (int i = 0; i < 20; i++) {
        Surface surface;
        surface.n_dot_v = random_unit(&random);
        surface.roughness = random_unit(&random);
        ASSERT_NEAR(unity_diffuse_albedo(surface) - 0.5,
                    reference_channel(NULL, CHANNEL_UNITY_DIFFUSE, surface), 1e-9);
    }
}
