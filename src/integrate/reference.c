#include "integrate/reference.h"

#include <math.h>

#include "base/portable_math.h"
#include "brdf/mirror.h"
#include "integrate/diffuse.h"

// Tanh-sinh quadrature on [0, 1] (Takahasi and Mori 1974). Its nodes crowd doubly exponentially
// toward both ends, so whatever is sharp only has to be put at one.
enum {
    STEPS_PER_UNIT = 9,
    NODE_COUNT = 2 * 3 * STEPS_PER_UNIT + 1,
};

typedef struct {
    double x;
    double rest; // 1 - x, without the cancellation.
    double weight;
} Node;

typedef struct {
    Node nodes[NODE_COUNT];
} Rule;

static Rule tanh_sinh(void)
{
    Rule rule;
    for (int i = 0; i < NODE_COUNT; i++) {
        double exp_t = portable_exp((i - (NODE_COUNT - 1) / 2.0) / STEPS_PER_UNIT);
        double odds = portable_exp(PI / 2 * (exp_t - 1 / exp_t));
        double x = odds / (1 + odds);
        double rest = 1 / (1 + odds);
        rule.nodes[i] = (Node){x, rest, PI / 2 * (exp_t + 1 / exp_t) * x * rest / STEPS_PER_UNIT};
    }
    return rule;
}

// A vertical plane through the normal. The planes of half a turn meet at right angles to the
// viewer, where the integrands are sharp.
typedef struct {
    double view_along;    // The viewer's horizontal part along the plane.
    double lowest_normal; // Half vectors reflect above the horizon where cot(theta_h) exceeds this.
    double weight;        // The weights add up to 1.
} Plane;

enum {
    PLANE_COUNT = 2 * NODE_COUNT
};

static Plane plane_at(const Rule *rule, int index, double v)
{
    Node node = rule->nodes[index / 2];
    double along = sqrt(1 - v * v) * portable_sin(PI / 2 * node.x);
    double forward = v / (along + sqrt(along * along + v * v));
    return index % 2 ? (Plane){-along, 1 / forward, node.weight / 2}
                     : (Plane){along, forward, node.weight / 2};
}

// Integrates over u, the share of GGX's normals that are flatter than the half vector:
// tan^2 theta_h = alpha^2 u / (1 - u), and the integrand is 4 Vis l V.H / N.H.
SplitSum reference_split_sum(const Visibility *visibility, Surface surface)
{
    double v = surface_floored(surface).n_dot_v;
    if (is_mirror(surface)) {
        return mirror_split_sum(visibility, v);
    }
    double alpha = alpha_from_roughness(surface.roughness);
    double masking_alpha = visibility->masking_alpha(surface.roughness);

    Rule rule = tanh_sinh();
    SplitSum sum = {0};
    for (int i = 0; i < PLANE_COUNT; i++) {
        Plane plane = plane_at(&rule, i, v);
        double odds_against = square(alpha * plane.lowest_normal); // (1 - u) / u at the horizon.
        for (int j = 0; j < NODE_COUNT; j++) {
            Node node = rule.nodes[j];
            double tangent = alpha * sqrt(node.x / (node.rest + odds_against));
            double n_dot_h = 1 / sqrt(1 + tangent * tangent);
            double v_dot_h = (v + tangent * plane.view_along) * n_dot_h;
            double l = fmax(2 * v_dot_h * n_dot_h - v, 0);

            double value =
                4 * visibility_evaluate(visibility, masking_alpha, v, l) * l * v_dot_h / n_dot_h;
            double share = plane.weight * node.weight / (1 + odds_against) * value;
            sum.a += share * (1 - schlick_weight(v_dot_h));
            sum.b += share * schlick_weight(v_dot_h);
        }
    }
    return sum;
}

static double reference_average(const Visibility *visibility, double roughness)
{
    Rule rule = tanh_sinh();
    double sum = 0;
    for (int i = 0; i < NODE_COUNT; i++) {
        Node node = rule.nodes[i];
        double weight = 2 * node.x * node.weight;
        if (weight > 1e-9) {
            SplitSum split = reference_split_sum(visibility, (Surface){node.x, roughness});
            sum += weight * (split.a + split.b);
        }
    }
    return sum;
}

// Integrates over N.H, from the horizon to where D has fallen by a factor e^30.
static double reference_sheen(Surface surface)
{
    if (is_mirror(surface)) {
        return 0;
    }
    double v = surface.n_dot_v;
    double alpha = alpha_from_roughness(surface.roughness);

    Rule rule = tanh_sinh();
    double sum = 0;
    for (int i = 0; i < PLANE_COUNT; i++) {
        Plane plane = plane_at(&rule, i, v);
        double low = plane.lowest_normal / sqrt(1 + square(plane.lowest_normal));
        double high = sqrt(fmin(low * low + 60 * alpha, 1));
        for (int j = 0; j < NODE_COUNT; j++) {
            double n_dot_h = mix(low, high, rule.nodes[j].x);
            double sine = sqrt(fmax(1 - n_dot_h * n_dot_h, 0));
            double v_dot_h = v * n_dot_h + sine * plane.view_along;
            double l = fmax(2 * v_dot_h * n_dot_h - v, 0);

            double d_times_2_pi = (2 + 1 / alpha) * portable_pow(sine, 1 / alpha);
            sum += plane.weight * rule.nodes[j].weight * (high - low) * d_times_2_pi * v_dot_h * l /
                   (l + v - l * v);
        }
    }
    return sum;
}

static double reference_diffuse(Surface surface)
{
    double v = surface.n_dot_v;
    Rule rule = tanh_sinh();
    double sum = 0;
    for (int i = 0; i < PLANE_COUNT; i++) {
        Plane plane = plane_at(&rule, i, v);
        for (int j = 0; j < NODE_COUNT; j++) {
            double l = rule.nodes[j].x;
            double l_dot_v = l * v + sqrt(1 - l * l) * plane.view_along;
            double k = surface.roughness * (1 + l_dot_v) - 0.5;
            sum += plane.weight * rule.nodes[j].weight * 2 * l * (1 + k * schlick_weight(l)) *
                   (1 + k * schlick_weight(v));
        }
    }
    return sum / UNITY_DIFFUSE_NORMALISATION;
}

void reference_channels(const Convention *convention, Surface surface, double values[MAX_CHANNELS])
{
    surface = surface_floored(surface);
    double integrals[INTEGRAL_COUNT] = {0};
    if (convention_needs(convention, INTEGRAL_A) || convention_needs(convention, INTEGRAL_B)) {
        SplitSum split = reference_split_sum(convention->visibility, surface);
        integrals[INTEGRAL_A] = split.a;
        integrals[INTEGRAL_B] = split.b;
    }
    if (convention_needs(convention, INTEGRAL_E_AVG)) {
        integrals[INTEGRAL_E_AVG] = reference_average(convention->visibility, surface.roughness);
    }
    if (convention_needs(convention, INTEGRAL_SHEEN)) {
        integrals[INTEGRAL_SHEEN] = reference_sheen(surface);
    }
    if (convention_needs(convention, INTEGRAL_UNITY_DIFFUSE)) {
        integrals[INTEGRAL_UNITY_DIFFUSE] = reference_diffuse(surface);
    }

    for (int i = 0; i < convention->channel_count; i++) {
        const Channel *channel = convention->channels[i];
        values[i] = channel->constant;
        for (int integral = 0; integral < INTEGRAL_COUNT; integral++) {
            values[i] += channel->weights[integral] * integrals[integral];
        }
    }
}
