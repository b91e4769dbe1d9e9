#include <math.h>
#include <string.h>

#include "core/fit/fit.h"
#include "helpers/helpers.h"
#include "support/base/portable_math.h"

static Fit fit;

static bool run(FitSpec spec)
{
    Compute compute = compute_default();
    return fit_run(&spec, &compute, &test_arena, &fit, NULL, &test_error);
}

// A model with one output, y, of the first `count` of the parameters a to d.
static const Model *model_of(const char *text, int count, const double *start)
{
    static const char *const names[] = {"a", "b", "c", "d"};
    static Parameter parameters[COUNT_OF(names)];
    static Definition output;
    static Model model;
    for (int i = 0; i < count; i++) {
        parameters[i] = (Parameter){names[i], start[i]};
    }
    output = (Definition){"y", text};
    model = (Model){.formula = {parameters, count, .outputs = &output, .output_count = 1}};
    return &model;
}

#define MODEL(text, ...)                                                                           \
    model_of(text, COUNT_OF(((const double[]){__VA_ARGS__})), (const double[]){__VA_ARGS__})

static Target curve(CurveId id)
{
    return (Target){TARGET_CURVE, .curve = catalog_row(&CURVES, id)};
}

static Target function(const char *text, double low, double high)
{
    return (Target){TARGET_EXPRESSION,
                    .expression = {text, {{"x", {low, high}}}, 1, .let_count = 0}};
}

static Target file(const char *text)
{
    return (Target){TARGET_CSV, .csv = {.file_name = "data.csv", .text = text}};
}

Test(fit, gives_the_published_fresnel_coefficients)
{
    FitSpec spec = {curve(CURVE_SCHLICK_FRESNEL), .model = MODEL("exp2((a*x + b)*x)", -5, -7)};
    ASSERT_OK(run(spec));
    ASSERT_NEAR(fit.coefficients[0], -5.55473, 5e-6);
    ASSERT_NEAR(fit.coefficients[1], -6.98316, 5e-6);
    ASSERT_NEAR(fit.errors.rms, 0.002238, 5e-7);

    spec.coefficients = COEFFICIENTS_AS_GIVEN;
    ASSERT_OK(run(spec));
    ASSERT_NEAR(fit.errors.rms, 0.00369, 5e-6);
}

Test(fit, gives_the_published_gaussian_normalisation)
{
    ASSERT_OK(run((FitSpec){curve(CURVE_GAUSSIAN_SPECULAR_NORM), .model = MODEL("a + b*n", 0, 0)}));
    ASSERT_NEAR(fit.coefficients[0], 0.17287429, 2e-8);
    ASSERT_NEAR(fit.coefficients[1], 0.01388682, 1e-8);
}

Test(fit, the_gaussian_normalisation_matches_a_sum_over_angles)
{
    const double exponents[] = {1, 2.5, 16, 512};
    double norms[COUNT_OF(exponents)];
    curve(CURVE_GAUSSIAN_SPECULAR_NORM).curve->tabulate(exponents, COUNT_OF(exponents), norms);
    for (size_t i = 0; i < COUNT_OF(exponents); i++) {
        const int steps = 20000;
        double integral = 0;
        for (int step = 0; step < steps; step++) {
            double theta = PI / 2 * (step + 0.5) / steps;
            double t = (cos(theta / 2) - 1) / (pow(0.04, 1 / exponents[i]) - 1);
            integral += exp(-t * t) * cos(theta) * sin(theta) * PI * PI / steps;
        }
        ASSERT_NEAR(norms[i] * integral, 1, 1e-7);
    }
}

// The best cubic for x^4 on [-1, 1] differs from it by Chebyshev's T4 / 8.
Test(fit, minimax_finds_chebyshev_s_polynomial)
{
    ASSERT_OK(
        run((FitSpec){function("x*x*x*x", -1, 1), MODEL("a + x*(b + x*(c + x*d))", 1, 1, 1, 1),
                      .objective = catalog_row(&OBJECTIVES, OBJECTIVE_MINIMAX)}));
    ASSERT_NEAR(fit.errors.max.size, 0.125, 1e-4);
    ASSERT_NEAR(fit.coefficients[2], 1, 1e-3);
}

