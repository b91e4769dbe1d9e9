#include <math.h>

#include "core/fit/fit.h"
#include "helpers/helpers.h"
#include "support/base/random.h"

typedef struct {
    const char *model;
    int cost;
    double rms, max;
} Figures;

static Fit builtin(const char *name, Coefficients coefficients, size_t visibility)
{
    Compute compute = compute_default();
    Fit fit;
    FitSpec spec;
    ASSERT_OK(fit_spec_of_builtin(catalog_find(&MODELS, name), coefficients,
                                  catalog_row(&VISIBILITIES, visibility), &spec, &test_error));
    ASSERT_OK(fit_run(&spec, &compute, &test_arena, &fit, NULL, &test_error));
    return fit;
}

static void assert_within(const Fit *fit, const Figures *limits)
{
    cr_assert_leq(fit->cost, limits->cost, "%s", limits->model);
    cr_assert_leq(fit->errors.rms, limits->rms, "%s: %g", limits->model, fit->errors.rms);
    cr_assert_leq(fit->errors.max.size, limits->max, "%s: %g", limits->model, fit->errors.max.size);
}

// Edges, corners, and random points that crowd toward zero as well as spread evenly.
static void assert_conserves_energy(const Fit *fit)
{
    enum {
        COUNT = 4000
    };
    static ShadingPoint points[COUNT];
    static float values[COUNT][2];
    Random random = {3};
    for (int i = 0; i < COUNT; i++) {
        double u = random_unit(&random);
        double w = random_unit(&random);
        points[i] = shading_point((const double[]){0, 1, u, u, pow(u, 12)}[i % 5],
                                  (const double[]){0, 1, w, w, pow(w, 6)}[i / 5 % 5]);
    }
    ASSERT_OK(fit_evaluate(fit, points, COUNT, values[0], &test_error));
    for (int i = 0; i < COUNT; i++) {
        cr_assert(values[i][0] >= 0 && values[i][1] >= 0 && values[i][0] + values[i][1] <= 1.001f);
    }
}

static void assert_worst_error_is_real(const Fit *fit)
{
    const WorstError *worst = &fit->errors.max;
    ShadingPoint point = shading_point(worst->inputs[0], worst->inputs[1]);
    Convention split_sum = convention_default();
    split_sum.visibility = fit->target.table.visibility;
    double truth[MAX_CHANNELS];
    convention_reference(&split_sum, point, truth);
    float values[2];
    ASSERT_OK(fit_evaluate(fit, &point, 1, values, &test_error));
    ASSERT_NEAR(fabs(values[worst->output] - truth[worst->output]), worst->size, 5e-6);
}

Test(models, ours_meet_their_figures_and_conserve_energy)
{
    const Figures limits[] = {
        {"dfg_fast", 15, 0.030, 0.15},
        {"dfg_balanced", 36, 0.008, 0.05},
        {"dfg_precise", 72, 0.002, 1.0 / 255},
    };
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        for (size_t visibility = 0; visibility < VISIBILITIES.count; visibility++) {
            Fit fit = builtin(limits[i].model, COEFFICIENTS_FITTED, visibility);
            if (visibility == 0) {
                assert_within(&fit, &limits[i]);
            }
            cr_assert_leq(fit.errors.rms, limits[i].rms);
            cr_assert(isfinite(fit.errors.half_max));
            assert_conserves_energy(&fit);
            assert_worst_error_is_real(&fit);
        }
    }
}

// The limits are the errors of Kulla and Conty's fits, and of MaterialX's for sheen.
Test(models, ours_for_other_channels_beat_the_published_ones)
{
    const Figures limits[] = {
        {"e_fit", 30, 0.0042, 0.046},
        {"e_avg_fit", 10, 0.0006, 0.0012},
        {"sheen_fit", 30, 0.012, 0.066},
        {"unity_diffuse_fit", 10, 0.0001, 0.001},
    };
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        for (size_t visibility = 0; visibility < VISIBILITIES.count; visibility++) {
            Fit fit = builtin(limits[i].model, COEFFICIENTS_FITTED, visibility);
            assert_within(&fit, &limits[i]);
        }
    }
}

