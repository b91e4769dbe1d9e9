// Every texel of an image against the true integrals.
#pragma once

#include "inspect/storage.h"

#define ENERGY_LIMIT 1.002    // Less is within a good sampler's error.
#define SMALLEST_OUTLIER 0.02 // It shows on a metal.

// The largest of something, and where it is.
typedef struct {
    double value;
    int column, row;
} Peak;

// Relative where the true value is above 1. Clipped values, and those not finite, are left out.
typedef struct {
    double sum_of_squares;
    double count;
    Peak max;
} ErrorSum;

typedef struct {
    ErrorSum errors[MAX_CHANNELS];
    double clipped[MAX_CHANNELS]; // Values that stop at 0 or 1, where the truth goes on.
    Peak outlier; // The worst a, b or e that rounding does not explain, if above SMALLEST_OUTLIER.
    Peak energy;  // The least that a + b can be, where that is most above 1.
} Measurement;

// The truth is taken where, and as, the reading says that the baker took it.
bool measure_image(const Storage *storage, const Reading *reading, const Compute *compute,
                   Measurement *measurement, Error *error);

// Pooled over the slots that hold a, b or e; without those, over all that vary.
ErrorSum measurement_pooled(const Measurement *measurement, const Reading *reading);

double error_rms(const ErrorSum *sum);
