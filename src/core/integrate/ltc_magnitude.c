// What scales an LTC to the BRDF: the split sum's a and b, at the points that the matrix is fitted
// at. They differ from the plain channels only below ltc_floored's limits.
#include "core/integrate/integral.h"
#include "core/integrate/ltc.h"
#include "core/integrate/reference.h"

static void compute(const Estimator *estimator, const ShadingPoint *points, int count,
                    Parts *values)
{
    for (int i = 0; i < count; i++) {
        ShadingPoint point = ltc_floored(points[i]);
        estimate_albedos(estimator, schlick_split, &point, 1, &values[i]);
    }
}

static Parts check(const Brdf *specular, ShadingPoint point)
{
    return reference_albedo(specular, schlick_split, ltc_floored(point));
}

// It has no nodes, as no polynomial follows the corners that the floors make.
const Integral LTC_MAGNITUDE_INTEGRAL = {
    INTEGRAL_BY(compute, check), .inputs = {[INPUT_N_DOT_V] = true, [INPUT_ROUGHNESS] = true},
    .is_of_specular = true,      .part_count = 2,
    .ranges = {{0, 1}, {0, 1}},  .is_albedo = true,
    .own_method = "quadrature",  .texel_work = 2e4,
    .is_not_searched = true,
};