Test(models, published_ones_have_their_known_errors)
{
    Fit karis = builtin("karis", COEFFICIENTS_AS_GIVEN, 0);
    ASSERT_NEAR(karis.errors.rms, 0.092, 0.0005);
    ASSERT_NEAR(karis.errors.max.size, 0.48, 0.005);
    Fit materialx = builtin("materialx", COEFFICIENTS_AS_GIVEN, 0);
    cr_assert_eq(materialx.cost, 47);
    ASSERT_NEAR(materialx.errors.rms, 0.0095, 0.0001);
    ASSERT_NEAR(materialx.errors.max.size, 0.11, 0.005);
}

// Without regularisation, this model's best fit has a pole for every visibility term.
Test(models, materialx_is_refitted_clear_of_its_poles)
{
    for (size_t visibility = 0; visibility < VISIBILITIES.count; visibility++) {
        Fit fit = builtin("materialx", COEFFICIENTS_FITTED, visibility);
        cr_assert_leq(fit.errors.rms, visibility == 0 ? 0.0064 : 0.014);
        cr_assert_leq(fit.errors.closed_max.size, 0.2);
    }
}

static bool fit_table(const char *name, ChannelId first, ChannelId second, Fit *fit)
{
    Compute compute = compute_default();
    FitSpec spec = {{TARGET_TABLE, .table = convention_default()},
                    catalog_find(&MODELS, name),
                    .coefficients = COEFFICIENTS_AS_GIVEN};
    spec.target.table.channels[0] = channel_get(first);
    spec.target.table.channels[1] = channel_get(second);
    return fit_run(&spec, &compute, &test_arena, fit, NULL, &test_error);
}

Test(models, give_the_channels_that_the_table_holds)
{
    const char *const names[] = {"karis", "lazarov"}; // Of a and b; of b and e.
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        Fit ab;
        Fit eb;
        ASSERT_OK(fit_table(names[i], CHANNEL_A, CHANNEL_B, &ab));
        ASSERT_OK(fit_table(names[i], CHANNEL_E, CHANNEL_B, &eb));
        cr_assert_str_eq(eb.graph.outputs[0].name, "e");
        float from_ab[2];
        float from_eb[2];
        ASSERT_OK(
            fit_evaluate(&ab, &(ShadingPoint){0.3, 0.4, DEFAULT_IOR}, 1, from_ab, &test_error));
        ASSERT_OK(
            fit_evaluate(&eb, &(ShadingPoint){0.3, 0.4, DEFAULT_IOR}, 1, from_eb, &test_error));
        ASSERT_NEAR(from_eb[0], from_ab[0] + from_ab[1], 1e-6);
        cr_assert_eq(from_eb[1], from_ab[1]);
    }
    Fit fit;
    ASSERT_FAILS(fit_table("karis", CHANNEL_E, CHANNEL_SHEEN, &fit), STATUS_BAD_INPUT,
                 "output \"a\" is not a channel of the table, which holds e, sheen");
}

Test(models, a_shared_cache_changes_no_result)
{
    Compute compute = compute_default();
    TruthCache cache = {0};
    const size_t visibilities[] = {0, 0, 1};
    for (size_t i = 0; i < COUNT_OF(visibilities); i++) {
        Fit alone = builtin("e_avg_fit", COEFFICIENTS_FITTED, visibilities[i]);
        Fit cached;
        FitSpec spec = {alone.target, alone.model, .cache = &cache};
        ASSERT_OK(fit_run(&spec, &compute, &test_arena, &cached, NULL, &test_error));
        cr_assert_not_null(cache.table.values);
        cr_assert_eq(cached.errors.rms, alone.errors.rms);
    }
    arena_free(&cache.arena);
}
