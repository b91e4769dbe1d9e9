// Checks a solution for problems other than a pole or NaN.
#pragma once

#include "core/fit/multistart.h"

// Fails unless the solution has converged and every parameter has an effect.
bool diagnose_failures(const Multistart *multistart, Solver *solver, const Solution *solution,
                       Error *error);

// Adds a note for each problem that does not fail the fit.
void diagnose_warnings(const Multistart *multistart, Solver *solver, const Solution *solution);
