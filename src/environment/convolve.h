// One level of a cubemap, prefiltered for a roughness above 0.
#pragma once

#include "environment/tree.h"

// Where a texel is darker than this share of the source's mean, its error is kept small next to
// that share, and no longer next to the texel. Otherwise black would call for every pixel.
#define DARKNESS_FLOOR 1e-6

void convolve_level(const Tree *tree, double roughness, const Compute *compute,
                    const Image faces[CUBE_FACES]);
