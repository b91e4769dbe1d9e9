// Says whether a fit's coefficients were refitted, and to what, and how a shader's function was
// taken.
#pragma once

#include "support/base/json_writer.h"
#include "tool/compare/comparison.h"

// Each writes nothing unless the fit's model is a shader. The second adds to an open object.
void shader_fit_write_text(const char *name, const Fit *fit, Buffer *out);
void shader_fit_write_json(const Fit *fit, JsonWriter *json);

// For the fits of the compare command.
void compared_fits_write_text(const Comparison *comparison, Buffer *out);
void compared_fits_write_json(const Comparison *comparison, JsonWriter *json);
