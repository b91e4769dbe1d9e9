// The reference quadrature for a lobe of any width, as the user's own BRDF may have.
#include <math.h>

#include "core/integrate/own_brdf.h"
#include "core/integrate/reference.h"
#include "support/base/portable_math.h"

// The variable is the logarithm of sin(theta_h) over its value at the horizon. Each of these panels
// has a whole rule, so that a lobe in any of them is resolved.
static const double PANEL_EDGES[] = {0, -0.3, -1.2, -4, -8, -12, -16, -24};

typedef struct {
    int count;
    double share[LIGHT_BATCH]; // Of the sine at the horizon.
    double weight[LIGHT_BATCH];
} Panel;

static Panel panel_between(const TanhSinh *rule, double high, double low)
{
    Panel panel = {0};
    for (int i = 0; i < TANH_SINH_NODES; i++) {
        if (rule->nodes[i].weight > 1e-8) {
            panel.share[panel.count] = portable_exp(mix(high, low, rule->nodes[i].x));
            panel.weight[panel.count++] = rule->nodes[i].weight * (high - low);
        }
    }
    return panel;
}

// d(omega_l) = 4 V.H d(omega_h) = 4 V.H sin^2(theta_h) / N.H d(log sine) d(azimuth)
static Parts integrate_panel(const Brdf *brdf, FresnelSplit *fresnel, ShadingPoint point,
                             const Panel *panel, Plane plane)
{
    double cotangent = plane.lowest_normal;
    double last_sine = 1 / sqrt(1 + cotangent * cotangent);
    Lights lights;
    lights.count = panel->count;
    for (int i = 0; i < panel->count; i++) {
        double sine = last_sine * panel->share[i];
        lights.sin2_h[i] = sine * sine;
        lights.n_dot_h[i] = sqrt(1 - sine * sine);
        lights.v_dot_h[i] = point.n_dot_v * lights.n_dot_h[i] + sine * plane.view_along;
        lights.n_dot_l[i] = 2 * lights.v_dot_h[i] * lights.n_dot_h[i] - point.n_dot_v;
    }
    double values[LIGHT_BATCH];
    brdf_evaluate_all(brdf, point, &lights, values);
    for (int i = 0; i < panel->count; i++) {
        values[i] *= lights.n_dot_l[i] * 8 * PI * plane.weight * panel->weight[i] *
                     lights.v_dot_h[i] * lights.sin2_h[i] / lights.n_dot_h[i];
    }
    return fresnel_sum(fresnel, lights.v_dot_h, values, lights.count);
}

// The rule, moved to one of `count` equal parts of its range.
static TanhSinh part_of_rule(TanhSinh rule, int part, int count)
{
    for (int i = 0; i < TANH_SINH_NODES; i++) {
        rule.nodes[i].x = (part + rule.nodes[i].x) / count;
        rule.nodes[i].weight /= count;
    }
    return rule;
}

Parts own_reference_albedo(const Brdf *brdf, FresnelSplit *fresnel, ShadingPoint point)
{
    point = own_point(point);
    TanhSinh rule = tanh_sinh();
    Parts sum = {{0}};
    for (size_t edge = 1; edge < COUNT_OF(PANEL_EDGES); edge++) {
        Panel panel = panel_between(&rule, PANEL_EDGES[edge - 1], PANEL_EDGES[edge]);
        int sectors = edge <= 2 ? 6 : 1; // Wide lobes have kinks across the azimuths.
        for (int sector = 0; sector < sectors; sector++) {
            TanhSinh azimuths = part_of_rule(rule, sector, sectors);
            for (int i = 0; i < PLANE_COUNT; i++) {
                if (azimuths.nodes[i / 2].weight > 1e-8) {
                    Plane plane = plane_at(&azimuths, i, point.n_dot_v);
                    parts_add(&sum, 1, integrate_panel(brdf, fresnel, point, &panel, plane));
                }
            }
        }
    }
    return sum;
}
