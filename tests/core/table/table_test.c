#include <math.h>
#include <string.h>

#include "core/table/probe.h"
#include "helpers/helpers.h"

static Table integrate_on(const Compute *compute, Layout layout, Method method)
{
    Table table;
    ASSERT_OK(table_integrate(&layout, &method, compute, &test_arena, &table, &test_error));
    return table;
}

static Table integrate(Layout layout, Method method)
{
    Compute compute = compute_default();
    return integrate_on(&compute, layout, method);
}

static size_t value_count(const Layout *layout)
{
    return (size_t)layout->width * layout->height * layout->convention.channel_count;
}

// From 0 to count - 1, and as often in the first hundredth as in the last nine tenths.
static int small_index(Random *random, int count)
{
    return (int)pow(count + 1, random_unit(random)) - 1;
}

static Layout random_layout(Random *random, size_t visibility)
{
    Layout layout = {convention_default(), 1, 1, 1};
    Convention *convention = &layout.convention;
    const Axis *view = catalog_find(&AXES, random_below(random, 2) ? "n_dot_v" : "sqrt_n_dot_v");
    const Axis *roughness = catalog_find(&AXES, random_below(random, 2) ? "roughness" : "alpha");
    bool transposed = random_below(random, 2);
    convention->visibility = catalog_row(&VISIBILITIES, visibility % VISIBILITIES.count);
    convention->x = transposed ? roughness : view;
    convention->y = transposed ? view : roughness;
    convention->grid = catalog_row(&GRIDS, random_below(random, 2));
    convention->flip_y = random_below(random, 2);
    layout.width = 1 + small_index(random, MAX_TABLE_SIZE);
    layout.height = 1 + small_index(random, min_int(MAX_TABLE_SIZE, 200000 / layout.width));
    return layout;
}

// Checks texels near the hard corner more often than others.
static void assert_near_reference(const Table *table, Random *random, int texels, double tolerance)
{
    const Layout *layout = &table->layout;
    for (int i = 0; i < texels; i++) {
        int column = small_index(random, layout->width);
        int row = layout_flip_row(layout, small_index(random, layout->height));
        double truth[MAX_CHANNELS];
        convention_reference(&layout->convention, layout_point(layout, column, row), truth);
        for (int channel = 0; channel < layout->convention.channel_count; channel++) {
            ASSERT_NEAR(table_texel(table, column, row)[channel], truth[channel],
                        tolerance * fmax(1, truth[channel]));
        }
    }
}

static void assert_accurate(Layout layout, Random *random)
{
    Table exact = integrate(layout, method_exact());
    assert_near_reference(&exact, random, 40, 1e-6);

    // So every texel of this one is within 5e-5 of the truth.
    Table sampled = integrate(layout, method_default());
    for (size_t i = 0; i < value_count(&layout); i += 2) {
        const float *texel = &sampled.values[i];
        ASSERT_NEAR(texel[0], exact.values[i], 4.8e-5);
        ASSERT_NEAR(texel[1], exact.values[i + 1], 4.8e-5);
        ASSERT_NEAR(texel[0] >= 0 && texel[1] >= 0 && texel[0] + texel[1] <= 1, true, 0);
    }
}

Test(table, any_layout_is_accurate)
{
    Random random = {1};
    for (size_t i = 0; i < 16; i++) {
        assert_accurate(random_layout(&random, i), &random);
    }
}

Test(table, the_extreme_sizes_are_accurate)
{
    Random random = {2};
    const int sizes[][2] = {{1, 1}, {4096, 1}, {1, 4096}, {4096, 4096}};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        assert_accurate((Layout){convention_default(), sizes[i][0], sizes[i][1], 1}, &random);
    }
}

Test(table, the_other_channels_are_accurate_in_any_layout)
{
    Random random = {3};
    for (size_t i = 0; i < 8; i++) {
        Layout layout = random_layout(&random, i);
        layout.convention.channels[0] = channel_get(CHANNEL_SHEEN);
        layout.convention.channels[1] = channel_get(CHANNEL_UNITY_DIFFUSE);
        Table table = integrate(layout, method_default());
        assert_near_reference(&table, &random, 30, 5e-5);

        layout.convention.channels[0] = channel_get(CHANNEL_ONE);
        layout.convention.channels[1] = channel_get(CHANNEL_F82);
        table = integrate(layout, method_default());
        assert_near_reference(&table, &random, 30, 5e-6);

        layout.convention.channels[1] = channel_get(CHANNEL_E_AVG);
        table = integrate(layout, method_default());
        assert_near_reference(&table, &random, 3, 5e-6);
    }
}

