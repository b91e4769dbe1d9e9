// Checks texels of prefiltered levels against a sum over every pixel of the source.
#pragma once

#include "environment/level.h"
#include "environment/tree.h"

// Fills in each level's error, in one pass over the source. Of the tree, it uses only the source
// and its total energy.
bool probe_levels(const Tree *tree, const CubeLevel *levels, int level_count,
                  const Compute *compute, Error *error);
