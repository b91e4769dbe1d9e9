// Computes one integral across a table, and fills the channels that are made of it.
#pragma once

#include "core/table/table.h"

// At every texel, or at a few nodes from which the texels are interpolated, as the integral and the
// estimator's method allow.
bool tabulate(const Integral *integral, const Estimator *estimator, const Compute *compute,
              Table *table, Error *error);
