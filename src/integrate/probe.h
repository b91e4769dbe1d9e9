// Checks a table's texels against the reference integrator.
#pragma once

#include "integrate/table.h"

typedef struct {
    double max_error; // Relative where the true value is above 1, as sheen can be.
    Surface where;
    const Channel *channel;
    int probe_count;
} ProbeResult;

ProbeResult table_probe(const Table *table, const Compute *compute);
