// The errors of a fit's emitted code.
#pragma once

#include "core/expr/evaluate.h"
#include "core/fit/problem.h"

// Fills in the fit's errors, ranges and trace.
bool problem_measure(Problem *problem);

// An evaluator of the fit's graph with its coefficients.
bool fit_evaluator(const Fit *fit, Precision precision, Arena *arena, Evaluator *evaluator,
                   Error *error);
