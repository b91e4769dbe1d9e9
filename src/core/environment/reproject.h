// Shares out source pixels among the texels of any projection. On a cube's face, cover_tile does
// the same faster.
#pragma once

#include "core/environment/coverage.h"

typedef struct {
    const Source *source;
    const Projection *projection;
    FaceSize size;
    CoverQuads *cover;
} Reprojection;

// The directions of the tile, with a little to spare.
Cap reprojection_bounds(const Reprojection *job, const Tile *tile);

// The patch is at most MAX_COVER_SIDE square.
void reproject_patch(const Reprojection *job, Tile *tile, Patch patch);
