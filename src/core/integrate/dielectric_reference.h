// The second route to a rough dielectric's albedos. It works about the normal, and finds the kinks
// by adaptive subdivision, so it shares neither coordinates nor cuts with dielectric_kernel.c.
#pragma once

#include "core/integrate/albedo.h"

// Reflected and transmitted, within about `tolerance`. The point is floored. At 1e-6 it takes a
// few milliseconds.
Parts reference_dielectric(const Visibility *visibility, ShadingPoint point, double tolerance);

// Their cosine-weighted means over all views, within about 1e-5.
Parts reference_dielectric_average(const Visibility *visibility, ShadingPoint point);
