// Says how each of a table's channels was really computed. Some integrals have a method of their
// own, and ignore the table's.
#pragma once

#include "core/table/convention.h"

// Whether any channel follows the table's sequence, sampler and sample count.
bool convention_uses_method(const Convention *convention);

// As in "b, e by hammersley, ggx_visible, 2048 samples; sheen by quadrature".
void methods_describe(const Convention *convention, const Method *method, Buffer *out);

// The member "own_methods", which names those of the channels that ignore the table's. It is left
// out if there are none.
void own_methods_write_json(const Convention *convention, JsonWriter *json);
