// Measures the error of every texel of an image against the true integrals.
#pragma once

#include "tool/inspect/storage.h"

#define ENERGY_LIMIT 1.002    // A smaller excess is within a good sampler's error.
#define SMALLEST_OUTLIER 0.02 // An error of this size is visible on a metal.

// A maximum and the texel that has it.
typedef struct {
    double value;
    int column, row;
} Peak;

// Errors are relative where the true value is above 1. Clipped and non-finite values are left out.
typedef struct {
    double sum_of_squares;
    double count;
    double outlier_count; // Above SMALLEST_OUTLIER.
    Peak max;
} ErrorSum;

typedef struct {
    ErrorSum errors[MAX_CHANNELS];
    ErrorSum strays[MAX_CHANNELS]; // The texels of a padding slot that are not its constant.
    double clipped[MAX_CHANNELS];  // Counts the values that were clipped to [0, 1].
    Peak outlier; // The worst a, b or e that rounding does not explain, if above SMALLEST_OUTLIER.
    Peak energy;  // The largest a + b above ENERGY_LIMIT, after allowing for rounding.
} Measurement;

// The reference values include the hypothesis's mistakes, such as a shift or a wrong alpha.
bool measure_image(const Storage *storage, const Hypothesis *hypothesis, const Compute *compute,
                   Measurement *measurement, Error *error);

// The error pooled over the slots that hold a, b or e, or if none does, over all that vary.
ErrorSum measurement_pooled(const Measurement *measurement, const Hypothesis *hypothesis);

double error_rms(const ErrorSum *sum);
