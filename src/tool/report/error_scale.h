// The one colour scale that all error maps of a set of scores share. Its bands step 1, 2, 5, 10, so
// that a crude fit and a fine one can both be read from it. Blue against orange and brown, with
// lightness falling outwards, stays distinct for colour-blind readers.
#pragma once

#include "tool/compare/comparison.h"
#include "tool/report/canvas.h"

enum {
    SCALE_STEPS = 8,
    SCALE_BANDS = 2 * SCALE_STEPS - 1, // The middle one is for errors below the first step.
};

typedef struct {
    double steps[SCALE_STEPS]; // Rising. The last is at least the largest error, or else 1.
} ErrorScale;

extern const Color BAND_COLORS[SCALE_BANDS]; // From the most negative.

ErrorScale error_scale_for(const ScoreSet *set);

int error_scale_band(const ErrorScale *scale, double error);

// A fit is mapped against the true integral only, and not against the table as well.
bool score_has_maps(const Score *score);
