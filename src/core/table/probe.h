// Checks a table's texels against the reference integrator.
#pragma once

#include "core/table/table.h"

typedef struct {
    // Relative where the true value is above 1, as sheen can be. For fitted lobes, their distance.
    double max_error;
    ShadingPoint where;
    const Channel *channel;
    int probe_count;
} ProbeResult;

ProbeResult table_probe(const Table *table, const Compute *compute);
