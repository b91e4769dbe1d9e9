// Rewrites the operations that a language lacks, or leaves undefined, in terms of simpler ones.
#pragma once

#include "core/expr/graph.h"
#include "formats/emit/dialect.h"
#include "support/base/arena.h"

// The result has the same inputs, parameters, names and values.
bool spell_out(const Dialect *dialect, const Graph *graph, const float *coefficients, Arena *arena,
               Graph *result, Error *error);
