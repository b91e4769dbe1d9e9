// A fit as members of an open JSON object.
#pragma once

#include "base/json_writer.h"
#include "fit/fit.h"

// target, model, objective, parameters, rms, max, cost, and the other errors.
void fit_write_json(const Fit *fit, JsonWriter *json);

// inputs, let, outputs and returns: with the parameters, all that is needed to evaluate it.
void fit_write_formula_json(const Fit *fit, JsonWriter *json);
