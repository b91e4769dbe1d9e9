// With D = (2 + 1 / alpha) sin(theta_h)^(1 / alpha) / (2 pi) and Vis = 1 / (4 (l + v - l v)),
//
//   albedo = integral over theta_h of D ring(theta_h) sin(theta_h)
//   ring   = integral over the half vector's azimuth of 4 V.H Vis l
//
// A ring does not depend on roughness, so one set of rings serves a whole column of the table.
// Smooth sheen lives just above the horizon, so the rings are spaced evenly in log elevation.
#include "integrate/sheen.h"

#include <math.h>

#include "base/portable_math.h"
#include "brdf/mirror.h"

enum {
    MAX_PANELS = 21 // One for each factor e from MIN_N_DOT_V / 2 to pi / 2, and the cap.
};

typedef struct {
    double n_dot_v;
    int count;
    double log2_sine[MAX_PANELS * SHEEN_RULE_NODES];
    double weight[MAX_PANELS * SHEEN_RULE_NODES];
} Rings;

static double integrate_ring(const GaussRule *rule, double v, double n_dot_h, double sine)
{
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
        sum += 2 * node * rule->weights[i] * v_dot_h * l / (l + v - l * v);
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
        rings->log2_sine[rings->count] = portable_log2(sine);
        rings->weight[rings->count++] =
            measure * sine * integrate_ring(rule, rings->n_dot_v, n_dot_h, sine);
    }
}

static void build_rings(Rings *rings, const GaussRule *rule, double v)
{
    rings->n_dot_v = v;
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
        sum += rings->weight[i] * portable_exp2(rings->log2_sine[i] / alpha);
    }
    return sum * (2 + 1 / alpha) / (2 * PI);
}

void sheen_albedos(const GaussRule *rule, const Surface *surfaces, int count, double *albedos)
{
    Rings rings = {0};
    for (int i = 0; i < count; i++) {
        Surface surface = surface_floored(surfaces[i]);
        if (surface.n_dot_v != rings.n_dot_v) {
            build_rings(&rings, rule, surface.n_dot_v);
        }
        // At roughness 0 every facet stands upright, and sends the light below the horizon.
        albedos[i] =
            is_mirror(surface) ? 0 : sum_rings(&rings, alpha_from_roughness(surface.roughness));
    }
}
