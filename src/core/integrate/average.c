// e_avg = 2 times the integral of e v dv: the albedo under light from all around, which Kulla and
// Conty (2017) use to restore the energy of multiple scattering.
#include "core/integrate/integral.h"
#include "core/integrate/reference.h"

enum {
    VIEW_NODES = 16
};

// With v = x^2, the dip in e at grazing angles gets its share of the nodes.
static double average_albedo(const Estimator *estimator, const GaussRule *rule, double roughness)
{
    ShadingPoint views[VIEW_NODES];
    for (int i = 0; i < VIEW_NODES; i++) {
        views[i] = shading_point(rule->nodes[i] * rule->nodes[i], roughness);
    }
    Parts albedos[VIEW_NODES];
    estimate_albedos(estimator, schlick_split, views, VIEW_NODES, albedos);

    double average = 0;
    for (int i = 0; i < VIEW_NODES; i++) {
        double e = albedos[i].part[0] + albedos[i].part[1];
        average += rule->weights[i] * 4 * rule->nodes[i] * views[i].n_dot_v * e;
    }
    return average;
}

static void compute(const Estimator *estimator, const ShadingPoint *points, int count,
                    Parts *values)
{
    GaussRule rule = gauss_legendre(VIEW_NODES);
    for (int i = 0; i < count; i++) {
        int twin = first_of_same_material(points, i);
        values[i] = twin < i ? values[twin]
                             : (Parts){{average_albedo(estimator, &rule, points[i].roughness)}};
    }
}

static Parts check(const Brdf *specular, ShadingPoint point)
{
    TanhSinh rule = tanh_sinh();
    double sum = 0;
    for (int i = 0; i < TANH_SINH_NODES; i++) {
        point.n_dot_v = rule.nodes[i].x;
        double weight = 2 * point.n_dot_v * rule.nodes[i].weight;
        if (weight > 1e-9) {
            Parts albedo = reference_albedo(specular, schlick_split, point);
            sum += weight * (albedo.part[0] + albedo.part[1]);
        }
    }
    return (Parts){{sum}};
}

const Integral AVERAGE_INTEGRAL = {
    INTEGRAL_BY(compute, check),
    .inputs = {[INPUT_ROUGHNESS] = true},
    .is_of_specular = true,
    .takes_own_brdf = true,
    .part_count = 1,
    .ranges = {{0, 1}},
    .is_albedo = true,
    .own_method = "quadrature",
    .own_samples = 720,
    .nodes = {[INPUT_ROUGHNESS] = {8, 5}},
};
