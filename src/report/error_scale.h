// The one colour scale that all of a comparison's error maps share. Its bands step 1, 2, 5, 10, so
// that a crude fit and a fine one can both be read from it. Blue against orange and brown, with
// lightness falling outwards, stays distinct for colour-blind readers.
#pragma once

#include "compare/comparison.h"
#include "report/canvas.h"

enum {
    SCALE_STEPS = 8,
    SCALE_BANDS = 2 * SCALE_STEPS - 1, // The middle one is for errors below the first step.
};

typedef struct {
    double steps[SCALE_STEPS]; // Rising. The last is at least the largest error, or else 1.
} ErrorScale;

extern const Color BAND_COLORS[SCALE_BANDS]; // From the most negative.

ErrorScale error_scale_for(const Comparison *comparison);

int error_scale_band(const ErrorScale *scale, double error);

// False for the true integral where its maps would be blank beside other candidates'.
bool error_scale_shows(const ErrorScale *scale, const Comparison *comparison, const Score *score);
