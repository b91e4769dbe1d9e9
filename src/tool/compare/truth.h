// The true values that a comparison measures against.
//
// A fault in an integral's `compute` must not cancel against itself, but its independent `check`
// is too slow for every texel. So `check` gives the values on a lattice of texels, and `compute`
// only the variation between them: their difference on the lattice is interpolated, and added.
#pragma once

#include "core/table/table.h"

enum {
    LATTICE_SIDE = 12,       // At most, in texels, where an integral varies along one or two axes,
    SPARSE_LATTICE_SIDE = 5, // and where along three.
};

// The integrals at the layout's texels, even if its own are fitted.
bool truth_tabulate(const Layout *layout, const Compute *compute, Arena *arena, Table *truth,
                    Error *error);
