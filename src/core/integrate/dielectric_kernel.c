// With c = V.H, g = refraction_term(ior, c) and G = 4 l v Vis, over microfacet normals H,
//
//   reflected   = integral of      F  D G c / v,   where l = 2 c N.H - v > 0
//   transmitted = integral of (1 - F) D G c / v,   where l = (v - (c - g) N.H) / ior > 0
//
// H is given by its angle theta from the viewer, and its azimuth psi about the viewer. Then F and
// the critical angle depend on theta alone, and each horizon cuts a ring of one theta in an arc.
// The integrand has a kink wherever an arc appears or closes, so theta is cut into panels there.
#include "core/integrate/dielectric_kernel.h"

#include "core/brdf/dielectric.h"
#include "core/brdf/ggx.h"
#include "core/brdf/smith.h"
#include "support/base/portable_math.h"
#include "support/compute/vector.h"

// Rings are placed by t, with tan((theta - theta_v) / 2) = alpha sinh(t) / 2, which spreads a lobe
// of any width and its tail. Beyond this t lies less than 1e-6, even for a grazing viewer.
#define LARGEST_T 15.0

typedef struct {
    const SmoothstepRule *rule;
    Visibility visibility;
    double v, sin_v, alpha, masking_alpha, s_v, ior;
} Lobe;

// On a ring, 1 - N.H = nearest + swing sin^2(psi / 2), and l = l_base + l_slope N.H.
typedef struct {
    double nearest, swing;
    double l_base, l_slope;
} Ring;

// Azimuths are placed by x in [0, 1], with tan(psi / 2) = width x / (1 - x). This is the x at which
// N.H falls to a given value.
static double azimuth_at(Ring ring, double width, double n_dot_h)
{
    double sine_squared = clamp((1 - n_dot_h - ring.nearest) / ring.swing, 0, 1);
    double sine = sqrt(sine_squared);
    return sine / (width * sqrt(1 - sine_squared) + sine);
}

// The integral of D G / v over the arc on which l > 0 and N.H > 0. The compiler vectorises the
// first loop; the sum keeps its order.
static double integrate_ring(const Lobe *lobe, Ring ring)
{
    double lobe_depth = square(lobe->alpha) / 2 + ring.nearest;
    double width = sqrt(lobe_depth / (lobe_depth + ring.swing));
    double horizon = ring.l_slope != 0 ? -ring.l_base / ring.l_slope : 0;
    double from = ring.l_slope < 0 ? azimuth_at(ring, width, horizon) : 0;
    double to = azimuth_at(ring, width, ring.l_slope > 0 && horizon > 0 ? horizon : 0);
    if (from >= to) {
        return 0;
    }

    const Lobe at = *lobe;
    double terms[DIELECTRIC_NODES];
    for (int i = 0; i < DIELECTRIC_NODES; i++) {
        double x = mix(from, to, at.rule->nodes[i]);
        double opposite = square(width * x);
        double scale = 1 / (opposite + square(1 - x));
        double depth = ring.nearest + ring.swing * opposite * scale;
        double l = fabs(ring.l_base + ring.l_slope * (1 - depth));
        terms[i] = at.rule->weights[i] * scale *
                   ggx_times_pi(at.alpha, depth * (2 - depth), 1 - depth) * l /
                   smith_inverse(&at.visibility, at.masking_alpha, at.v, at.s_v, l);
    }
    double sum = 0;
    for (int i = 0; i < DIELECTRIC_NODES; i++) {
        sum += terms[i];
    }
    // Both halves of the ring, d(psi) = 2 width scale dx, and G / v = 4 l Vis.
    return sum * 2 * (2 * width * (to - from)) * 4 / PI;
}

