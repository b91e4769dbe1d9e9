// Proves that a graph's float code has no pole, NaN or overflow anywhere on a closed domain.
#pragma once

#include "expr/graph.h"

// `domain` has an interval for each input. The error is STATUS_CHECK_FAILED, and names the place
// and the subexpression.
bool graph_check_finite(const Graph *graph, const double *parameters, const Interval *domain,
                        Error *error);
