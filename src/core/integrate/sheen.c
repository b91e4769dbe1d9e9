// The albedo of Charlie sheen, without Fresnel. Half vectors of one elevation form a ring:
//
//   albedo = integral over theta_h of D ring(theta_h) sin(theta_h)
//   ring   = integral over the half vector's azimuth of 4 V.H Vis l
//
// With Neubelt's visibility a ring does not depend on roughness, so one set of rings serves a whole
// column of the table. With Estevez and Kulla's, each point has its own.
// Smooth sheen lives just above the horizon, so the rings are spaced evenly in log elevation.
#include <math.h>

#include "core/brdf/charlie.h"
#include "core/integrate/integral.h"
#include "core/integrate/reference.h"

enum {
    RULE_NODES = 16,
    MAX_RULE_NODES = 24, // For the kinks of Estevez and Kulla's Lambda.
    MAX_PANELS = 21,     // One for each factor e from MIN_N_DOT_V / 2 to pi / 2, and the cap.
};

typedef enum {
    NEUBELT,
    ESTEVEZ_KULLA,
} SheenVisibility;

// All that a ring depends on.
typedef struct {
    SheenVisibility visibility;
    double n_dot_v;
    double alpha, lambda_v; // 0 for Neubelt's.
} SheenView;

static SheenView sheen_view(SheenVisibility visibility, ShadingPoint point)
{
    SheenView view = {visibility, point.n_dot_v, 0, 0};
    if (visibility == ESTEVEZ_KULLA) {
        view.alpha = alpha_from_roughness(point.roughness);
        view.lambda_v = estevez_kulla_lambda(view.alpha, point.n_dot_v);
    }
    return view;
}

static double inverse_visibility(const SheenView *view, double l)
{
    return view->visibility == NEUBELT
               ? neubelt_inverse(view->n_dot_v, l)
               : estevez_kulla_inverse(view->alpha, view->n_dot_v, view->lambda_v, fmax(l, 1e-30));
}

typedef struct {
    SheenView view;
    int count;
    double log2_sine[MAX_PANELS * MAX_RULE_NODES];
    double weight[MAX_PANELS * MAX_RULE_NODES];
} Rings;

static double integrate_ring(const GaussRule *rule, const SheenView *view, double n_dot_h,
                             double sine)
{
    double v = view->n_dot_v;
    // V.H = level + swing cos(phi); light is above the horizon while that exceeds v / (2 N.H).
    double level = v * n_dot_h;
    double swing = sqrt(1 - v * v) * sine;
    double needed = v / (2 * n_dot_h) - level;
    double widest = portable_atan2(sqrt(fmax(swing * swing - needed * needed, 0)), needed);

    double sum = 0;
    for (int i = 0; i < rule->count; i++) {
        double node = rule->nodes[i]; // Squared, to crowd the azimuths toward the horizon.
        double v_dot_h = level + swing * portable_cos(widest * (1 - node * node));
        double l = fmax(2 * v_dot_h * n_dot_h - v, 0);
        sum += 2 * node * rule->weights[i] * 4 * v_dot_h * l / inverse_visibility(view, l);
    }
    return 2 * widest * sum;
}

// The rings whose elevations have logarithms from `low` to `high`.
static void add_panel(Rings *rings, const GaussRule *rule, double low, double high)
{
    for (int i = 0; i < rule->count; i++) {
        // A smoothstep tames the kinks at the ends, where a ring meets the horizon.
        double node = rule->nodes[i];
        double elevation = portable_exp(mix(low, high, node * node * (3 - 2 * node)));
        double measure = rule->weights[i] * 6 * node * (1 - node) * (high - low) * elevation;

        double n_dot_h = portable_sin(elevation);
        double sine = portable_cos(elevation);
        double log2_sine = portable_log2(sine);
        if (rings->view.alpha > 0 && log2_sine < -60 * rings->view.alpha) {
            return; // D is negligible from here on.
        }
        rings->log2_sine[rings->count] = log2_sine;
        rings->weight[rings->count++] =
            measure * sine * integrate_ring(rule, &rings->view, n_dot_h, sine);
    }
}

static void build_rings(Rings *rings, const GaussRule *rule, SheenView view)
{
    double v = view.n_dot_v;
    rings->view = view;
    rings->count = 0;

    // Rings are empty below the first elevation, and whole above the second.
    double lowest = portable_atan2(v, sqrt(1 - v * v)) / 2;
    double low = portable_log(lowest);
    double high = portable_log(PI / 2 - lowest);
    int panels = (int)ceil(high - low);
    for (int i = 0; i < panels; i++) {
        add_panel(rings, rule, mix(low, high, (double)i / panels),
                  mix(low, high, (double)(i + 1) / panels));
    }
    add_panel(rings, rule, high, portable_log(PI / 2));
}