// For x on [1, 4], the constant 8/5 is 60% off at both ends.
Test(fit, relative_error_is_fitted_and_reported)
{
    ASSERT_OK(run((FitSpec){function("x", 1, 4), MODEL("a", 1), .is_relative = true,
                            .objective = catalog_row(&OBJECTIVES, OBJECTIVE_MINIMAX)}));
    ASSERT_NEAR(fit.errors.max.size, 0.6, 1e-3);
    ASSERT_FAILS(run((FitSpec){function("x", 0, 1), MODEL("a", 1), .is_relative = true}),
                 STATUS_BAD_INPUT, "where the target is 0, as at x = 0");
}

Test(fit, errors_are_not_those_of_the_training_points)
{
    ASSERT_OK(run((FitSpec){function("x*x", 0, 1), MODEL("a + b*x", 1, 0), .points = 2}));
    ASSERT_NEAR(fit.errors.max.size, 0.25, 1e-6);
    ASSERT_NEAR(fit.errors.max.inputs[0], 0.5, 1e-3);
    ASSERT_NEAR(fit.errors.rms, sqrt(1.0 / 30), 1e-5);
    ASSERT_NEAR(fit.trace.inputs[fit.trace.count - 1], 1, 0);
}

Test(fit, restarts_escape_a_local_minimum)
{
    FitSpec spec = {function("sin(7 * x)", 0, 2), MODEL("a * sin(b * x)", 1, 1), .starts = 1};
    ASSERT_OK(run(spec));
    cr_assert_gt(fit.errors.rms, 0.5);
    spec.starts = 0;
    ASSERT_OK(run(spec));
    cr_assert_lt(fit.errors.rms, 1e-6);
}

Test(fit, restarts_find_a_gaussian_far_from_the_origin)
{
    Target bell = function("exp(-(x - 550) * (x - 550) / 1600)", 380, 780);
    ASSERT_OK(
        run((FitSpec){bell, .model = MODEL("a * exp(-(x - b) * (x - b) / (c * c))", 1, 1, 1)}));
    ASSERT_NEAR(fit.coefficients[1], 550, 1e-3);
    ASSERT_NEAR(fabsf(fit.coefficients[2]), 40, 1e-3);
}

Test(fit, a_derivative_that_is_tiny_only_for_its_units_counts_as_an_effect)
{
    Target glass = function("1.5 + 4000 / (x * x)", 380, 780);
    ASSERT_OK(run((FitSpec){glass, .model = MODEL("a + b / (x*x) + c / (x*x*x*x)", 0, 0, 0)}));
    ASSERT_NEAR(fit.coefficients[1], 4000, 0.01);
}

Test(fit, the_given_start_wins_among_equals)
{
    for (uint32_t seed = 0; seed < 4; seed++) {
        ASSERT_OK(run((FitSpec){function("4 * x", 0, 1), MODEL("a * a * x", -1), .seed = seed}));
        cr_assert_eq(fit.coefficients[0], -2);
    }
}

Test(fit, several_inputs)
{
    Target target = {
        TARGET_EXPRESSION,
        .expression = {
            "2*u + v*v*w", {{"u", {0, 1}}, {"v", {-1, 2}}, {"w", {3, 4}}}, 3, .let_count = 0}};
    ASSERT_OK(run((FitSpec){target, .model = MODEL("a*u + b*v*v*w", 0, 0)}));
    ASSERT_NEAR(fit.coefficients[0], 2, 1e-6);
    ASSERT_NEAR(fit.ranges[0].high, 18, 1e-5);
}

