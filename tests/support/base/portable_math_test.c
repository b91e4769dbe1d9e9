// The C library is the independent judge here.
#include <math.h>

#include "helpers/helpers.h"
#include "support/base/portable_math.h"
#include "support/base/random.h"

static void assert_agrees(double (*ours)(double), double (*theirs)(double), double low, double high)
{
    Random random = {1};
    for (int i = 0; i < 20000; i++) {
        double x = mix(low, high, random_unit(&random));
        ASSERT_NEAR(ours(x), theirs(x), 2e-15 * fabs(theirs(x)));
    }
}

Test(portable_math, agrees_with_the_c_library)
{
    assert_agrees(portable_exp2, exp2, -1000, 1000);
    assert_agrees(portable_exp, exp, -5, 5);
    assert_agrees(portable_log2, log2, 0, 2);
    assert_agrees(portable_log, log, 1, 1e30);
    assert_agrees(portable_sin, sin, -7, 7);
    assert_agrees(portable_cos, cos, -7, 7);
    assert_agrees(portable_asinh, asinh, -1e-6, 1e-6);
    assert_agrees(portable_asinh, asinh, -30, 30);
    assert_agrees(portable_tan, tan, -7, 7);
    assert_agrees(portable_asin, asin, -1, 1);
    assert_agrees(portable_acos, acos, -1, 1);
    assert_agrees(portable_acos, acos, 0.999999, 1);
    assert_agrees(portable_atan, atan, -30, 30);
    assert_agrees(portable_sinh, sinh, -5, 5);
    assert_agrees(portable_cosh, cosh, -5, 5);
    assert_agrees(portable_tanh, tanh, -25, 25);
    assert_agrees(portable_tanh, tanh, -1e-6, 1e-6);
    assert_agrees(portable_acosh, acosh, 1, 30);
    assert_agrees(portable_atanh, atanh, -1, 1);
}

Test(portable_math, two_argument_functions_agree_too)
{
    Random random = {2};
    for (int i = 0; i < 20000; i++) {
        double x = mix(-3, 3, random_unit(&random));
        double y = mix(-3, 3, random_unit(&random));
        ASSERT_NEAR(portable_atan2(y, x), atan2(y, x), 2e-15);
        ASSERT_NEAR(portable_pow(fabs(x), y) / pow(fabs(x), y), 1, 2e-14);
    }
}

Test(portable_math, edges_are_those_of_ieee_754)
{
    cr_assert_eq(portable_exp2(10), 1024);
    cr_assert_eq(portable_exp2(-1074), 0x1p-1074);
    cr_assert_eq(portable_exp2(-INFINITY), 0);
    cr_assert_eq(portable_exp2(1024), INFINITY);
    cr_assert_eq(portable_log2(0x1p-1074), -1074);
    cr_assert_eq(portable_log2(0), -INFINITY);
    cr_assert_eq(portable_pow(0, 2), 0);
    cr_assert_eq(portable_atan2(0, 0), 0);
    cr_assert(isnan(portable_acos(1.5)) && isnan(portable_acosh(-2)) && isnan(portable_atanh(2)));
    cr_assert(isnan(portable_log2(-1)) && isnan(portable_exp2(NAN)) && isnan(portable_pow(-2, 2)));
}
