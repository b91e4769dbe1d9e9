#include <math.h>
#include <string.h>

#include "helpers/helpers.h"
#include "tool/compare/convergence.h"

static Convergence run(const ConvergenceSettings *settings)
{
    Compute compute = compute_default();
    Convergence study;
    ASSERT_OK(convergence_run(settings, &compute, &test_arena, &study, &test_error));
    return study;
}

static const ConvergenceCurve *curve(const Convergence *study, const char *sampler,
                                     const char *sequence)
{
    int i = 0;
    while (strcmp(study->curves[i].sampler->entry.name, sampler) != 0 ||
           strcmp(study->curves[i].sequence->entry.name, sequence) != 0) {
        cr_assert_lt(++i, study->curve_count);
    }
    return &study->curves[i];
}

// In two dimensions, Monte Carlo converges as n^-1/2, jitter across an edge as n^-3/4, and a
// low-discrepancy set at least as fast.
Test(convergence, the_orders_are_those_of_the_theory)
{
    ConvergenceSettings settings = convergence_defaults();
    settings.size = 4;
    settings.count = 5;
    Convergence study = run(&settings);
    cr_assert_eq(study.curve_count, 9);
    ASSERT_NEAR(curve(&study, "ggx_visible", "random")->order, 0.5, 0.15);
    ASSERT_NEAR(curve(&study, "ggx_visible", "stratified")->order, 0.85, 0.2);
    cr_assert_gt(curve(&study, "ggx_visible", "hammersley")->order, 0.8);
    cr_assert_lt(curve(&study, "ggx_visible", "hammersley")->rms[4],
                 curve(&study, "ggx", "hammersley")->rms[4]);
    cr_assert_lt(curve(&study, "ggx", "hammersley")->rms[4],
                 curve(&study, "uniform", "hammersley")->rms[4]);
}

Test(convergence, a_point_of_a_curve_is_the_error_against_the_reference_integrator)
{
    ConvergenceSettings settings = convergence_defaults();
    settings.size = 1;
    settings.count = 2;
    settings.visibility = catalog_find(&VISIBILITIES, "schlick_ggx");
    Convergence study = run(&settings);
    const ConvergenceCurve *textbook = curve(&study, "ggx", "hammersley");

    Layout layout = {convention_default(), 1, 1, 1};
    layout.convention.visibility = settings.visibility;
    Method method = {textbook->sequence, textbook->sampler, settings.samples[1], 0};
    Compute compute = compute_default();
    Table table;
    ASSERT_OK(table_integrate(&layout, &method, &compute, &test_arena, &table, &test_error));
    double truth[MAX_CHANNELS];
    convention_reference(&layout.convention, shading_point(0.5, 0.5), truth);
    double errors[] = {fabs(table.values[0] - truth[0]), fabs(table.values[1] - truth[1])};
    ASSERT_NEAR(textbook->rms[1], hypot(errors[0], errors[1]) / sqrt(2), 3e-6);
    ASSERT_NEAR(textbook->max[1], fmax(errors[0], errors[1]), 3e-6);
}

Test(convergence, bad_settings_are_refused)
{
    ConvergenceSettings settings = convergence_defaults();
    settings.samples[2] = settings.samples[1];
    ASSERT_FAILS(convergence_check(&settings, &test_error), STATUS_BAD_INPUT, "rising");
    settings = convergence_defaults();
    settings.samples[settings.count - 1] = MAX_SAMPLES;
    ASSERT_FAILS(convergence_check(&settings, &test_error), STATUS_BAD_INPUT, "above the limit");
    settings.count = 1;
    ASSERT_FAILS(convergence_check(&settings, &test_error), STATUS_BAD_INPUT, "give 2 to 32");
    settings.size = 0;
    ASSERT_FAILS(convergence_check(&settings, &test_error), STATUS_BAD_INPUT, "use 1 to 32");
}
