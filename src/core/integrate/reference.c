#include "core/integrate/reference.h"

#include <math.h>

#include "core/integrate/routes.h"
#include "support/base/portable_math.h"

// Many nodes weigh less than this, even against an integrand that grows as
// 1 / sqrt(1 - u). Together they hold under 1e-7.
#define NEGLIGIBLE_WEIGHT 1e-9

TanhSinh tanh_sinh(void)
{
    TanhSinh rule;
    for (int i = 0; i < TANH_SINH_NODES; i++) {
        double exp_t = portable_exp((i - (TANH_SINH_NODES - 1) / 2.0) / TANH_SINH_STEPS);
        double odds = portable_exp(PI / 2 * (exp_t - 1 / exp_t));
        double x = odds / (1 + odds);
        double rest = 1 / (1 + odds);
        rule.nodes[i] =
            (TanhSinhNode){x, rest, PI / 2 * (exp_t + 1 / exp_t) * x * rest / TANH_SINH_STEPS};
    }
    return rule;
}

Plane plane_at(const TanhSinh *rule, int index, double v)
{
    TanhSinhNode node = rule->nodes[index / 2];
    double along = sqrt(1 - v * v) * portable_sin(PI / 2 * node.x);
    double forward = v / (along + sqrt(along * along + v * v));
    return index % 2 ? (Plane){-along, 1 / forward, node.weight / 2}
                     : (Plane){along, forward, node.weight / 2};
}

static bool is_negligible(Plane plane, TanhSinhNode node)
{
    return square(plane.weight * node.weight) < square(NEGLIGIBLE_WEIGHT) * node.rest;
}

// The variable is u, with tan^2 theta_h = alpha^2 u / (1 - u), which spreads a lobe of any width
// over [0, 1]. Then d(omega_l) = 4 V.H d(omega_h) = 4 V.H pi alpha^2 (N.H)^3 / (1 - u)^2 du.
static Parts integrate_plane(const Brdf *brdf, FresnelSplit *fresnel, ShadingPoint point,
                             const TanhSinh *rule, Plane plane)
{
    int first = 0;
    int end = TANH_SINH_NODES;
    while (first < end && is_negligible(plane, rule->nodes[first])) {
        first++;
    }
    while (first < end && is_negligible(plane, rule->nodes[end - 1])) {
        end--;
    }

    double v = point.n_dot_v;
    double alpha = alpha_from_roughness(point.roughness);
    double odds_against = square(alpha * plane.lowest_normal); // (1 - u) / u at the horizon.
    double scale = plane.weight / (1 + odds_against) * 4 * PI * alpha * alpha;
    Lights lights;
    lights.count = end - first;
    double solid_angles[LIGHT_BATCH];
    for (int i = 0; i < end - first; i++) {
        const TanhSinhNode *node = &rule->nodes[first + i];
        double odds = node->x / (node->rest + odds_against);
        double tangent = alpha * sqrt(odds);
        double n_dot_h = 1 / sqrt(1 + tangent * tangent);
        double v_dot_h = (v + tangent * plane.view_along) * n_dot_h;
        double n_dot_l = 2 * v_dot_h * n_dot_h - v;
        lights.n_dot_l[i] = fabs(n_dot_l) + 1e-30; // The last nodes may round to below the horizon.
        lights.n_dot_h[i] = n_dot_h;
        lights.v_dot_h[i] = v_dot_h;
        lights.sin2_h[i] = square(tangent * n_dot_h);
        solid_angles[i] = scale * node->weight * v_dot_h * n_dot_h * square(n_dot_h * (1 + odds));
    }
    double values[LIGHT_BATCH];
    brdf_evaluate_all(brdf, point, &lights, values);
    for (int i = 0; i < lights.count; i++) {
        values[i] *= solid_angles[i] * lights.n_dot_l[i];
    }
    return fresnel_sum(fresnel, lights.v_dot_h, values, lights.count);
}

Parts reference_by_slopes(const Brdf *brdf, FresnelSplit *fresnel, ShadingPoint point)
{
    TanhSinh rule = tanh_sinh();
    Parts sum = {{0}};
    for (int i = 0; i < PLANE_COUNT; i++) {
        parts_add(&sum, 1,
                  integrate_plane(brdf, fresnel, point, &rule, plane_at(&rule, i, point.n_dot_v)));
    }
    return sum;
}

Parts reference_albedo(const Brdf *brdf, FresnelSplit *fresnel, ShadingPoint point)
{
    return (brdf->routes ? brdf->routes->reference_albedo : reference_by_slopes)(brdf, fresnel,
                                                                                 point);
}
