// What a table of the user's own BRDF adds to the pipeline.
#pragma once

#include "tool/pipeline/bake.h"

// Declares the table's shader as an input, and reads its BRDF. Without one, it does nothing.
bool lut_brdf_read(Bake *bake, const LutConfig *lut, Error *error);

// Before the bake: notes what is unphysical in the BRDF, and fails where it is not finite.
bool lut_brdf_survey(const LutConfig *lut, Isa isa, Notes *notes, Error *error);

// After it: notes where the probes disagree with the table.
void lut_brdf_note_probes(const LutConfig *lut, const ProbeResult *probe, Notes *notes);
