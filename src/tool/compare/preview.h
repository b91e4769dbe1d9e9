// Subsamples a table and its candidates' errors for the report's pictures.
#pragma once

#include "tool/compare/measure.h"

bool preview_values(const Operand *operand, const Layout *layout, Arena *arena, Preview *preview,
                    Error *error);

// `preview` is of the pairing's layout.
bool preview_errors(const Pairing *pairing, const Preview *preview, Arena *arena,
                    ChannelPlanes *errors, Error *error);
