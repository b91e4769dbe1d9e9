#include <math.h>

#include "core/fit/target.h"
#include "core/sequence/gauss_legendre.h"
#include "support/base/portable_math.h"

enum {
    LOBE_NODES = 24
};

static void schlick_fresnel(const double *x, int count, double *values)
{
    for (int i = 0; i < count; i++) {
        values[i] = square(square(1 - x[i])) * (1 - x[i]);
    }
}

// Unreal's Gaussian lobe is exp(-t^2), with t = (1 - N.H) / w and w = 1 - 0.04^(1/n). Seen along
// the normal, N.H = h = cos(theta / 2), so cos(theta) = 2 h^2 - 1 and sin(theta) dtheta = 4 h dh:
//
//   1 / norm = 8 pi w * integral of exp(-t^2) (2 h^2 - 1) h dt,   h = 1 - w t
//
// from 0 to the horizon, h = sqrt(1/2), or to t = 6, past which the lobe is below 3e-16.
static void gaussian_specular_norm(const double *n, int count, double *values)
{
    GaussRule rule = gauss_legendre(LOBE_NODES);
    for (int i = 0; i < count; i++) {
        double width = 1 - portable_pow(0.04, 1 / n[i]);
        double end = fmin((1 - sqrt(0.5)) / width, 6);
        double sum = 0;
        for (int node = 0; node < rule.count; node++) {
            double t = end * rule.nodes[node];
            double h = 1 - width * t;
            sum += rule.weights[node] * portable_exp(-t * t) * (2 * h * h - 1) * h;
        }
        values[i] = 1 / (8 * PI * width * end * sum);
    }
}

static const Curve ROWS[] = {
    [CURVE_SCHLICK_FRESNEL] = {{"schlick_fresnel", "Schlick's Fresnel weight (1 - x)^5"},
                               .input = "x",
                               .domain = {0, 1},
                               .default_points = 10000,
                               .tabulate = schlick_fresnel},
    [CURVE_GAUSSIAN_SPECULAR_NORM] = {{"gaussian_specular_norm",
                                       "the factor that normalises the Gaussian specular lobe"},
                                      .input = "n",
                                      .domain = {1, 512},
                                      .default_points = 512,
                                      .tabulate = gaussian_specular_norm},
};

const Catalog CURVES = CATALOG_OF("target", ROWS);
