// Spreads source pixels over the texels that they cover, in proportion to the area.
#pragma once

#include "core/environment/source.h"
#include "support/compute/isa.h"

enum {
    TILE_SIDE = 64,     // One thread's task. With the margin, its sums take 200 KiB.
    MAX_PIXEL_SPAN = 8, // No pixel may touch more texels along a side.
    MAX_COVER_SIDE = MAX_LANES,
};

// A square of one face. Pixels on its border spill into a margin, which is thrown away.
typedef struct {
    int size; // Of a cube's face.
    Texel corner;
    int width, height;
    double sums[TILE_SIDE + 2 * MAX_PIXEL_SPAN][TILE_SIDE + 2 * MAX_PIXEL_SPAN][LIGHT_CHANNELS];
} Tile;

// The patch is at most MAX_COVER_SIDE square, and its pixels so small that their edges are
// straight.
typedef void CoverTile(Tile *tile, const Source *source, Patch patch);
DECLARE_KERNEL(CoverTile, cover_tile);

typedef struct {
    double channels[LIGHT_CHANNELS];
} Channels;

// Quadrilaterals, in texels from a tile's corner.
typedef struct {
    int count;
    float x[4][MAX_LANES], y[4][MAX_LANES];
    Channels energies[MAX_LANES];
} Quads;

// Shares out each one's energy by its area on the tile.
typedef void CoverQuads(Tile *tile, const Quads *quads);
DECLARE_KERNEL(CoverQuads, cover_quads);