Test(table, every_method_is_finite_on_the_edges_and_the_same_on_any_machine)
{
    Layout layout = {convention_default(), 37, 21, 1};
    layout.convention.grid = catalog_find(&GRIDS, "ends");
    for (size_t i = 0; i < SEQUENCES.count * SAMPLERS.count; i++) {
        Method method = {catalog_row(&SEQUENCES, i % SEQUENCES.count),
                         catalog_row(&SAMPLERS, i / SEQUENCES.count), 300, 9};
        layout.convention.visibility = catalog_row(&VISIBILITIES, (i + i / 4) % VISIBILITIES.count);
        Table plain = integrate_on(&(Compute){.threads = 1, .isa = ISA_SCALAR}, layout, method);
        for (size_t v = 0; v < value_count(&layout); v++) {
            ASSERT_NEAR(isfinite(plain.values[v]) && plain.values[v] >= 0, true, 0);
        }
        for (Isa isa = 0; isa < ISA_COUNT; isa++) {
            const InstructionSet *set = catalog_row(&INSTRUCTION_SETS, isa);
            if (set->is_available()) {
                Table other = integrate_on(&(Compute){.threads = 3, .isa = isa}, layout, method);
                cr_assert_arr_eq(other.values, plain.values, value_count(&layout) * sizeof(float));
            }
        }
    }
}

Test(table, the_probes_find_a_fault_in_the_hard_corner)
{
    Compute compute = compute_default();
    Layout layout = {convention_default(), 64, 64, 1};
    layout.convention.flip_y = true;
    Table table = integrate(layout, method_exact());
    ASSERT_NEAR(table_probe(&table, &compute).max_error, 0, 1e-6);

    ((float *)table_texel(&table, 0, 63))[1] += 0.01f;
    ProbeResult probe = table_probe(&table, &compute);
    ASSERT_NEAR(probe.max_error, 0.01, 1e-6);
    cr_assert(probe.channel == channel_get(CHANNEL_B) && probe.where.roughness == 0.5 / 64);
}

Test(table, sampling_is_bilinear_and_clamped)
{
    float values[] = {0, 1, 2, 3, 4, 5, 6, 7};
    Table table = {{convention_default(), 2, 2, 1}, values};
    table.layout.convention.flip_y = true;
    double texel[MAX_CHANNELS];
    table_sample(&table, shading_point(0.5, 0.375), texel);
    cr_assert(texel[0] == 4 && texel[1] == 5);
    table_sample(&table, shading_point(1, 1), texel);
    cr_assert(texel[0] == 2 && texel[1] == 3);
}

// n_dot_v^2 + roughness + 10 ior, which is linear along two axes and smooth along the third.
static Parts check_ramp(const Brdf *specular, ShadingPoint point)
{
    (void)specular;
    return (Parts){{point.n_dot_v * point.n_dot_v + point.roughness + 10 * point.ior}};
}

static void compute_ramp(const Estimator *estimator, const ShadingPoint *points, int count,
                         Parts *values)
{
    for (int i = 0; i < count; i++) {
        values[i] = check_ramp(&estimator->brdf, points[i]);
    }
}

static const Integral RAMP = {INTEGRAL_BY(compute_ramp, check_ramp), .inputs = {true, true, true},
                              .part_count = 1, .ranges = {{0, HUGE_VAL}},
                              .own_method = "closed form"};

static double plus_one(double x)
{
    return x + 1;
}

static double less_one(double x)
{
    return x - 1;
}

static Layout ramp_layout(const Channel *channel)
{
    static const Axis ior = {{"ior", "1 to 2"}, INPUT_IOR, plus_one, .coordinate_of = less_one};
    Layout layout = {convention_default(), 65, 41, 5};
    layout.convention.z = &ior;
    layout.convention.grid = catalog_find(&GRIDS, "ends");
    layout.convention.flip_y = true;
    layout.convention.channel_count = 1;
    layout.convention.channels[0] = channel;
    return layout;
}

