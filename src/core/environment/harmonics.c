// Convolving with the cosine lobe, and dividing by pi, scales the three bands by 1, 2/3 and 1/4.
//
// The window is the sphere's Gaussian blur, which scales band l by g^(l (l + 1) / 2). A point
// light then gives, at an angle with cosine c, in proportion to
//
//   1/4 + g c / 2 + 5 g^3 (3 c^2 - 1) / 32.
//
// That dips below zero unless g < 0.83. Any environment is a sum of point lights, so that limit is
// enough for all, and most need less. The search for the least follows Sloan, "Deringing
// Spherical Harmonics" (2017).
#include "core/environment/harmonics.h"

#include <float.h>

#include "core/environment/cube.h"
#include "support/base/portable_math.h"

#define SAFE_DAMPING 0.82 // The hundredth below that limit.

const Harmonic HARMONIC_BASIS[HARMONIC_COUNT] = {
    {0, 0.28209479177387814, "1.0"},
    {1, 0.48860251190291992, "n.y"},
    {1, 0.48860251190291992, "n.z"},
    {1, 0.48860251190291992, "n.x"},
    {2, 1.0925484305920792, "n.x * n.y"},
    {2, 1.0925484305920792, "n.y * n.z"},
    {2, 0.31539156525252005, "3.0 * n.z * n.z - 1.0"},
    {2, 1.0925484305920792, "n.x * n.z"},
    {2, 0.54627421529603959, "n.x * n.x - n.y * n.y"},
};

typedef struct {
    double values[HARMONIC_COUNT];
} Polynomials;

static Polynomials polynomials_at(Vec3 n)
{
    double x = (double)n.x;
    double y = (double)n.y;
    double z = (double)n.z;
    return (Polynomials){{1, y, z, x, x * y, y * z, 3 * z * z - 1, x * z, x * x - y * y}};
}

void harmonics_add(Harmonics *harmonics, Vec3 direction, const double energy[3])
{
    Polynomials polynomials = polynomials_at(direction);
    for (int i = 0; i < HARMONIC_COUNT; i++) {
        for (int c = 0; c < 3; c++) {
            harmonics->radiance[i][c] +=
                energy[c] * (HARMONIC_BASIS[i].constant * polynomials.values[i]);
        }
    }
}

void harmonics_evaluate(const Harmonics *harmonics, Vec3 normal, double rgb[3])
{
    Polynomials polynomials = polynomials_at(normal);
    for (int c = 0; c < 3; c++) {
        rgb[c] = 0;
        for (int i = 0; i < HARMONIC_COUNT; i++) {
            rgb[c] += (double)harmonics->irradiance[i][c] * polynomials.values[i];
        }
    }
}

static Harmonics damped(const Harmonics *unwindowed, double damping)
{
    const double window[] = {1, damping, damping * damping * damping};
    const double cosine_lobe[] = {1, 2.0 / 3, 0.25};
    Harmonics result = {.damping = damping};
    for (int i = 0; i < HARMONIC_COUNT; i++) {
        const Harmonic *basis = &HARMONIC_BASIS[i];
        for (int c = 0; c < 3; c++) {
            result.radiance[i][c] = unwindowed->radiance[i][c] * window[basis->band];
            double folded = result.radiance[i][c] * cosine_lobe[basis->band] * basis->constant;
            result.irradiance[i][c] = (float)clamp(folded, -(double)FLT_MAX, (double)FLT_MAX);
        }
    }
    return result;
}

// Whether the irradiance comes near zero at any of a grid of normals. The margin, a share of the
// mean, covers a dip between them: every direction is within 0.06 radians of a normal, and over
// that a point light's irradiance rises from its minimum by less than 0.005 of its mean.
static bool rings(const Harmonics *harmonics)
{
    const int size = 24;
    const double margin = 0.005;
    for (int i = 0; i < CUBE_FACES * size * size; i++) {
        double rgb[3];
        harmonics_evaluate(harmonics, cube_direction(size, cube_nth_texel(size, i)), rgb);
        for (int c = 0; c < 3; c++) {
            if (rgb[c] < margin * (double)harmonics->irradiance[0][c]) {
                return true;
            }
        }
    }
    return false;
}

static double no_damping(const Harmonics *unwindowed)
{
    (void)unwindowed;
    return 1;
}

static double safe_damping(const Harmonics *unwindowed)
{
    (void)unwindowed;
    return SAFE_DAMPING;
}

static double least_damping(const Harmonics *unwindowed)
{
    for (int percent = 100; percent > 100 * SAFE_DAMPING; percent--) {
        Harmonics trial = damped(unwindowed, percent / 100.0);
        if (!rings(&trial)) {
            return trial.damping;
        }
    }
    return SAFE_DAMPING;
}

static const HarmonicWindow WINDOW_ROWS[] = {
    {{"none", "the closest fit, which can ring below zero opposite a sun"}, no_damping},
    {{"auto", "just enough blur to keep this environment's irradiance above zero"}, least_damping},
    {{"full", "enough blur for any environment, and the same for all"}, safe_damping},
};

const Catalog HARMONIC_WINDOWS = CATALOG_OF("window", WINDOW_ROWS);

void harmonics_finish(Harmonics *harmonics, const HarmonicWindow *window)
{
    *harmonics = damped(harmonics, window->damping(harmonics));
}
