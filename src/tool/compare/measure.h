// The errors of one candidate against a reference: the table, or the true integral.
#pragma once

#include "tool/compare/operand.h"

typedef struct {
    Operand reference, candidate;
    const Layout *layout; // Both are read at its texels.
    ChannelSet channels;  // The channels that are compared.
    double min_roughness; // The candidate is compared only from this roughness up.
    double ceiling;       // A table is clamped to this first. It may be infinite.
} Pairing;

Pairing pairing_of(Operand reference, Operand candidate, const Layout *layout);

// The error of each known channel at each texel of a span; NaN outside the candidate's scope.
// Fails only when memory has run out.
bool pairing_errors(const Pairing *pairing, const Span *span, SpanValues errors);

// Fills in the score's counts and deviations, and where the worst is.
bool pairing_measure(const Pairing *pairing, const Compute *compute, Score *score, Error *error);

// How far e exceeds 1, or NaN if there is no e. A fit is checked up to its domain's edges.
bool operand_energy_gain(const Operand *operand, double *gain, Error *error);
