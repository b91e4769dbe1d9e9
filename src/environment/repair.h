// Makes a source safe to sum.
#pragma once

#include "base/notes.h"
#include "compute/compute.h"
#include "environment/source.h"

// Sets NaN and negative values to 0, and infinite ones to the brightest finite value, with a note
// for each kind. Chooses the source's gain.
void source_repair(Source *source, const Compute *compute, Notes *notes);
