// Measures a table of fitted lobes. Its entries have no true values, so it is judged by how far the
// lobes that they describe are from the BRDF's: see Integral's `distance`.
#pragma once

#include "core/table/table.h"

enum {
    MAX_DISTANCE_GRID = 64 // Per side. A larger table is subsampled.
};

typedef struct {
    double mean, max;
    ShadingPoint where; // Of the largest.
    int count;
} DistanceSummary;

typedef struct {
    DistanceSummary at_texels;
    DistanceSummary between; // In the middle of each four texels, as a shader filters them.
} LobeDistances;

// The fit that a convention's channels are the parts of. NULL if they have true values.
const Integral *convention_lobe_fit(const Convention *convention);

// Refuses a table with only some of a fit's parts, or with fitted texels of them.
bool convention_check_lobe_fit(const Convention *convention, Error *error);

// Of the lobe that a shader reads at a point.
double table_lobe_distance(const Table *table, ShadingPoint point);

// At and between the texels of `places`, which is the table's own layout or that of a rival.
LobeDistances table_lobe_distances(const Table *table, const Layout *places,
                                   const Compute *compute);

// Fails with STATUS_CHECK_FAILED if the largest distance at a texel is past a limit other than 0.
bool lobe_distances_check(const LobeDistances *distances, double limit, Error *error);

// As in "mean 0.078, max 0.79 at its texels; ...".
void lobe_distances_describe(const LobeDistances *distances, Buffer *out);

// The member "lobe_distance" of an open object.
void lobe_distances_write_json(const LobeDistances *distances, JsonWriter *json);
