// How Adobe's OpenPBR shares the light that rough glass loses to single scattering between a
// reflected and a transmitted lobe. The rule is inferred from the table that it ships.
//
// Each side of the surface starts by transmitting t = 1 - F_avg of its loss A. Reciprocity needs
// t A to be the same from both sides. So the side with the smaller is raised to t + x (1 - t), and
// the other lowered to t (1 - x), by the x that makes them equal.
#include "core/integrate/dielectric.h"

#include <math.h>

// A smoother surface loses so little that the quadrature's own error would decide the ratio.
#define SMOOTHEST 0.125

// Kulla and Conty's (2017) fits of Fresnel's cosine-weighted mean.
static double average_fresnel(double ior)
{
    return ior > 1 ? (ior - 1) / (4.08567 + 1.00071 * ior)
                   : 0.997118 + ior * (0.1014 - ior * (0.965241 + 0.130607 * ior));
}

static ShadingPoint side_of(ShadingPoint point, int side)
{
    return (ShadingPoint){point.n_dot_v, fmax(point.roughness, SMOOTHEST),
                          side ? 1 / point.ior : point.ior};
}

static Parts ratio_from(ShadingPoint point, const Parts averages[2])
{
    double t[2];
    double loss[2];
    for (int side = 0; side < 2; side++) {
        t[side] = 1 - average_fresnel(side_of(point, side).ior);
        loss[side] = 1 - averages[side].part[0] - averages[side].part[1];
    }
    int raised = t[0] * loss[0] > t[1] * loss[1];
    double larger = t[!raised] * loss[!raised];
    double x = (larger - t[raised] * loss[raised]) / (larger + (1 - t[raised]) * loss[raised]);
    return (Parts){{1 - (raised == 0 ? t[0] + x * (1 - t[0]) : t[0] * (1 - x))}};
}

static void compute(const Estimator *estimator, const ShadingPoint *points, int count,
                    Parts *values)
{
    for (int i = 0; i < count; i++) {
        int twin = first_of_same_material(points, i);
        if (twin < i) {
            values[i] = values[twin];
            continue;
        }
        Parts averages[2];
        const ShadingPoint sides[2] = {side_of(points[i], 0), side_of(points[i], 1)};
        DIELECTRIC_AVERAGE_INTEGRAL.compute(estimator, sides, 2, averages);
        values[i] = ratio_from(points[i], averages);
    }
}

static Parts check(const Brdf *specular, ShadingPoint point)
{
    const Parts averages[2] = {DIELECTRIC_AVERAGE_INTEGRAL.check(specular, side_of(point, 0)),
                               DIELECTRIC_AVERAGE_INTEGRAL.check(specular, side_of(point, 1))};
    return ratio_from(point, averages);
}

const Integral REFLECTION_RATIO_INTEGRAL = {
    INTEGRAL_BY(compute, check),
    .inputs = {[INPUT_ROUGHNESS] = true, [INPUT_IOR] = true},
    .is_of_specular = true,
    .part_count = 1,
    .ranges = {{0, 1}},
    .own_method = "quadrature",
    .texel_work = 2 * DIELECTRIC_AVERAGE_WORK,
    .is_not_searched = true,
};
