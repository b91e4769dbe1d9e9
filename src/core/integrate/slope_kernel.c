// A half vector of slope m at azimuth phi has V.H / N.H = v + m sin(theta_v) cos(phi) = q. It
// reflects the viewer above the horizon while m < exp(asinh(tan(theta_v) cos(phi))), so the domain
// has a known edge. With m = alpha sinh(t), D N.H d(omega_h) = sinh(t) / cosh^3(t) dt dphi / pi,
// and
//
//   e = (1 / pi) integral over phi in [0, pi], t in [0, edge] of 2 sinh(t) / cosh^3(t) 4 q Vis l
//
// That is smooth, except that at grazing angles the edge swings at phi = pi / 2. So the azimuth is
// split there, and its nodes are crowded toward the split.
#include "core/integrate/slope_kernel.h"

#include <math.h>

#include "core/brdf/smith.h"
#include "support/base/portable_math.h"
#include "support/compute/vector.h"

// Beyond this t lies a share of the lobe below 1e-9, even as a grazing viewer weighs it.
#define LARGEST_T 22.0

static double steepest_slope(double tangent)
{
    double secant = sqrt(1 + tangent * tangent);
    return tangent > 0 ? secant + tangent : 1 / (secant - tangent);
}

// Within 1e-9 up to LARGEST_T, and with no branch or call to keep its loop from vectorising.
static inline double exponential(double t)
{
    double x = t / 64;
    double power = 1;
    for (int n = 9; n > 0; n--) {
        power = 1 + power * (x * (1.0 / n));
    }
    for (int i = 0; i < 6; i++) {
        power *= power;
    }
    return power;
}

// Along one azimuth. The compiler vectorises both loops.
static Parts integrate_ray(const GaussRule *rule, Visibility visibility, FresnelSplit *fresnel,
                           ShadingPoint point, double cos_phi)
{
    double v = point.n_dot_v;
    double alpha = alpha_from_roughness(point.roughness);
    double masking_alpha = visibility.masking_alpha(point.roughness);
    double view_along = sqrt(1 - v * v) * cos_phi;
    double edge = fmin(portable_asinh(steepest_slope(view_along / v) / alpha), LARGEST_T);

    double weights[MAX_GAUSS_NODES];
    double v_dot_h[MAX_GAUSS_NODES];
    double n_dot_l[MAX_GAUSS_NODES];
    for (int i = 0; i < rule->count; i++) {
        double exp_t = exponential(edge * rule->nodes[i]);
        double sinh_t = (exp_t - 1 / exp_t) / 2;
        double cosh_t = exp_t - sinh_t;
        double measure = edge * rule->weights[i] * 2 * sinh_t / (cosh_t * cosh_t * cosh_t);

        double slope = alpha * sinh_t;
        double n_dot_h = 1 / sqrt(1 + slope * slope);
        double q = v + slope * view_along;
        n_dot_l[i] = 2 * q * n_dot_h * n_dot_h - v;
        weights[i] = measure * 4 * q * n_dot_l[i];
        v_dot_h[i] = q * n_dot_h;
    }
    for (int i = 0; i < rule->count; i++) {
        weights[i] *= smith_visibility(&visibility, masking_alpha, v, n_dot_l[i]);
    }

    return fresnel_sum(fresnel, v_dot_h, weights, rule->count);
}

Parts KERNEL(integrate_slopes)(const SlopeRule *rule, const Visibility *visibility,
                               FresnelSplit *fresnel, ShadingPoint point)
{
    Parts sum = {{0}};
    for (int i = 0; i < rule->azimuthal.count; i++) {
        Parts ray =
            integrate_ray(&rule->radial, *visibility, fresnel, point, rule->azimuthal.nodes[i]);
        parts_add(&sum, rule->azimuthal.weights[i], ray);
    }
    return sum;
}
