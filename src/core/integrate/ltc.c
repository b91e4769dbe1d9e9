#include "core/integrate/ltc.h"

#include "support/base/portable_math.h"

enum {
    AZIMUTHS = 24, // In half a turn.
    SLOPES = 40,
};

// Beyond this t lies less than 1e-4 of the lobe, even as a grazing viewer weighs it.
#define LARGEST_T 11.0

LobeLight lobe_light(const Brdf *brdf, ShadingPoint point, LtcVector half)
{
    double v = point.n_dot_v;
    double view_x = sqrt((1 - v) * (1 + v));
    double scale = 1 / sqrt(ltc_length_squared(half));
    LtcVector h = {half.x * scale, half.y * scale, half.z * scale};
    double c = view_x * h.x + v * h.z;

    LobeLight light = {.direction = {2 * c * h.x - view_x, 2 * c * h.y, 2 * c * h.z - v}};
    light.reflection = (Reflection){light.direction.z, h.z, c, square(h.x) + square(h.y)};
    if (light.direction.z > 0) {
        light.reflected = brdf->evaluate(brdf, point, light.reflection) * light.direction.z;
    }
    return light;
}

double ltc_density(Ltc w, LtcVector direction)
{
    LtcVector moved = ltc_transform(w, direction);
    return moved.z > 0 ? fabs(ltc_times_pi(w, moved.z, 1 / ltc_length_squared(moved))) / PI : 0;
}

// Each lobe's share of one cell of the sphere. That of the BRDF is not yet divided by e.
typedef struct {
    double brdf, ltc;
} Cell;

// The midpoint rule over the half vectors of one azimuth that reflect above the horizon. Their
// slope is alpha sinh(t), which spreads a lobe of any width.
static void fill_cells(const Brdf *brdf, ShadingPoint point, Ltc w, int azimuth, Cell *cells)
{
    // At grazing angles the horizon swings at right angles to the viewer, so azimuths crowd there.
    double side = 2 * (azimuth + 0.5) / AZIMUTHS - 1;
    double cos_phi = portable_sin(PI / 2 * side * fabs(side));
    double sin_phi = sqrt(1 - square(cos_phi));
    double turn = 4 * PI * fabs(side) / AZIMUTHS; // With the mirrored half.

    double alpha = alpha_from_roughness(point.roughness);
    double tangent = sqrt(1 - square(point.n_dot_v)) * cos_phi / point.n_dot_v;
    double steepest = portable_exp(copysign(portable_asinh(fabs(tangent)), tangent));
    double edge = fmin(portable_asinh(steepest / alpha), LARGEST_T);

    for (int i = 0; i < SLOPES; i++) {
        double u = (i + 0.5) / SLOPES;
        double exp_t = portable_exp(edge * u * u);
        double slope = alpha * (exp_t - 1 / exp_t) / 2;
        double slope_step = alpha * (exp_t + 1 / exp_t) * edge * u / SLOPES;
        LobeLight light = lobe_light(brdf, point, (LtcVector){slope * cos_phi, slope * sin_phi, 1});
        double n_dot_h = light.reflection.n_dot_h;
        double solid_angle =
            4 * light.reflection.v_dot_h * n_dot_h * square(n_dot_h) * slope * slope_step * turn;
        cells[i] =
            (Cell){solid_angle * light.reflected, solid_angle * ltc_density(w, light.direction)};
    }
}

// Both lobes integrate to 1, so the distance is twice the integral of max(p - q, 0). That counts
// what the LTC spills below the horizon without looking there.
double ltc_distance(const Brdf *specular, ShadingPoint point, Parts entries)
{
    Ltc w = {entries.part[0], entries.part[1], entries.part[2], entries.part[3]};
    Cell cells[AZIMUTHS][SLOPES];
    double e = 0;
    for (int i = 0; i < AZIMUTHS; i++) {
        fill_cells(specular, ltc_floored(point), w, i, cells[i]);
        for (int j = 0; j < SLOPES; j++) {
            e += cells[i][j].brdf;
        }
    }
    double overlap = 0; // A matrix that gives NaN has none.
    for (int i = 0; i < AZIMUTHS; i++) {
        for (int j = 0; j < SLOPES; j++) {
            overlap += fmin(cells[i][j].brdf / e, fmax(cells[i][j].ltc, 0));
        }
    }
    return 2 * (1 - overlap);
}