Test(table, a_third_axis_makes_slices_with_or_without_interpolation)
{
    Compute compute = compute_default();
    Integral integrals[] = {RAMP, RAMP};
    integrals[1].nodes[INPUT_N_DOT_V] = integrals[1].nodes[INPUT_ROUGHNESS] = (NodeDensity){8, 3};
    for (size_t i = 0; i < COUNT_OF(integrals); i++) {
        Channel ramp = {{"ramp", ""}, &integrals[i], .parts = PART(0)};
        Table table = integrate(ramp_layout(&ramp), method_default());
        // The middle column of the fourth slice's tenth row from its roughest.
        ASSERT_NEAR(table.values[(3 * 41 + 10) * 65 + 32], 0.25 + 0.75 + 17.5, 1e-5);

        double sampled[MAX_CHANNELS];
        table_sample(&table, (ShadingPoint){0.25, 0.31, 1.6}, sampled);
        ASSERT_NEAR(sampled[0], 0.0625 + 0.31 + 16, 1e-5);

        ASSERT_NEAR(table_probe(&table, &compute).max_error, 0, 1e-6);
        for (int texel = 0; texel < 41 * 65; texel++) {
            table.values[4 * 41 * 65 + texel] *= 1.01f;
        }
        ASSERT_NEAR(table_probe(&table, &compute).max_error, 0.01, 1e-5);
    }
}

Test(table, one_axis_serves_an_integral_of_one_input)
{
    Layout layout = {convention_default(), 40, 1, 1};
    layout.convention.x = layout.convention.y;
    layout.convention.y = NULL;
    Compute compute = compute_default();
    Method method = method_default();
    Table table;
    ASSERT_FAILS(table_integrate(&layout, &method, &compute, &test_arena, &table, &test_error),
                 STATUS_BAD_INPUT, "a depends on n_dot_v");

    layout.convention.channel_count = 1;
    layout.convention.channels[0] = channel_get(CHANNEL_E_AVG);
    table = integrate(layout, method);
    assert_near_reference(&table, &(Random){4}, 4, 5e-6);
}

Test(table, a_channel_that_nothing_computes_or_checks_is_refused)
{
    Integral uncomputed = RAMP;
    Integral unchecked = RAMP;
    uncomputed.compute = NULL;
    unchecked.check = NULL;
    const Channel channels[] = {{{"new", ""}, .parts = PART(0)},
                                {{"new", ""}, &RAMP, .parts = 0},
                                {{"new", ""}, &RAMP, .parts = PART(1)},
                                {{"new", ""}, &uncomputed, .parts = PART(0)},
                                {{"new", ""}, &unchecked, .parts = PART(0)}};
    Compute compute = compute_default();
    Method method = method_default();
    for (size_t i = 0; i < COUNT_OF(channels); i++) {
        Layout layout = ramp_layout(&channels[i]);
        Table table;
        ASSERT_FAILS(table_integrate(&layout, &method, &compute, &test_arena, &table, &test_error),
                     STATUS_SYSTEM_FAILED, "the channel new");
    }
}

Test(table, a_complement_stores_one_minus_its_channel)
{
    for (ChannelId id = 0; id < CHANNEL_ZERO; id++) {
        const Channel *complement = catalog_row(&COMPLEMENTS, id);
        cr_assert_eq(channel_id(complement), id);
        cr_assert_eq(channel_check(complement, &test_error), channel_complement(id) != NULL);
    }
    cr_assert_null(channel_complement(CHANNEL_SHEEN));
    ValueRange range = channel_range(channel_complement(CHANNEL_E));
    cr_assert(range.low == 0 && range.high == 1);

    Layout layout = {convention_default(), 40, 3, 1};
    layout.convention.channel_count = 3;
    layout.convention.channels[2] = catalog_find(&COMPLEMENTS, "one_minus_e");
    Method method = method_default();
    Table table;
    ASSERT_OK(table_integrate(&layout, &method, &(Compute){.threads = 1}, &test_arena, &table,
                              &test_error));
    for (int column = 0; column < layout.width; column++) {
        const float *texel = table_texel(&table, column, 1);
        ASSERT_NEAR(texel[0] + texel[1] + texel[2], 1, 2e-7);
        double truth[MAX_CHANNELS];
        convention_reference(&layout.convention, layout_point(&layout, column, 1), truth);
        ASSERT_NEAR(texel[2], truth[2], 1e-4);
    }
}
