// Every route to every integral, against stored true values and closed forms.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/integrate/reference.h"
#include "core/table/table.h"
#include "helpers/helpers.h"

// Splits a file into lines, skipping its heading. The first call passes the file.
static char *next_line(const char *path)
{
    if (path) {
        strtok((char *)read_project_file(path).data, "\n");
    }
    return strtok(NULL, "\n");
}

static double computed(ChannelId id, const Visibility *visibility, Method method,
                       ShadingPoint point)
{
    const Channel *channel = channel_get(id);
    method = integral_method(channel->integral, &method);
    Parts parts;
    channel->integral->compute(
        estimator_create(visibility, &method, isa_best(), &test_arena, &test_error), &point, 1,
        &parts);
    return channel_value(channel, parts);
}

static double reference_channel(const Visibility *visibility, ChannelId id, ShadingPoint point)
{
    Convention convention = {visibility, .channel_count = 1, .channels = {channel_get(id)}};
    double values[MAX_CHANNELS];
    convention_reference(&convention, point, values);
    return values[0];
}

static void assert_routes_give(ChannelId id, const Visibility *visibility, ShadingPoint point,
                               double truth)
{
    ASSERT_NEAR(reference_channel(visibility, id, point), truth, 2e-7);
    ASSERT_NEAR(computed(id, visibility, method_exact(), point), truth, 5e-7);
    ASSERT_NEAR(computed(id, visibility, method_default(), point), truth, 3e-5);
}

typedef struct {
    double a, b;
} SplitSum;

static void assert_all_routes_give(const Visibility *visibility, ShadingPoint point, SplitSum truth)
{
    assert_routes_give(CHANNEL_A, visibility, point, truth.a);
    assert_routes_give(CHANNEL_B, visibility, point, truth.b);
}

static SplitSum estimate(const Visibility *visibility, Method method, ShadingPoint point)
{
    return (SplitSum){computed(CHANNEL_A, visibility, method, point),
                      computed(CHANNEL_B, visibility, method, point)};
}

static ShadingPoint random_point(Random *random)
{
    double n_dot_v = random_unit(random);
    return shading_point(n_dot_v * n_dot_v, random_unit(random));
}

// Whatever is added to the catalog is tested here.
Test(integrals, each_agrees_with_its_check_its_range_and_its_list_of_inputs)
{
    Random random = {5};
    for (ChannelId id = 0; id < CHANNEL_ZERO; id++) {
        const Channel *channel = channel_get(id);
        ASSERT_OK(channel_check(channel, &test_error));
        if (channel->integral->distance) {
            continue; // A fitted lobe has no true values: see ltc_test.c.
        }
        ValueRange range = channel_range(channel);
        const Visibility *visibility = catalog_row(&VISIBILITIES, 0);
        for (int i = 0; i < 10; i++) {
            ShadingPoint point = i < 4 ? shading_point(i % 2, i >= 2) : random_point(&random);
            double value = computed(id, visibility, method_default(), point);
            ASSERT_NEAR(value, reference_channel(visibility, id, point), 5e-5 * fmax(value, 1));
            cr_assert(value >= range.low - 1e-6 && value <= range.high + 1e-6, "%s: %g",
                      channel->entry.name, value);
        }

        ShadingPoint point = shading_point(0.3, 0.6);
        double value = computed(id, visibility, method_default(), point);
        for (Input input = 0; input < INPUT_COUNT; input++) {
            ShadingPoint moved = point;
            *point_input(&moved, input) += 0.1;
            cr_assert_eq(computed(id, visibility, method_default(), moved) != value,
                         channel->integral->inputs[input]);
        }
        cr_assert_eq(computed(id, catalog_row(&VISIBILITIES, 1), method_default(), point) != value,
                     channel->integral->is_of_specular);
    }
}

