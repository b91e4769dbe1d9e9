// The albedo of Disney's diffuse lobe, which Unity's HDRP keeps beside the split sum.
#include "core/brdf/disney_diffuse.h"
#include "core/integrate/integral.h"
#include "core/integrate/reference.h"

// Around the azimuth, k averages to k0 + k1 l, and k^2 to the square of that plus spread (1 - l^2).
// What is left is a polynomial in l, so the cosine-weighted mean has a closed form.
static double closed_form(ShadingPoint point)
{
    // The means of l^n (1 - l)^5: 2 (n + 1)! 5! / (n + 7)!
    static const double moments[3] = {1.0 / 21, 1.0 / 84, 1.0 / 252};

    double v = point.n_dot_v;
    double k0 = point.roughness - 0.5;
    double k1 = point.roughness * v;
    double spread = point.roughness * point.roughness * (1 - v * v) / 2;

    double view_term = k0 + k1 * 2 / 3;
    double light_term = k0 * moments[0] + k1 * moments[1];
    double both = (k0 * k0 + spread) * moments[0] + 2 * k0 * k1 * moments[1] +
                  (k1 * k1 - spread) * moments[2];
    return (1 + light_term + schlick_weight(v) * (view_term + both)) / DISNEY_DIFFUSE_NORMALISATION;
}

static void compute(const Estimator *estimator, const ShadingPoint *points, int count,
                    Parts *albedos)
{
    (void)estimator;
    for (int i = 0; i < count; i++) {
        albedos[i] = (Parts){{closed_form(points[i])}};
    }
}

static Parts check(const Brdf *specular, ShadingPoint point)
{
    (void)specular;
    double v = point.n_dot_v;
    TanhSinh rule = tanh_sinh();
    double sum = 0;
    for (int i = 0; i < PLANE_COUNT; i++) {
        Plane plane = plane_at(&rule, i, v);
        for (int j = 0; j < TANH_SINH_NODES; j++) {
            double l = rule.nodes[j].x;
            double l_dot_v = l * v + sqrt(1 - l * l) * plane.view_along;
            double solid_angle = 2 * PI * plane.weight * rule.nodes[j].weight;
            sum += solid_angle * disney_diffuse(point.roughness, v, l, l_dot_v) * l;
        }
    }
    return (Parts){{sum}};
}

const Integral DISNEY_DIFFUSE_INTEGRAL = {
    INTEGRAL_BY(compute, check),
    .inputs = {[INPUT_N_DOT_V] = true, [INPUT_ROUGHNESS] = true},
    .part_count = 1,
    .ranges = {{0.47, 1.51}}, // Both at n_dot_v = 0: the smoothest and the roughest.
    .own_method = "closed form",
};
