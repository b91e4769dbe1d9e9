#include "core/importance/any_lobe.h"

// Factors of e between the horizon and the narrowest lobe, whose alpha is about 1e-6.
#define DEPTH 15

// The azimuths go through half a turn and back, and crowd at right angles to the viewer, where the
// horizon moves fastest. The distances crowd toward the horizon, where a diffuse lobe lies.
static Sample prepare(Point point)
{
    double side = 2 * fabs(2 * point.w - 1) - 1;
    double side2 = side * side;
    double along = portable_sin(PI / 2 * side * side2 * (1.5 - 0.5 * side2));
    double rest = 1 - point.u;
    double depth = DEPTH * (1 - rest * rest);
    double whole = portable_sinh(DEPTH);
    double weight = side2 * (4.5 - 2.5 * side2) * 2 * DEPTH * rest * portable_cosh(depth) / whole;
    return (Sample){(float)along, (float)(portable_sinh(depth) / whole), 0, (float)weight};
}

static LightSample sample(ShadingPoint point, Sample drawn)
{
    double v = point.n_dot_v;
    double view_along = sqrt(1 - v * v) * (double)drawn.x;
    double q = any_lobe_horizon(v, view_along) * (double)drawn.y;
    double sine;
    Reflection light = any_lobe_reflect(v, view_along, q, &sine);
    light.n_dot_l = sine > 0 ? fmax(light.n_dot_l, 0) : 0;
    return (LightSample){light, 1};
}

static double pdf(ShadingPoint point, Reflection light)
{
    double sine = sqrt(light.sin2_h);
    double view_along = (light.v_dot_h - point.n_dot_v * light.n_dot_h) / sine;
    return 1 / any_lobe_inverse_pdf(any_lobe_horizon(point.n_dot_v, view_along), sine, light);
}

const Sampler ANY_LOBE_SAMPLER = {
    {"any_lobe", "half vectors at every scale, from a mirror's to a diffuse lobe's"},
    .prepare = prepare,
    .sample = sample,
    .pdf = pdf,
    .placement = POINTS_WITH_FLIPPED_DIGITS,
    .default_samples = 3072,
};
