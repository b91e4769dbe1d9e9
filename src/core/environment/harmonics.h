// Diffuse lighting as nine spherical harmonics (Ramamoorthi and Hanrahan 2001).
#pragma once

#include "core/environment/vec3.h"
#include "support/base/catalog.h"

enum {
    HARMONIC_COUNT = 9
};

// A real, orthonormal basis function: `constant` times `polynomial`, in the cubemap's own axes.
typedef struct {
    int band;
    double constant;
    const char *polynomial; // In shader syntax, of the unit vector `n`.
} Harmonic;

// In the order 1, y, z, x, xy, yz, 3zz - 1, xz, xx - yy. Every constant is positive.
extern const Harmonic HARMONIC_BASIS[HARMONIC_COUNT];

typedef struct {
    double radiance[HARMONIC_COUNT][3]; // RGB weights of the basis functions, windowed.
    // The same with the cosine lobe, 1 / pi and each constant folded in, for shaders:
    // irradiance / pi = max(0, sum of irradiance[i] * polynomial i).
    float irradiance[HARMONIC_COUNT][3];
    double damping; // The window scaled band 1 by this and band 2 by its cube. 1: no window.
} Harmonics;

// Blurs the lighting so that a bright source does not ring below zero on its far side.
typedef struct {
    Entry entry;
    double (*damping)(const Harmonics *unwindowed);
} HarmonicWindow;

extern const Catalog HARMONIC_WINDOWS;

// Adds light from one direction to `radiance`. `energy` is radiance times solid angle.
void harmonics_add(Harmonics *harmonics, Vec3 direction, const double energy[3]);

// Windows `radiance`, and fills in the rest.
void harmonics_finish(Harmonics *harmonics, const HarmonicWindow *window);

// Irradiance / pi for a unit normal. Where the harmonics ring, it is negative.
void harmonics_evaluate(const Harmonics *harmonics, Vec3 normal, double rgb[3]);
