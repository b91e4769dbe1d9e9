// a and b: the albedos of the two parts of Schlick's Fresnel, so that a shader's reflectance is
// F0 a + F90 b (Karis 2013).
#include "core/integrate/integral.h"
#include "core/integrate/reference.h"

static void compute(const Estimator *estimator, const ShadingPoint *points, int count,
                    Parts *values)
{
    estimate_albedos(estimator, schlick_split, points, count, values);
}

static Parts check(const Brdf *specular, ShadingPoint point)
{
    return reference_albedo(specular, schlick_split, point);
}

const Integral SPLIT_SUM_INTEGRAL = {
    INTEGRAL_BY(compute, check),
    .inputs = {[INPUT_N_DOT_V] = true, [INPUT_ROUGHNESS] = true},
    .is_of_specular = true,
    .takes_own_brdf = true,
    .part_count = 2,
    .ranges = {{0, 1}, {0, 1}},
    .is_albedo = true,
    // Interpolation adds up to 5e-7 to quadrature, and 5e-6 to sampling.
    .nodes = {[INPUT_N_DOT_V] = {10, 4.5}, [INPUT_ROUGHNESS] = {8, 8}},
    .sampled_nodes = {[INPUT_N_DOT_V] = {8, 3}, [INPUT_ROUGHNESS] = {6, 5.5}},
};
