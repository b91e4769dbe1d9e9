// The level for roughness 0: each texel is the mean of the source over the texel's own area. A
// listed direction has no area, and gets the radiance at that point.
#pragma once

#include "core/environment/map.h"
#include "core/environment/reconstruction.h"

bool resample_map(const Reconstruction *reconstruction, const FilteredMap *map,
                  const Compute *compute, Error *error);