static double sum_rings(const Rings *rings, double alpha)
{
    double sum = 0;
    for (int i = 0; i < rings->count; i++) {
        sum += rings->weight[i] * charlie_falloff(alpha, rings->log2_sine[i]);
    }
    return charlie_normalised(alpha, sum);
}

static void compute(SheenVisibility visibility, const ShadingPoint *points, int count,
                    Parts *albedos)
{
    GaussRule rule = gauss_legendre(visibility == NEUBELT ? RULE_NODES : MAX_RULE_NODES);
    Rings rings = {0};
    for (int i = 0; i < count; i++) {
        ShadingPoint point = point_floored(points[i]);
        SheenView view = sheen_view(visibility, point);
        if (view.n_dot_v != rings.view.n_dot_v || view.alpha != rings.view.alpha) {
            build_rings(&rings, &rule, view);
        }
        // At roughness 0 every facet stands upright, and sends the light below the horizon.
        albedos[i] = (Parts){
            {is_mirror(point) ? 0 : sum_rings(&rings, alpha_from_roughness(point.roughness))}};
    }
}

// Integrates over N.H, from the horizon to where D has fallen by a factor e^30.
static Parts check(SheenVisibility visibility, ShadingPoint point)
{
    SheenView view = sheen_view(visibility, point);
    double v = point.n_dot_v;
    double alpha = alpha_from_roughness(point.roughness);

    TanhSinh rule = tanh_sinh();
    double sum = 0;
    for (int i = 0; i < PLANE_COUNT && !is_mirror(point); i++) {
        Plane plane = plane_at(&rule, i, v);
        double low = plane.lowest_normal / sqrt(1 + square(plane.lowest_normal));
        double high = sqrt(fmin(low * low + 60 * alpha, 1));
        for (int j = 0; j < TANH_SINH_NODES; j++) {
            double n_dot_h = mix(low, high, rule.nodes[j].x);
            double sine = sqrt(fmax(1 - n_dot_h * n_dot_h, 0));
            double v_dot_h = v * n_dot_h + sine * plane.view_along;
            double l = fmax(2 * v_dot_h * n_dot_h - v, 0);

            double solid_angle = 2 * PI * plane.weight * rule.nodes[j].weight * (high - low);
            sum += solid_angle * 4 * v_dot_h * charlie_falloff(alpha, portable_log2(sine)) * l /
                   inverse_visibility(&view, l);
        }
    }
    return (Parts){{is_mirror(point) ? 0 : charlie_normalised(alpha, sum)}};
}

static void compute_neubelt(const Estimator *estimator, const ShadingPoint *points, int count,
                            Parts *albedos)
{
    (void)estimator;
    compute(NEUBELT, points, count, albedos);
}

static Parts check_neubelt(const Brdf *specular, ShadingPoint point)
{
    (void)specular;
    return check(NEUBELT, point);
}

const Integral SHEEN_INTEGRAL = {
    INTEGRAL_BY(compute_neubelt, check_neubelt),
    .inputs = {[INPUT_N_DOT_V] = true, [INPUT_ROUGHNESS] = true},
    .part_count = 1,
    .ranges = {{0, HUGE_VAL}},
    .own_method = "quadrature",
    .nodes = {[INPUT_N_DOT_V] = {12, 8}, [INPUT_ROUGHNESS] = {12, 8}},
};

static void compute_estevez_kulla(const Estimator *estimator, const ShadingPoint *points, int count,
                                  Parts *albedos)
{
    (void)estimator;
    compute(ESTEVEZ_KULLA, points, count, albedos);
}

static Parts check_estevez_kulla(const Brdf *specular, ShadingPoint point)
{
    (void)specular;
    return check(ESTEVEZ_KULLA, point);
}

const Integral SHEEN_ESTEVEZ_KULLA_INTEGRAL = {
    INTEGRAL_BY(compute_estevez_kulla, check_estevez_kulla),
    .inputs = {[INPUT_N_DOT_V] = true, [INPUT_ROUGHNESS] = true},
    .part_count = 1,
    .ranges = {{0, HUGE_VAL}},
    .own_method = "quadrature",
    // Lambda is joined at 0.5 and infinitely steep at 1, so no polynomial follows n_dot_v.
    .nodes = {[INPUT_ROUGHNESS] = {12, 8}},
    .is_not_searched = true,
};
