// From a graph back to a formula that parses to it.
#pragma once

#include "core/expr/parse.h"

// `values` has one for each parameter. The graph's names may repeat: lets are numbered as needed.
bool formula_of_graph(const Graph *graph, const double *values, Arena *arena, Formula *formula,
                      Error *error);
