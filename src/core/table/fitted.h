// Texels chosen so that bilinear lookups come closest to the integrals everywhere, and not only at
// the texels themselves.
#pragma once

#include "core/table/table.h"

enum {
    MAX_FITTED_SIZE = MAX_TABLE_SIZE / 2
};

// The finer table of exact values that the texels are fitted to.
Layout fitted_target_layout(const Layout *layout);

// table_integrate, and then the fit if the convention asks for fitted texels.
bool table_bake(const Layout *layout, const Method *method, const Compute *compute, Arena *arena,
                Table *table, Error *error);
