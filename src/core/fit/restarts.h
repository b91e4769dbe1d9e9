// Random restarts. Each is a short least-squares solve on a subsample, to find promising starts.
#pragma once

#include "core/fit/multistart.h"

// Returns a solution for each start, or NULL on error. The first is from the given start values.
Solution *restarts_run(const Multistart *multistart, Solver *solver, Arena *arena, Error *error);

// The index of the best restart whose error is clearly inside `errors`, or 0 if there is none.
int restarts_best_within(const Solution *restarts, int count, Interval errors);
