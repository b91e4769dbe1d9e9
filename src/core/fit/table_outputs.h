// From a model's outputs to the channels that its table holds.
#pragma once

#include "core/fit/fit.h"

// Puts the graph's outputs in the table's order, converts any two of a, b and e to the two that the
// table holds, and fills in the fit's channels.
bool table_arrange_outputs(Fit *fit, Arena *arena, Error *error);