// With so few points, a kernel that drew or weighed any of them otherwise would be far off.
Test(integrals, the_kernel_gives_what_the_plain_loop_gives_from_the_same_points)
{
    Random random = {6};
    for (size_t i = 0; i < SAMPLERS.count * VISIBILITIES.count * 8; i++) {
        Method method = {catalog_row(&SEQUENCES, i % 8 % 3),
                         catalog_row(&SAMPLERS, i / 8 % SAMPLERS.count), 50, (uint32_t)i};
        Brdf brdf = ggx_brdf(catalog_row(&VISIBILITIES, i / 8 / SAMPLERS.count));
        brdf.sampler = method.sampler;
        ShadingPoint point = random_point(&random);
        Parts plain = albedo_by_sampling(&brdf, schlick_split, point, &method);
        SplitSum kernel = estimate(brdf.visibility, method, point);
        double tolerance = 1e-5 * fmax(1, kernel.a + kernel.b);
        ASSERT_NEAR(kernel.a, plain.part[0], tolerance);
        ASSERT_NEAR(kernel.b, plain.part[1], tolerance);
    }
}

static double lambert(const Brdf *brdf, ShadingPoint point, Reflection light)
{
    (void)brdf, (void)point, (void)light;
    return 1 / M_PI;
}

Test(integrals, the_plain_loop_takes_any_brdf)
{
    Brdf white = {lambert, .sampler = catalog_find(&SAMPLERS, "uniform")};
    Method method = method_default();
    Parts albedo = albedo_by_sampling(&white, schlick_split, shading_point(0.4, 0.5), &method);
    ASSERT_NEAR(albedo.part[0] + albedo.part[1], 1, 1e-5);
    albedo = reference_albedo(&white, schlick_split, shading_point(0.4, 0.8));
    ASSERT_NEAR(albedo.part[0] + albedo.part[1], 1, 1e-5);
}

Test(integrals, a_and_b_match_the_stored_values)
{
    int count = 0;
    for (char *line = next_line("tests/data/ggx.csv"); line; line = next_line(NULL), count++) {
        char name[32];
        ShadingPoint point = shading_point(0, 0);
        SplitSum truth;
        cr_assert_eq(sscanf(line, "%31[^,],%lf,%lf,%lf,%lf", name, &point.n_dot_v, &point.roughness,
                            &truth.a, &truth.b),
                     5);
        assert_all_routes_give(catalog_find(&VISIBILITIES, name), point, truth);
    }
    cr_assert_eq(count, 168);
}

