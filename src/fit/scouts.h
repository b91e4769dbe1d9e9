// Further starts, each tried by a short descent on a few of the samples.
#pragma once

#include "fit/search.h"

// One for each of the search's starts, of which the first is the given one. NULL with the error
// set.
Solution *scouts_send(const Search *search, Solver *solver, Arena *arena, Error *error);

// The best scout but the first whose error lies between these, clear of both; or 0.
int scouts_best_within(const Solution *scouts, int count, Interval errors);
