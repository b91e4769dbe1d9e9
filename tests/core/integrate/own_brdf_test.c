#include <math.h>

#include "core/expr/evaluate.h"
#include "core/integrate/estimate.h"
#include "core/integrate/own_brdf.h"
#include "helpers/helpers.h"

static Brdf brdf_of(const char *text)
{
    static Definition output = {.name = "brdf"};
    static OwnBrdf own;
    output.text = text;
    ASSERT_OK(own_brdf_parse(&(Formula){.outputs = &output, .output_count = 1}, &test_arena, &own,
                             &test_error));
    return own_brdf(&own);
}

Test(own_brdf, the_kernel_gives_what_the_plain_loop_gives_from_the_same_points)
{
    Brdf brdf = brdf_of("pow(n_dot_h, 2 / roughness) / (n_dot_l + n_dot_v)");
    Random random = {3};
    for (int i = 0; i < 20; i++) {
        Method method = {catalog_row(&SEQUENCES, (size_t)i % 3), brdf.sampler, 100, (uint32_t)i};
        ShadingPoint point = shading_point(random_unit(&random), 0.1 + random_unit(&random) / 2);
        Parts fast;
        estimate_albedos(estimator_of_brdf(brdf, &method, isa_best(), &test_arena, &test_error),
                         schlick_split, &point, 1, &fast);
        Parts plain = albedo_by_sampling(&brdf, schlick_split, point, &method);
        ASSERT_NEAR(fast.part[0], plain.part[0], 1e-8);
        ASSERT_NEAR(fast.part[1], plain.part[1], 1e-8);
    }
}

// The kernel has loops of its own for these. x is negative, 0 or positive; y may be NaN.
Test(own_brdf, each_operation_gives_what_a_fit_gives)
{
    static const char *const formulas[] = {
        "-x",       "x + y",  "x - y",       "x * y",        "y / x",         "sqrt(x)",
        "rsqrt(x)", "abs(x)", "min(x, y)",   "min(y, x)",    "max(x, y)",     "max(y, x)",
        "x < y",    "x > y",  "saturate(y)", "mix(x, y, 3)", "x > 0 ? y : 2", "exp(x)",
        "exp2(y)",  "log(x)", "log2(y)",     "pow(x, y)",    "pow(y, x)",     "acos(y)"};
    Definition lets[] = {{"x", "200 * (n_dot_l - 0.5)"}, {"y", "log2(4 * n_dot_h - 1)"}};
    for (size_t i = 0; i < COUNT_OF(formulas); i++) {
        OwnBrdf own;
        Definition output = {"brdf", formulas[i]};
        Formula formula = {.lets = lets, .let_count = 2, .outputs = &output, .output_count = 1};
        ASSERT_OK(own_brdf_parse(&formula, &test_arena, &own, &test_error));
        Brdf brdf = own_brdf(&own);
        Evaluator evaluator;
        ASSERT_OK(evaluator_create(&own.graph, &test_arena, &evaluator, &test_error));
        evaluator_set(&evaluator, NULL, PRECISION_DOUBLE);
        for (int l = 1; l < 8; l++) {
            for (int h = 1; h < 8; h++) {
                Reflection light = {l / 8.0, h / 8.0, 1, 0};
                evaluator_run(&evaluator, (double[]){1, 1, light.n_dot_l, light.n_dot_h, 1}, 0, 1);
                double expected = evaluator_output(&evaluator, 0)[0];
                double found = brdf.evaluate(&brdf, shading_point(1, 1), light);
                cr_assert(found == expected || (isnan(found) && isnan(expected)) ||
                              fabs(found / expected - 1) < 1e-11,
                          "%s: %g, not %g", formulas[i], found, expected);
            }
        }
    }
}
