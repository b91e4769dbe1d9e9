// Replaces a source's NaN, infinite and negative values.
#pragma once

#include "core/environment/source.h"
#include "support/base/notes.h"
#include "support/compute/compute.h"

// Sets NaN and negative values to 0, and infinite ones to the brightest finite value, with a note
// for each kind. Chooses the source's gain.
void source_repair(Source *source, const Compute *compute, Notes *notes);
