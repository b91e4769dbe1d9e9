// Maps that are prefiltered for a roughness above 0.
#pragma once

#include "core/environment/map.h"
#include "core/environment/tree.h"

// Errors are relative to the texel or to this share of the source's mean, whichever is larger.
// Without a floor, a black texel would allow no error and every pixel would be summed for it. The
// value is a choice, 20 stops below the mean, and docs/environments.md states it.
#define DARKNESS_FLOOR 1e-6

bool convolve_maps(const Tree *tree, const FilteredMap *maps, int map_count, const Compute *compute,
                   Error *error);
