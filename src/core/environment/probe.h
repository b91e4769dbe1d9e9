// Checks texels of prefiltered maps against a direct integral over the whole source.
#pragma once

#include "core/environment/map.h"
#include "core/environment/tree.h"

// Fills in the error of each map whose roughness is above 0, in one pass over the source. Of the
// tree, it uses only the reconstruction and the total energy.
bool probe_maps(const Tree *tree, FilteredMap *maps, int map_count, const Compute *compute,
                Error *error);
