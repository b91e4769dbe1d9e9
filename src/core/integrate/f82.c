// The albedo of c (1 - c)^6, with c = V.H. Real metals dip below Schlick's curve near 82 degrees,
// where that term peaks (Hoffman 2019). With the "F82 tint" of Kutz et al. (2021) and OpenPBR,
//
//   albedo = F0 a + b - k f82,   k = (F0 + (1 - F0) (6/7)^5) (1 - tint) 7 / (6/7)^6
#include "core/brdf/fresnel.h"
#include "core/integrate/integral.h"
#include "core/integrate/reference.h"

static Parts f82_term(double v_dot_h)
{
    return (Parts){{v_dot_h * (1 - v_dot_h) * schlick_weight(v_dot_h)}};
}

static void compute(const Estimator *estimator, const ShadingPoint *points, int count,
                    Parts *values)
{
    estimate_albedos(estimator, f82_term, points, count, values);
}

static Parts check(const Brdf *specular, ShadingPoint point)
{
    return reference_albedo(specular, f82_term, point);
}

#define PEAK 0.0567 // The term's own, at c = 1/7.

// By quadrature, as sampling has a kernel for Schlick alone, and would be far slower.
#define F82_MEMBERS                                                                                \
    .inputs = {[INPUT_N_DOT_V] = true, [INPUT_ROUGHNESS] = true}, .is_of_specular = true,          \
    .takes_own_brdf = true, .part_count = 1, .own_method = "quadrature",                           \
    .nodes = {[INPUT_N_DOT_V] = {10, 4.5}, [INPUT_ROUGHNESS] = {8, 8}}

const Integral F82_INTEGRAL = {INTEGRAL_BY(compute, check), F82_MEMBERS, .ranges = {{0, PEAK}}};

// The same times 16, which fills the range of an 8-bit channel, as in Babylon.js.
static void compute_times_16(const Estimator *estimator, const ShadingPoint *points, int count,
                             Parts *values)
{
    compute(estimator, points, count, values);
    for (int i = 0; i < count; i++) {
        values[i] = parts_scaled(16, values[i]);
    }
}

static Parts check_times_16(const Brdf *specular, ShadingPoint point)
{
    return parts_scaled(16, check(specular, point));
}

const Integral F82_TIMES_16_INTEGRAL = {
    INTEGRAL_BY(compute_times_16, check_times_16),
    F82_MEMBERS,
    .ranges = {{0, 16 * PEAK}},
};
