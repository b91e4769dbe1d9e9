// Spreads source pixels over the texels that they cover, in proportion to the area.
#pragma once

#include "compute/isa.h"
#include "environment/source.h"

enum {
    TILE_SIDE = 64,
    MAX_PIXEL_SPAN = 8, // No pixel may touch more texels along a side.
    MAX_COVER_SIDE = MAX_LANES,
};

// A square of one face. Pixels on its border spill into a margin, which is thrown away.
typedef struct {
    int size; // Of the face.
    Texel corner;
    int width, height;
    double sums[TILE_SIDE + 2 * MAX_PIXEL_SPAN][TILE_SIDE + 2 * MAX_PIXEL_SPAN][LIGHT_CHANNELS];
} Tile;

// The patch is at most MAX_COVER_SIDE square, and its pixels so small that their edges are
// straight.
typedef void CoverTile(Tile *tile, const Source *source, Patch patch);
DECLARE_KERNEL(CoverTile, cover_tile);