Test(integrals, a_smooth_surface_is_a_mirror)
{
    for (size_t i = 0; i < VISIBILITIES.count; i++) {
        for (int step = 1; step <= 10; step++) {
            double fresnel = pow(1 - step / 10.0, 5);
            SplitSum truth = {1 - fresnel, fresnel};
            assert_all_routes_give(catalog_row(&VISIBILITIES, i), shading_point(step / 10.0, 0),
                                   truth);
            assert_all_routes_give(catalog_row(&VISIBILITIES, i), shading_point(step / 10.0, 1e-5),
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
        SplitSum exact = estimate(correlated, method_exact(), shading_point(v, 1));
        ASSERT_NEAR(exact.a + exact.b, truth, 1e-6);
        ASSERT_NEAR(reference_channel(correlated, CHANNEL_E, shading_point(v, 1)), truth, 2e-7);
    }
}

Test(integrals, the_separable_albedo_matches_sforza_and_pellacini)
{
    char *text = (char *)read_shared_file("peer-luts/sforza_conductors_table.csv").data;
    const Visibility *separable = catalog_find(&VISIBILITIES, "smith_separable");
    for (int row = 0; row < 32; row++) {
        for (int column = 0; column < 32; column++, text++) {
            ShadingPoint point = shading_point(fmax(column / 31.0, 0.02), fmax(row / 31.0, 0.035));
            SplitSum sum = estimate(separable, method_exact(), point);
            ASSERT_NEAR(sum.a + sum.b, strtod(text, &text), 1e-6);
        }
    }
}

Test(integrals, every_sequence_under_every_sampler_converges_to_the_truth)
{
    const Visibility *visibility = catalog_row(&VISIBILITIES, 0);
    ShadingPoint point = shading_point(0.3, 0.75);
    SplitSum truth = {reference_channel(visibility, CHANNEL_A, point),
                      reference_channel(visibility, CHANNEL_B, point)};
    for (size_t i = 0; i < SEQUENCES.count; i++) {
        for (size_t j = 0; j < SAMPLERS.count; j++) {
            Method method = {catalog_row(&SEQUENCES, i), catalog_row(&SAMPLERS, j),
                             .samples = 1 << 16};
            double tolerance = method.sequence == catalog_find(&SEQUENCES, "random") ? 1e-2 : 5e-4;
            SplitSum sum = estimate(visibility, method, point);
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
            SplitSum sum =
                estimate(catalog_row(&VISIBILITIES, 0), method, shading_point(0.5, 1e-4));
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
        ASSERT_NEAR(reference_channel(visibility, CHANNEL_E_AVG, shading_point(0, roughness)),
                    truth, 3e-7);

        // With its ends on the grid, a table of 101 rows has one at each stored roughness.
        Layout layout = {convention_default(), 1, 101, 1};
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
    int count = 0;
    for (char *line = next_line("tests/data/sheen.csv"); line; line = next_line(NULL), count++) {
        ShadingPoint point = shading_point(0, 0);
        double truth;
        cr_assert_eq(sscanf(line, "%lf,%lf,%lf", &point.n_dot_v, &point.roughness, &truth), 3);
        ASSERT_NEAR(computed(CHANNEL_SHEEN, NULL, method_default(), point), truth, 3e-6);
        ASSERT_NEAR(reference_channel(NULL, CHANNEL_SHEEN, point), truth, 3e-6);
    }
    cr_assert_eq(count, 25);
}

Test(integrals, gltfs_sheen_matches_the_stored_values)
{
    int count = 0;
    for (char *line = next_line("tests/data/charlie.csv"); line; line = next_line(NULL), count++) {
        ShadingPoint point = shading_point(0, 0);
        double truth;
        cr_assert_eq(sscanf(line, "%lf,%lf,%lf", &point.n_dot_v, &point.roughness, &truth), 3);
        ASSERT_NEAR(computed(CHANNEL_SHEEN_ESTEVEZ_KULLA, NULL, method_default(), point), truth,
                    2e-5);
        ASSERT_NEAR(reference_channel(NULL, CHANNEL_SHEEN_ESTEVEZ_KULLA, point), truth, 2e-5);
    }
    cr_assert_eq(count, 144);
}

// Unity divides by the albedo at n_dot_v = roughness = 1.
Test(integrals, unitys_diffuse_has_its_normalisation_and_matches_quadrature)
{
    ASSERT_NEAR(computed(CHANNEL_UNITY_DIFFUSE, NULL, method_default(), shading_point(1, 1)), 0.5,
                1e-5);
    Random random = {11};
    for (int i = 0; i < 20; i++) {
        ShadingPoint point = random_point(&random);
        ASSERT_NEAR(computed(CHANNEL_UNITY_DIFFUSE, NULL, method_default(), point),
                    reference_channel(NULL, CHANNEL_UNITY_DIFFUSE, point), 1e-9);
    }
}

Test(integrals, f82_matches_the_stored_values)
{
    int count = 0;
    for (char *line = next_line("tests/data/f82.csv"); line; line = next_line(NULL), count++) {
        ShadingPoint point = shading_point(0, 0);
        double correlated;
        double separable;
        cr_assert_eq(sscanf(line, "%lf,%lf,%*f,%*f,%lf,%*f,%*f,%lf", &point.n_dot_v,
                            &point.roughness, &correlated, &separable),
                     4);
        assert_routes_give(CHANNEL_F82, catalog_find(&VISIBILITIES, "smith_correlated"), point,
                           correlated);
        assert_routes_give(CHANNEL_F82, catalog_find(&VISIBILITIES, "smith_separable"), point,
                           separable);
    }
    cr_assert_eq(count, 144);
}
