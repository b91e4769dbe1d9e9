#include "core/integrate/dielectric_reference.h"

#include "core/brdf/dielectric.h"
#include "core/brdf/ggx.h"
#include "core/brdf/smith.h"
#include "support/base/portable_math.h"

enum {
    FIRST_PIECES = 8, // So that a narrow feature cannot hide between the first few points.
    DEEPEST = 24,
};

typedef struct {
    Parts (*at)(void *context, double x);
    void *context;
} Integrand;

typedef struct {
    double from, to;
    Parts left, middle, right;
} Piece;

static Parts simpson(Piece piece)
{
    double step = (piece.to - piece.from) / 6;
    Parts sum = parts_scaled(4 * step, piece.middle);
    parts_add(&sum, step, piece.left);
    parts_add(&sum, step, piece.right);
    return sum;
}

// Adaptive Simpson (Lyness 1969). Only a few pieces hold a kink and go deep, so each may have the
// whole tolerance.
static void add_piece(Integrand f, Piece whole, double tolerance, int depth, Parts *sum)
{
    double middle = (whole.from + whole.to) / 2;
    Piece first = {whole.from, middle, whole.left, f.at(f.context, (whole.from + middle) / 2),
                   whole.middle};
    Piece second = {middle, whole.to, whole.middle, f.at(f.context, (middle + whole.to) / 2),
                    whole.right};
    Parts fine = simpson(first);
    parts_add(&fine, 1, simpson(second));
    Parts change = fine;
    parts_add(&change, -1, simpson(whole));
    if (depth < DEEPEST && fabs(change.part[0]) + fabs(change.part[1]) > tolerance) {
        add_piece(f, first, tolerance, depth + 1, sum);
        add_piece(f, second, tolerance, depth + 1, sum);
    } else {
        parts_add(sum, 1, fine);
        parts_add(sum, 1.0 / 15, change);
    }
}

// Over [0, 1].
static Parts integrate(Integrand f, double tolerance)
{
    Parts sum = {{0}};
    Piece piece = {.right = f.at(f.context, 0)};
    for (int i = 1; i <= FIRST_PIECES; i++) {
        double to = (double)i / FIRST_PIECES;
        piece = (Piece){piece.to, to, piece.right, f.at(f.context, (piece.to + to) / 2),
                        f.at(f.context, to)};
        add_piece(f, piece, tolerance, 0, &sum);
    }
    return sum;
}

typedef struct {
    const Visibility *visibility;
    ShadingPoint point;
    double tolerance;
    double view_along; // As in a Plane.
    double steepest;   // The x at which the microfacet turns its back to the viewer.
} Search;

// G / v, or 0 below the horizon.
static double shadowing(const Search *search, double l)
{
    double alpha = search->visibility->masking_alpha(search->point.roughness);
    return l > 0 ? 4 * l * smith_visibility(search->visibility, alpha, search->point.n_dot_v, l)
                 : 0;
}

// The microfacet's slope is alpha x / (1 - x)^2. The points crowd toward the steepest, which alone
// transmit anything at a grazing view from inside.
static Parts at_slope(void *context, double share)
{
    const Search *search = context;
    double x = search->steepest * (1 - square(1 - share));
    double v = search->point.n_dot_v;
    double ior = search->point.ior;
    double alpha = alpha_from_roughness(search->point.roughness);
    double across = alpha * x;
    double up = square(1 - x);
    double length = sqrt(across * across + up * up);
    double n_dot_h = up / length;
    double c = (v * up + search->view_along * across) / length;
    if (c <= 0) {
        return (Parts){{0}};
    }
    double d_theta = search->steepest * 2 * (1 - share) * alpha * (1 - x * x) / (length * length);
    double weight = ggx_times_pi(alpha, across * across, up) * c * (across / length) * d_theta;
    double g = refraction_term(ior, c);
    double fresnel = dielectric_fresnel(ior, c, g);
    return (Parts){{weight * fresnel * shadowing(search, 2 * c * n_dot_h - v),
                    weight * (1 - fresnel) * shadowing(search, (v - (c - g) * n_dot_h) / ior)}};
}

static Parts at_azimuth(void *context, double share)
{
    Search search = *(const Search *)context;
    double v = search.point.n_dot_v;
    // The azimuths crowd at right angles to the viewer, where a grazing view's integrand is sharp.
    double side = 1 - 2 * share;
    search.view_along = sqrt(1 - v * v) * portable_sin(PI / 2 * side * fabs(side));
    double ratio = fmax(-search.view_along, 0) * alpha_from_roughness(search.point.roughness) / v;
    search.steepest = 2 / (2 + ratio + sqrt(ratio * (4 + ratio))); // (1 - x)^2 = ratio x
    return parts_scaled(4 * fabs(side),
                        integrate((Integrand){at_slope, &search}, search.tolerance / 4));
}

Parts reference_dielectric(const Visibility *visibility, ShadingPoint point, double tolerance)
{
    if (is_mirror(point)) {
        double fresnel = smooth_dielectric_reflectance(point.ior, point.n_dot_v);
        return (Parts){{fresnel, 1 - fresnel}};
    }
    Search search = {visibility, point, .tolerance = tolerance};
    return integrate((Integrand){at_azimuth, &search}, tolerance);
}

// With n_dot_v = x^2, which gives grazing angles their share of the first points.
static Parts at_view(void *context, double x)
{
    const Search *search = context;
    ShadingPoint point = search->point;
    point.n_dot_v = x * x;
    double weight = 4 * x * point.n_dot_v;
    return x > 0
               ? parts_scaled(weight, reference_dielectric(search->visibility, point_floored(point),
                                                           search->tolerance / weight))
               : (Parts){{0}};
}

Parts reference_dielectric_average(const Visibility *visibility, ShadingPoint point)
{
    Search search = {visibility, point, .tolerance = 4e-6};
    return integrate((Integrand){at_view, &search}, 1e-6);
}
