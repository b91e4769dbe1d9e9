// The errors of one candidate against a table.
#pragma once

#include "compare/operand.h"

typedef struct {
    Operand table, candidate;
    ChannelSet channels;  // That are compared.
    double min_roughness; // Below this, the candidate does not stand for the table.
    double ceiling;       // It stands for the table clamped to this, which may be infinite.
} Pairing;

Pairing pairing_of(Operand table, Operand candidate);

// The error of each known channel at each texel of a span; NaN outside the candidate's scope.
// Fails only when memory has run out.
bool pairing_errors(const Pairing *pairing, const Span *span, SpanValues errors);

// Fills in the score's counts and deviations, and where the worst is.
bool pairing_measure(const Pairing *pairing, const Compute *compute, Score *score, Error *error);

// How far e passes 1, or NaN if there is no e. A fit is searched on its closed domain.
bool operand_energy_gain(const Operand *operand, double *gain, Error *error);
