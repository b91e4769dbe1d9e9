// A half vector of slope m at azimuth phi has V.H / N.H = v + m sin(theta_v) cos(phi) = q. It
// reflects the viewer above the horizon while m < exp(asinh(tan(theta_v) cos(phi))), so the domain
// has a known edge. With m = alpha sinh(t), D N.H d(omega_h) = sinh(t) / cosh^3(t) dt dphi / pi,
// and
//
//   e = (1 / pi) integral over phi in [0, pi], t in [0, edge] of 2 sinh(t) / cosh^3(t) 4 q Vis l
//
// That is smooth, except that at grazing angles the edge swings at phi = pi / 2. So the azimuth is
// split there, and its nodes are crowded toward the split.
#include "integrate/slope_kernel.h"

#include <math.h>

#include "base/portable_math.h"
#include "brdf/fresnel.h"
#include "compute/vector.h"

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

// Along one azimuth. The compiler vectorises the first two loops; the sum keeps its order.
static SplitSum integrate_ray(const GaussRule *rule, Visibility visibility, Surface surface,
                              double cos_phi)
{
    double v = surface.n_dot_v;
    double alpha = alpha_from_roughness(surface.roughness);
    double masking_alpha = visibility.masking_alpha(surface.roughness);
    double view_along = sqrt(1 - v * v) * cos_phi;
    double edge = fmin(portable_asinh(steepest_slope(view_along / v) / alpha), LARGEST_T);

    double weights[MAX_GAUSS_NODES];
    double fresnels[MAX_GAUSS_NODES];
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
        fresnels[i] = schlick_weight(q * n_dot_h);
    }
    for (int i = 0; i < rule->count; i++) {
        weights[i] *= visibility_evaluate(&visibility, masking_alpha, v, n_dot_l[i]);
    }

    SplitSum sum = {0};
    for (int i = 0; i < rule->count; i++) {
        sum.a += weights[i] * (1 - fresnels[i]);
        sum.b += weights[i] * fresnels[i];
    }
    return sum;
}

SplitSum KERNEL(integrate_slopes)(const SlopeRule *rule, const Visibility *visibility,
                                  Surface surface)
{
    SplitSum sum = {0};
    for (int i = 0; i < rule->azimuthal.count; i++) {
        SplitSum ray = integrate_ray(&rule->radial, *visibility, surface, rule->azimuthal.nodes[i]);
        sum.a += rule->azimuthal.weights[i] * ray.a;
        sum.b += rule->azimuthal.weights[i] * ray.b;
    }
    return sum;
}
