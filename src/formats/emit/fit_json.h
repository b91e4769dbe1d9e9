// A fit as members of an open JSON object.
#pragma once

#include "core/fit/fit.h"
#include "support/base/json_writer.h"

// target, model, objective, parameters, rms, max, cost, and the other errors.
void fit_write_json(const Fit *fit, JsonWriter *json);

// inputs, let, outputs and returns: with the parameters, all that is needed to evaluate it.
void fit_write_formula_json(const Fit *fit, JsonWriter *json);

// "max_cost" and "front", for a model that was searched for. Each model is as a config takes it.
void fit_write_front_json(const Fit *fit, JsonWriter *json);