Test(fit, broken_fits_fail_by_name)
{
    Target line = function("x", 0, 1);
    ASSERT_FAILS(run((FitSpec){line, .model = MODEL("a * x", 1, 2)}), STATUS_CHECK_FAILED,
                 "parameter \"b\" has no effect");
    ASSERT_FAILS(run((FitSpec){line, .model = MODEL("a * x * b / b", 3, 7)}), STATUS_CHECK_FAILED,
                 "parameter \"b\" has no effect");
    ASSERT_FAILS(run((FitSpec){line, .model = MODEL("a * x + min(0, b * b + 1)", 3, 7)}),
                 STATUS_CHECK_FAILED, "parameter \"b\" has no effect");
    ASSERT_FAILS(run((FitSpec){line, .model = MODEL("2 + exp(a) * x", 1)}), STATUS_CHECK_FAILED,
                 "parameter \"a\" has no effect");
    ASSERT_FAILS(run((FitSpec){line, .model = MODEL("a / x", 1)}), STATUS_CHECK_FAILED,
                 "pole or is NaN at x = 0, where a / x");
    ASSERT_FAILS(run((FitSpec){function("1 / (x - 0.3001)", 0, 1),
                               .model = MODEL("a / (x - b)", 1, 0.3002)}),
                 STATUS_CHECK_FAILED, "pole or is NaN at x = 0.3001");
    ASSERT_FAILS(run((FitSpec){function("exp(3 * x)", 0, 1), MODEL("a * exp(b * x)", 9, -3),
                               .max_iterations = 1}),
                 STATUS_CHECK_FAILED, "did not converge");
    ASSERT_FAILS(run((FitSpec){line, MODEL("a", 1), .max_error = 0.4}), STATUS_CHECK_FAILED,
                 "max_error is 0.4, but \"y\" is off by 0.5 at x =");
}

Test(fit, a_redundant_parameter_keeps_its_value_and_is_noted)
{
    Compute compute = compute_default();
    Notes notes = {0};
    FitSpec spec = {function("6 * x", 0, 1), .model = MODEL("(a + b) * x", 1, 2)};
    ASSERT_OK(fit_run(&spec, &compute, &test_arena, &fit, &notes, &test_error));
    cr_assert(fit.coefficients[0] == 4 && fit.coefficients[1] == 2);
    cr_assert(strstr(notes_next(&notes, NULL), "\"b\" has no effect that the others do not"));
    buffer_free(&notes.texts);
}

Test(fit, bad_specs_are_refused_before_any_work)
{
    const Model *model = MODEL("a + b*x + c*x*x", 0, 0, 0);
    const struct {
        FitSpec spec;
        const char *words;
    } cases[] = {
        {{function("x", 1, 0), .model = model}, "give the lower end first"},
        {{function("x +", 0, 1), .model = model}, "target: output \"expression\": character 4"},
        {{function("x", 0, 1), model, .points = 2}, "2 values cannot settle 3 parameters"},
        {{function("x", 0, 1), model, .points = MAX_FIT_POINTS + 1}, "at most"},
        {{file("x,y\n1,2\n"), model, .points = 9}, "\"points\" does not apply"},
        {{file("t,y\n1,2\n"), .model = model},
         "unknown name \"x\"; choose from a, b, c (the columns are t, y)"},
        {{file("x,u,v\n1,2,3\n"), .model = model}, "no column is headed \"y\""},
        {{file("x,y,y\n1,2,3\n"), .model = model}, "several columns"},
        {{function("x", 0, 1), .model = catalog_find(&MODELS, "karis")},
         "inputs that this target lacks"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ASSERT_FAILS(fit_check(&cases[i].spec, &test_error), STATUS_BAD_INPUT, cases[i].words);
    }
    FitSpec constant = {file("t,y\n1,2\n"), .model = MODEL("a", 0)};
    ASSERT_FAILS(fit_check(&constant, &test_error), STATUS_BAD_INPUT, "reads none of the columns");
}

Test(fit, columns_are_found_by_name)
{
    const char *const files[] = {"Y,note,X\n3,a,1\n7,b,3\n5,c,2\n", "x,value\n1,3\n2,5\n3,7\n"};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        ASSERT_OK(run((FitSpec){file(files[i]), .model = MODEL("a + b*x", 0, 0)}));
        cr_assert(fit.coefficients[0] == 1 && fit.coefficients[1] == 2);
        cr_assert(fit.domain[0].low == 1 && fit.domain[0].high == 3);
    }
    Target spectra = file("Sample,7\nx,450,550\n1,9,3\n2,9,5\n");
    spectra.csv.outputs[spectra.csv.output_count++] = "550";
    ASSERT_OK(run((FitSpec){spectra, .model = MODEL("a + b*x", 0, 0)}));
    cr_assert(fit.coefficients[0] == 1 && fit.coefficients[1] == 2);

    Target listed = file("Angle (deg),Red,Green\n1,9,3\n2,9,5\n");
    listed.csv.inputs[listed.csv.input_count++] = "Angle (deg)";
    listed.csv.outputs[listed.csv.output_count++] = "green";
    ASSERT_OK(run((FitSpec){listed, .model = MODEL("a + b*angle_deg", 0, 0)}));
    cr_assert(fit.coefficients[0] == 1 && fit.coefficients[1] == 2);
}

