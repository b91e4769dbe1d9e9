// The form factor of a sphere that the horizon may cut, over that of the whole sphere overhead. An
// area light's shader scales a polygon's form factor by it, in place of clipping the polygon (Hill
// and Heitz 2016).
//
// Its inputs are not a surface's. They are the height z of the direction to the sphere, and the
// squared sine s of its angular radius. It shares the table of the LTC's magnitude, with
// (z + 1) / 2 along the axis of roughness and s along that of sqrt(1 - n_dot_v).
#include <math.h>

#include "core/integrate/integral.h"
#include "core/integrate/reference.h"
#include "support/base/portable_math.h"

typedef struct {
    double z, s;
} Sphere;

static Sphere sphere_at(ShadingPoint point)
{
    // The floor of n_dot_v is for BRDFs. Here it stands for 0, a whole hemisphere.
    double s = point.n_dot_v > MIN_N_DOT_V ? sqrt(1 - point.n_dot_v) : 1;
    return (Sphere){2 * point.roughness - 1, s};
}

// By Stokes's theorem, from the arc of the sphere's outline above the horizon and the arc of the
// horizon inside the outline (Snyder 1996).
static double closed_form(Sphere sphere)
{
    double z = sphere.z;
    double s = sphere.s;
    if (z * z >= s) {
        return fmax(z, 0);
    }
    double cos_radius = sqrt(1 - s);
    double half_chord = sqrt(s - z * z);
    double outline_arc = portable_atan2(half_chord, -z * cos_radius);
    double horizon_arc = portable_atan2(half_chord, cos_radius);
    return fmax((z * s * outline_arc - cos_radius * half_chord + horizon_arc) / (PI * s), 0);
}

static void compute(const Estimator *estimator, const ShadingPoint *points, int count,
                    Parts *values)
{
    (void)estimator;
    for (int i = 0; i < count; i++) {
        values[i] = (Parts){{closed_form(sphere_at(points[i]))}};
    }
}

// Over the rings of equal height l. Those above the outline's highest point lie wholly inside or
// wholly outside it, and the others have an arc inside.
static Parts check(const Brdf *specular, ShadingPoint point)
{
    (void)specular;
    Sphere sphere = sphere_at(point);
    double z = sphere.z;
    if (sphere.s == 0) {
        return (Parts){{fmax(z, 0)}};
    }
    double cos_radius = sqrt(1 - sphere.s);
    double reach = sqrt(sphere.s * (1 - z * z));
    double lowest = clamp(z * cos_radius - reach, 0, 1);
    double highest = clamp(z * cos_radius + reach, 0, 1);
    double sum = z > cos_radius ? PI * (1 - square(highest)) : 0;

    TanhSinh rule = tanh_sinh();
    for (int i = 0; i < TANH_SINH_NODES; i++) {
        double l = mix(lowest, highest, rule.nodes[i].x);
        double along = cos_radius - l * z;
        double across = sqrt(fmax((1 - l * l) * (1 - z * z) - along * along, 0));
        sum += rule.nodes[i].weight * (highest - lowest) * l * 2 * portable_atan2(across, along);
    }
    return (Parts){{sum / (PI * sphere.s)}};
}

const Integral SPHERE_INTEGRAL = {
    INTEGRAL_BY(compute, check),
    .inputs = {[INPUT_N_DOT_V] = true, [INPUT_ROUGHNESS] = true},
    .part_count = 1,
    .ranges = {{0, 1}},
    .own_method = "closed form",
    .is_not_searched = true,
};
