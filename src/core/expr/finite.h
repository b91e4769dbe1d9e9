// Proves that a graph's float code has no pole, NaN or overflow anywhere on a closed domain.
#pragma once

#include "core/expr/graph.h"

// `domain` has an interval for each input. The error is STATUS_CHECK_FAILED, and names the place
// and the subexpression. `error` may be NULL.
bool graph_check_finite(const Graph *graph, const double *parameters, const Interval *domain,
                        Error *error);

// The same proof with a small budget, for a search that tries many formulas. False if it runs out.
bool graph_is_plainly_finite(const Graph *graph, const double *parameters, const Interval *domain);

// Whether the first fault found in a graph without parameters is a pole. If so, appends its place,
// as in "x = 0, where 1 / x divides by zero".
bool graph_find_pole(const Graph *graph, const Interval *domain, Buffer *place);
