#include <math.h>

#include "helpers/helpers.h"
#include "support/base/half.h"
#include "support/compute/compute.h"
#include "support/compute/inverse_sqrt.h"

static void count_visit(void *visits, int item, int thread)
{
    ((int *)visits)[item] += thread < 7 ? 1 : 100;
}

Test(compute, each_item_runs_once)
{
    int visits[1000] = {0};
    parallel_for(&(Compute){.threads = 7}, NULL, COUNT_OF(visits), count_visit, visits);
    for (size_t i = 0; i < COUNT_OF(visits); i++) {
        ASSERT_NEAR(visits[i], 1, 0);
    }
}

// The error repeats with every factor of 4.
Test(compute, the_inverse_square_root_keeps_its_bound_for_every_float)
{
    for (uint32_t bits = float_bits(1); bits < float_bits(4); bits++) {
        float x = float_from_bits(bits);
        ASSERT_NEAR(v_inverse_sqrt(x) * sqrt((double)x), 1, 6e-7);
    }
    cr_assert(isfinite(v_inverse_sqrt(0)));
}
