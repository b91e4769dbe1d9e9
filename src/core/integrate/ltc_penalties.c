// The constants here were tuned on the 64 x 64 table, against the figures in docs/area-lights.md.
#include "core/integrate/ltc_penalties.h"

#include "core/brdf/fresnel.h"
#include "support/base/portable_math.h"

enum {
    PEAK_SEARCH_STEPS = 40
};

// Limits on q / p at the peak. With this scale, a fit ends within about 0.04 of them.
#define PEAK_SCALE 2.0
#define PEAK_CEILING 1.085
#define PEAK_FLOOR 0.8
#define EDGE_ON_PEAK_FLOOR 0.54

#define DIELECTRIC_F0 0.04
#define HALF_SPACE_ANGLE 0.4   // From the mirror direction to each light's edge, in radians.
#define HALF_SPACE_WEIGHT 55.0 // A greater one helps dielectrics, at a greater cost to metals.

// The peak lies between the mirror direction and the normal. A ternary search finds the slope of
// its half vector.
static LobeLight brightest_light(const Brdf *brdf, ShadingPoint point)
{
    double low = 0;
    double high = fmin(sqrt((1 - point.n_dot_v) / (1 + point.n_dot_v)),
                       2 * alpha_from_roughness(point.roughness));
    for (int step = 0; step < PEAK_SEARCH_STEPS; step++) {
        LtcVector lower = {mix(low, high, 1.0 / 3), 0, 1};
        LtcVector upper = {mix(low, high, 2.0 / 3), 0, 1};
        if (lobe_light(brdf, point, lower).reflected < lobe_light(brdf, point, upper).reflected) {
            low = lower.x;
        } else {
            high = upper.x;
        }
    }
    return lobe_light(brdf, point, (LtcVector){low, 0, 1});
}

LtcPenalties ltc_penalties_begin(const Brdf *brdf, ShadingPoint point)
{
    double v = point.n_dot_v;
    double view_x = sqrt((1 - v) * (1 + v));
    double c = portable_cos(HALF_SPACE_ANGLE);
    double s = portable_sin(HALF_SPACE_ANGLE);
    // Within about a degree of edge-on, the peak is a sliver on the horizon. The penalties ease
    // there, or they would pull the last row away from its neighbour.
    double strength = v / (v + 0.01);
    return (LtcPenalties){
        .peak = brightest_light(brdf, point),
        .peak_floor = mix(EDGE_ON_PEAK_FLOOR, PEAK_FLOOR, strength),
        // Above the mirror direction (-view_x, 0, v), below it, and to its side.
        .half_spaces = {{.normal = {s * view_x + c * v, 0, c * view_x - s * v}},
                        {.normal = {s * view_x - c * v, 0, -c * view_x - s * v}},
                        {.normal = {s * view_x, c, -s * v}}},
        .half_space_scale = sqrt(HALF_SPACE_WEIGHT * strength),
    };
}

void ltc_penalties_add_light(LtcPenalties *penalties, const LobeLight *light, double weight)
{
    double reflected = weight * mix(DIELECTRIC_F0, 1, schlick_weight(light->reflection.v_dot_h));
    penalties->e += weight;
    penalties->dielectric_albedo += reflected;
    for (int i = 0; i < LTC_HALF_SPACES; i++) {
        HalfSpace *half_space = &penalties->half_spaces[i];
        LtcVector n = half_space->normal;
        double along = n.x * light->direction.x + n.z * light->direction.z;
        double across = n.y * light->direction.y;
        // The lobe is symmetric, so half of the weight goes to the light's mirror image in y.
        half_space->reflected += reflected * ((along + across > 0) + (along - across > 0)) / 2;
    }
}

// W turns a half-space into another, whose normal goes by W's cofactors. A cosine lobe has
// (1 + z) / 2 of its energy in a half-space of unit normal (x, y, z).
static double form_factor(Ltc w, LtcVector normal)
{
    LtcVector moved = {w.m22 * normal.x - w.m20 * normal.z, ltc_determinant(w) * normal.y,
                       w.m00 * normal.z - w.m02 * normal.x};
    return (1 + moved.z / sqrt(ltc_length_squared(moved))) / 2;
}

// At grazing angles the peak holds little of the lobe's energy, and the distance alone would give
// it up. The cosine is not clamped here, so that a lobe that misses the peak is still drawn to it.
static double peak_excess(const LtcPenalties *penalties, Ltc w)
{
    LtcVector moved = ltc_transform(w, penalties->peak.direction);
    double q = ltc_times_pi(w, moved.z, 1 / ltc_length_squared(moved)) / PI;
    double ratio = q * penalties->e / penalties->peak.reflected;
    return ratio - clamp(ratio, penalties->peak_floor, PEAK_CEILING);
}

void ltc_penalties_evaluate(const LtcPenalties *penalties, Ltc w, double residuals[LTC_PENALTIES])
{
    residuals[0] = PEAK_SCALE * peak_excess(penalties, w);
    for (int i = 0; i < LTC_HALF_SPACES; i++) {
        const HalfSpace *light = &penalties->half_spaces[i];
        double shaded = penalties->dielectric_albedo * form_factor(w, light->normal);
        residuals[1 + i] = penalties->half_space_scale * (shaded - light->reflected);
    }
}
