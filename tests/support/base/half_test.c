#include <math.h>

#include "helpers/helpers.h"
#include "support/base/half.h"

Test(half, every_half_has_the_value_that_the_standard_gives_it)
{
    for (int bits = 0; bits < 0x7c00; bits++) {
        int exponent = bits >> 10;
        double value = exponent ? ldexp(1024 + (bits & 1023), exponent - 25) : ldexp(bits, -24);
        ASSERT_NEAR(half_to_float(bits), value, 0);
        ASSERT_NEAR(half_from_float(value), bits, 0);
        ASSERT_NEAR(half_from_float(-value), bits | 0x8000, 0);
    }
}

Test(half, every_midpoint_rounds_to_even_and_its_neighbours_to_nearest)
{
    for (int bits = 0; bits < 0x7c00; bits++) {
        float next = bits == 0x7bff ? 65536 : half_to_float(bits + 1);
        float midpoint = (half_to_float(bits) + next) / 2;
        ASSERT_NEAR(half_from_float(midpoint), bits + (bits & 1), 0);
        ASSERT_NEAR(half_from_float(nextafterf(midpoint, 0)), bits, 0);
        ASSERT_NEAR(half_from_float(nextafterf(midpoint, INFINITY)), bits + 1, 0);
    }
}

Test(half, infinity_and_nan_survive)
{
    cr_assert_eq(half_to_float(half_from_float(-1e30f)), -INFINITY);
    cr_assert(isnan(half_to_float(half_from_float(NAN))));
}