Test(fit, a_search_needs_a_column_for_its_output)
{
    FitSpec spec = {file("x,y\n1,2\n"), &AUTO_MODEL, .max_cost = 2};
    spec.target.csv.inputs[spec.target.csv.input_count++] = "x";
    spec.target.csv.inputs[spec.target.csv.input_count++] = "y";
    ASSERT_FAILS(fit_check(&spec, &test_error), STATUS_BAD_INPUT, "cannot tell which columns");
}

// Fits to a table of 64 x 64 texels, each of which holds the same two values.
static bool run_on_texels(ChannelId first, ChannelId second, const float texel[2], FitSpec spec,
                          Notes *notes)
{
    static float values[64 * 64 * 2];
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        values[i] = texel[i % 2];
    }
    Table table = {.layout = {convention_default(), 64, 64, 1}, .values = values};
    Convention *convention = &table.layout.convention;
    convention->grid = catalog_find(&GRIDS, "ends");
    convention->channels[0] = channel_get(first);
    convention->channels[1] = channel_get(second);
    spec.target = (Target){TARGET_TABLE, *convention, &table, .texels_name = "t"};
    Compute compute = compute_default();
    return fit_run(&spec, &compute, &test_arena, &fit, notes, &test_error);
}

Test(fit, a_point_without_a_value_counts_once_for_all_outputs)
{
    const Definition outputs[] = {{"a", "n_dot_v / n_dot_v"}, {"b", "0 / n_dot_v"}};
    Model model = {.formula = {.outputs = outputs, .output_count = 2}};
    ASSERT_OK(run_on_texels(CHANNEL_A, CHANNEL_B, (const float[]){1, 0}, (FitSpec){.model = &model},
                            NULL));
    cr_assert_eq(fit.errors.left_out, 64);
    cr_assert_eq(fit.errors.rms, 0);
}

Test(fit, a_channel_may_be_constant_or_rightly_negative)
{
    const Parameter parameters[] = {{"p", 0.5}, {"q", 0.5}};
    const Definition outputs[] = {{"ltc_m20", "p"}, {"one", "q"}};
    Model model = {.formula = {parameters, 2, .outputs = outputs, .output_count = 2}};
    Notes notes = {0};
    ASSERT_OK(run_on_texels(CHANNEL_LTC_M20, CHANNEL_ONE, (const float[]){-0.25f, 1},
                            (FitSpec){.model = &model, .starts = 1}, &notes));
    cr_assert(fit.coefficients[0] == -0.25f && fit.coefficients[1] == 1);
    cr_assert_null(notes_next(&notes, NULL));
}
