// "model": "auto". Searches for the formula as well as its coefficients.
#pragma once

#include "core/fit/problem.h"

// Sets the fit's model, graph, coefficients and front. The problem must have been sampled.
bool auto_find_model(Problem *problem);
