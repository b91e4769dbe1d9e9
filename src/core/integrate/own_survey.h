// Looks for what is unphysical in the user's own BRDF, over all views and roughnesses.
#pragma once

#include "core/integrate/own_brdf.h"
#include "support/base/notes.h"
#include "support/compute/isa.h"

// Notes where it gains energy, is negative, or is not reciprocal. Fails where it is not finite.
bool own_brdf_survey(const OwnBrdf *own, Isa isa, Notes *notes, Error *error);

// For an integral that came out infinite or NaN at this point: sets an error that names the light.
void own_brdf_explain_not_finite(const OwnBrdf *own, ShadingPoint point, Error *error);
