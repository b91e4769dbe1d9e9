// The level for roughness 0: each texel is the mean of the source over the texel's own area.
#pragma once

#include "compute/compute.h"
#include "environment/source.h"

bool resample_level(const Source *source, const Compute *compute, const Image faces[CUBE_FACES],
                    Error *error);
