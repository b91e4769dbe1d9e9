// The source as a continuous function, which every output filters alike.
//
// A pixel is a flat tile of light. Where pixels are larger than the output's texels they would show
// as tiles, so there they are interpolated instead. Either way each pixel keeps its energy, and a
// constant stays constant.
#pragma once

#include "core/environment/source.h"
#include "support/compute/compute.h"

typedef struct {
    const Source *source;
    const struct Exchange *exchanges; // NULL where pixels are flat.
} Reconstruction;

// `resolution` is the sharpest output's count of texels in a quarter turn.
bool reconstruction_create(const Source *source, double resolution, Arena *arena,
                           Reconstruction *reconstruction, Error *error);

// Along each side of a pixel: the count of cells in which the radiance is flat, or else bilinear.
static inline int reconstruction_cells(const Reconstruction *reconstruction)
{
    return reconstruction->exchanges ? 2 : 1;
}

enum {
    GRID_SIDE = MAX_LANES
};

// Rising coordinates along one axis of a chart, in pixels.
typedef struct {
    int count;
    double at[GRID_SIDE];
} GridAxis;

typedef struct {
    float at[GRID_SIDE][GRID_SIDE][LIGHT_CHANNELS]; // By row and column. The weight is 1.
} GridRadiance;

void reconstruction_sample(const Reconstruction *reconstruction, int chart, const GridAxis *across,
                           const GridAxis *down, GridRadiance *radiance);

// A source of flat pixels that are at most 1.5 times as large as texels at `resolution`, and so
// small that their edges are straight. It is the source itself, if that will do.
bool source_enlarge(const Source *source, double resolution, const Compute *compute, Arena *arena,
                    Source *enlarged, Error *error);
