// The inner loops of the probes: the midpoint rule, on a sheet of 16 x 16 square cells.
#pragma once

#include "core/environment/lobe.h"
#include "core/environment/reconstruction.h"

enum {
    SHEET_CELLS = GRID_SIDE * GRID_SIDE,
    PROBES_OF_MAP = MAX_LANES,
};

// Cells past the edge of the chart have no weight.
typedef struct {
    int chart;
    double x, y, cell_size; // In pixels.
} SheetPlace;

typedef struct {
    double luminance, weight; // Both times solid angle and the source's gain.
} ProbeSum;

typedef struct {
    Cap bounds;
    ProbeSum total;
    float x[SHEET_CELLS], y[SHEET_CELLS], z[SHEET_CELLS];
    float luminance[SHEET_CELLS], weight[SHEET_CELLS];
} Sheet;

typedef void FillSheet(const Reconstruction *reconstruction, SheetPlace place, Sheet *sheet);
DECLARE_KERNEL(FillSheet, fill_sheet);

// The probes of one map.
typedef struct {
    LobeShape lobe;
    float x[PROBES_OF_MAP], y[PROBES_OF_MAP], z[PROBES_OF_MAP];
    float inverse_luminance[PROBES_OF_MAP]; // Of the texel, which the errors are relative to.
    float inverse_tolerance; // Of the error that one sheet may add to a sum of weights.
} ProbeSet;

// Adds the sheet to the sums of the probes in the bit mask `wanted`. Returns the mask of those that
// it leaves out, because its cells are too large for them.
typedef unsigned AddSheet(const ProbeSet *probes, unsigned wanted, const Sheet *sheet,
                          ProbeSum sums[PROBES_OF_MAP]);
DECLARE_KERNEL(AddSheet, add_sheet);
