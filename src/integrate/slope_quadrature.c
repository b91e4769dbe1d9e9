// A half vector of slope m at azimuth phi has V.H / N.H = v + m sin(theta_v) cos(phi) = q. It
// reflects the viewer above the horizon while m < exp(asinh(tan(theta_v) cos(phi))), so the domain
// has a known edge. With m = alpha sinh(t), D N.H d(omega_h) = sinh(t) / cosh^3(t) dt dphi / pi,
// and
//
//   e = (1 / pi) integral over phi in [0, pi], t in [0, edge] of 2 sinh(t) / cosh^3(t) 4 q Vis l
//
// That is smooth, except that at grazing angles the edge swings at phi = pi / 2. So the azimuth is
// split there, and its nodes are crowded toward the split.
#include "integrate/slope_quadrature.h"

#include <math.h>

#include "base/portable_math.h"
#include "brdf/fresnel.h"

// Beyond this t lies a share of the lobe below 1e-9, even as a grazing viewer weighs it.
#define LARGEST_T 22.0

SlopeRule slope_rule(int evaluations)
{
    // Errors balance with five nodes along the slope for every two in a quarter turn.
    double unit = sqrt(evaluations / 20.0);
    GaussRule quarter = gauss_legendre(clamp_int((int)(2 * unit), 1, MAX_GAUSS_NODES / 2));
    SlopeRule rule = {.radial = gauss_legendre(clamp_int((int)(5 * unit), 1, MAX_GAUSS_NODES)),
                      .azimuthal.count = 2 * quarter.count};
    for (int i = 0; i < rule.azimuthal.count; i++) {
        double node = quarter.nodes[i / 2];
        double cosine = portable_sin(PI / 2 * node * node);
        rule.azimuthal.nodes[i] = i % 2 ? -cosine : cosine;
        rule.azimuthal.weights[i] = node * quarter.weights[i / 2];
    }
    return rule;
}

static double steepest_slope(double tangent)
{
    double secant = sqrt(1 + tangent * tangent);
    return tangent > 0 ? secant + tangent : 1 / (secant - tangent);
}

SplitSum slope_split_sum(const SlopeRule *rule, const Visibility *visibility, Surface surface)
{
    double v = surface.n_dot_v;
    double alpha = alpha_from_roughness(surface.roughness);
    double masking_alpha = visibility->masking_alpha(surface.roughness);

    SplitSum sum = {0};
    for (int i = 0; i < rule->azimuthal.count; i++) {
        double view_along = sqrt(1 - v * v) * rule->azimuthal.nodes[i];
        double edge = fmin(portable_asinh(steepest_slope(view_along / v) / alpha), LARGEST_T);

        double exp_t[MAX_GAUSS_NODES];
        for (int j = 0; j < rule->radial.count; j++) {
            exp_t[j] = portable_exp(edge * rule->radial.nodes[j]);
        }
        for (int j = 0; j < rule->radial.count; j++) {
            double sinh_t = (exp_t[j] - 1 / exp_t[j]) / 2;
            double cosh_t = exp_t[j] - sinh_t;
            double measure = rule->azimuthal.weights[i] * edge * rule->radial.weights[j] * 2 *
                             sinh_t / (cosh_t * cosh_t * cosh_t);

            double slope = alpha * sinh_t;
            double n_dot_h = 1 / sqrt(1 + slope * slope);
            double q = v + slope * view_along;
            double l = 2 * q * n_dot_h * n_dot_h - v;
            double weight =
                measure * 4 * q * l * visibility_evaluate(visibility, masking_alpha, v, l);
            double fresnel = schlick_weight(q * n_dot_h);
            sum.a += weight * (1 - fresnel);
            sum.b += weight * fresnel;
        }
    }
    return sum;
}
