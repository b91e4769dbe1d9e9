// Rough glass: the share of light that GGX microfacets with exact Fresnel reflect, and the share
// that they transmit (Walter et al. 2007). Both are power, without radiance's factor of ior^2.
#include "core/integrate/dielectric.h"

#include "core/brdf/dielectric.h"
#include "core/integrate/dielectric_kernel.h"
#include "core/integrate/dielectric_reference.h"
#include "support/base/portable_math.h"

enum {
    VIEW_PANELS = 4,
};

SmoothstepRule smoothstep_rule(void)
{
    GaussRule gauss = gauss_legendre(DIELECTRIC_NODES);
    SmoothstepRule rule;
    for (int i = 0; i < DIELECTRIC_NODES; i++) {
        double x = gauss.nodes[i];
        rule.nodes[i] = x * x * (3 - 2 * x);
        rule.weights[i] = gauss.weights[i] * 6 * x * (1 - x);
    }
    return rule;
}

static Parts albedos_at(const Estimator *estimator, const SmoothstepRule *rule, ShadingPoint point)
{
    point = point_floored(point);
    if (is_mirror(point)) {
        double fresnel = smooth_dielectric_reflectance(point.ior, point.n_dot_v);
        return (Parts){{fresnel, 1 - fresnel}};
    }
    Parts albedos =
        SELECT_KERNEL(estimator->isa, integrate_rings)(rule, estimator->brdf.visibility, point);
    // Where nothing is lost, the rule's own error could leave a sum just above 1.
    return parts_scaled(1 / fmax(albedos.part[0] + albedos.part[1], 1), albedos);
}

static void compute(const Estimator *estimator, const ShadingPoint *points, int count,
                    Parts *values)
{
    SmoothstepRule rule = smoothstep_rule();
    for (int i = 0; i < count; i++) {
        values[i] = albedos_at(estimator, &rule, points[i]);
    }
}

static Parts check(const Brdf *specular, ShadingPoint point)
{
    return reference_dielectric(specular->visibility, point, 1e-7);
}

const Integral DIELECTRIC_INTEGRAL = {
    INTEGRAL_BY(compute, check),
    .inputs = {[INPUT_N_DOT_V] = true, [INPUT_ROUGHNESS] = true, [INPUT_IOR] = true},
    .is_of_specular = true,
    .part_count = 2,
    .ranges = {{0, 1}, {0, 1}},
    .is_albedo = true,
    .own_method = "quadrature",
    .texel_work = DIELECTRIC_WORK,
    .is_not_searched = true,
};

// 2 times the integral of each albedo times v dv. Smooth surfaces have a cliff at the critical
// angle, and near an index of 1 a steep slope beside it, so the views are cut into panels there;
// and at v = ior, where the critical cone meets the horizon.
static Parts averages_at(const Estimator *estimator, const SmoothstepRule *rule, ShadingPoint point)
{
    double critical = sqrt(fabs(1 - square(point.ior)));
    double cliff = point.ior < 1 ? critical : fmin(critical, 0.2);
    const double edges[VIEW_PANELS + 1] = {0, point.ior < 0.9 * cliff ? point.ior : 0.75 * cliff,
                                           cliff, fmin(4 * cliff, mix(cliff, 1, 0.25)), 1};
    Parts sum = {{0}};
    for (int panel = 0; panel < VIEW_PANELS; panel++) {
        for (int i = 0; i < DIELECTRIC_NODES; i++) {
            point.n_dot_v = mix(edges[panel], edges[panel + 1], rule->nodes[i]);
            double weight =
                2 * point.n_dot_v * rule->weights[i] * (edges[panel + 1] - edges[panel]);
            parts_add(&sum, weight, albedos_at(estimator, rule, point));
        }
    }
    return sum;
}

static void compute_averages(const Estimator *estimator, const ShadingPoint *points, int count,
                             Parts *values)
{
    SmoothstepRule rule = smoothstep_rule();
    for (int i = 0; i < count; i++) {
        int twin = first_of_same_material(points, i);
        values[i] = twin < i ? values[twin] : averages_at(estimator, &rule, points[i]);
    }
}

static Parts check_averages(const Brdf *specular, ShadingPoint point)
{
    return reference_dielectric_average(specular->visibility, point);
}

const Integral DIELECTRIC_AVERAGE_INTEGRAL = {
    INTEGRAL_BY(compute_averages, check_averages),
    .inputs = {[INPUT_ROUGHNESS] = true, [INPUT_IOR] = true},
    .is_of_specular = true,
    .part_count = 2,
    .ranges = {{0, 1}, {0, 1}},
    .is_albedo = true,
    .own_method = "quadrature",
    .texel_work = DIELECTRIC_AVERAGE_WORK,
    .is_not_searched = true,
};