static void add_panel(const Lobe *lobe, double from, double to, Parts *sum)
{
    for (int i = 0; i < DIELECTRIC_NODES; i++) {
        double exp_t = portable_exp(mix(from, to, lobe->rule->nodes[i]));
        double sinh_t = (exp_t - 1 / exp_t) / 2;
        double tangent = lobe->alpha * sinh_t / 2;
        double scale = 1 / (1 + tangent * tangent);
        double nearest = 2 * tangent * tangent * scale; // 1 - cos(theta - theta_v)
        double c = lobe->v * (1 - nearest) - lobe->sin_v * 2 * tangent * scale;
        double sine = lobe->sin_v * (1 - nearest) + lobe->v * 2 * tangent * scale;
        if (c <= 0 || sine <= 0) { // By rounding, at the very ends.
            continue;
        }
        double d_theta =
            (to - from) * lobe->rule->weights[i] * lobe->alpha * (exp_t - sinh_t) * scale;
        double swing = 2 * sine * lobe->sin_v + 1e-300; // Head-on, it is 0 and would give 0 / 0.

        double g = refraction_term(lobe->ior, c);
        double fresnel = dielectric_fresnel(lobe->ior, c, g);
        double weight = c * sine * d_theta;
        sum->part[0] +=
            weight * fresnel * integrate_ring(lobe, (Ring){nearest, swing, -lobe->v, 2 * c});
        if (g > 0) {
            Ring refracted = {nearest, swing, lobe->v / lobe->ior, (g - c) / lobe->ior};
            sum->part[1] += weight * (1 - fresnel) * integrate_ring(lobe, refracted);
        }
    }
}

enum {
    MAX_CUTS = 16
};

typedef struct {
    double t[MAX_CUTS]; // Ascending.
    int count;
} Cuts;

// The t of the ring whose theta has this cosine and this sine, times any positive factor.
static double ring_at(const Lobe *lobe, double cosine, double sine)
{
    double length = sqrt(cosine * cosine + sine * sine);
    double tangent =
        (sine * lobe->v - cosine * lobe->sin_v) / (length + cosine * lobe->v + sine * lobe->sin_v);
    double t = portable_asinh(fabs(2 * tangent / lobe->alpha));
    return copysign(fmin(t, LARGEST_T), tangent);
}

// Leaves out a cut that is not between the first and the last, or that is there already.
static void add_cut(Cuts *cuts, double t)
{
    int place = 0;
    while (place < cuts->count && cuts->t[place] < t) {
        place++;
    }
    if (place > 0 && place < cuts->count && cuts->t[place] > t) {
        memmove(&cuts->t[place + 1], &cuts->t[place], (size_t)(cuts->count++ - place) * sizeof t);
        cuts->t[place] = t;
    }
}

static Cuts find_cuts(const Lobe *lobe)
{
    double v = lobe->v;
    double sin_v = lobe->sin_v;
    double ior = lobe->ior;
    Cuts cuts = {{ring_at(lobe, 1, 0), ring_at(lobe, 0, 1)}, 2};

    // The lobe's peak, and where its tails begin.
    add_cut(&cuts, 0);
    add_cut(&cuts, -4);
    add_cut(&cuts, 4);

    // Reflected light first meets the horizon at (90 - theta_v) / 2, and is all below it from
    // (90 + theta_v) / 2. The ring itself meets the horizon at 90 - theta_v.
    add_cut(&cuts, ring_at(lobe, 1 + sin_v, v));
    add_cut(&cuts, ring_at(lobe, v, 1 + sin_v));
    add_cut(&cuts, ring_at(lobe, sin_v, v));

    // Leaving a medium, this is the cosine of the critical angle. On either side of an index near
    // 1, F falls from 1 to nearly 0 within a few times that.
    double critical = sqrt(fabs(1 - ior * ior));
    for (int i = 0; i < 3; i++) {
        double cosine = critical * (i == 0 ? 1 : i == 1 ? 4 : 16);
        if (cosine < (i == 0 && ior < 1 ? 1 : 0.5)) {
            add_cut(&cuts, ring_at(lobe, cosine, sqrt(1 - cosine * cosine)));
        }
    }
    if (sin_v > ior) { // From here on, some refracted light turns back to the viewer's side.
        add_cut(&cuts, ring_at(lobe, 1 - ior * sin_v, ior * v));
    }
    return cuts;
}

Parts KERNEL(integrate_rings)(const SmoothstepRule *rule, const Visibility *visibility,
                              ShadingPoint point)
{
    double v = point.n_dot_v;
    double masking_alpha = visibility->masking_alpha(point.roughness);
    Lobe lobe = {rule,
                 *visibility,
                 v,
                 sqrt((1 - v) * (1 + v)),
                 alpha_from_roughness(point.roughness),
                 masking_alpha,
                 smith_s(visibility, masking_alpha, v),
                 point.ior};
    Cuts cuts = find_cuts(&lobe);
    Parts sum = {{0}};
    for (int i = 0; i + 1 < cuts.count; i++) {
        add_panel(&lobe, cuts.t[i], cuts.t[i + 1], &sum);
    }
    return sum;
}
