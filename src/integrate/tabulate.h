// Evaluates integrals across a table, and fills the channels that they make up.
#pragma once

#include "integrate/axis_nodes.h"
#include "integrate/table.h"

enum {
    BATCH = MAX_LANES,
    MAX_PARTS = 2,
};

typedef struct {
    Integral first; // The parts are this integral and those after it.
    int part_count;

    // Up to BATCH surfaces. Called from several threads.
    void (*evaluate)(const void *context, const Surface *surfaces, int count,
                     double parts[MAX_PARTS][BATCH]);
    const void *context;

    NodeDensity along_n_dot_v, along_roughness;
    float largest_sum; // Interpolated parts are kept at or above 0, and their sum at or below this.
} Integrand;

void tabulate_each_texel(const Integrand *integrand, const Compute *compute, Table *table);

bool tabulate_from_nodes(const Integrand *integrand, const Compute *compute, Table *table,
                         Error *error);
