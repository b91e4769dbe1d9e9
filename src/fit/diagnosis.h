// What can be wrong with a solution, other than a pole or NaN.
#pragma once

#include "fit/search.h"

// Fails, with the cause, unless it has converged and every parameter has an effect.
bool diagnose_faults(const Search *search, Solver *solver, const Solution *solution, Error *error);

// Adds what does not stop a fit to the search's notes.
void diagnose_flaws(const Search *search, Solver *solver, const Solution *solution);
