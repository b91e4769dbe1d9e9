// What other integrals may build on.
#pragma once

#include "core/integrate/integral.h"

// The time of one point, in GGX samples.
#define DIELECTRIC_WORK 1e4
#define DIELECTRIC_AVERAGE_WORK (64 * DIELECTRIC_WORK)

// The cosine-weighted means of reflected and transmitted.
extern const Integral DIELECTRIC_AVERAGE_INTEGRAL;
