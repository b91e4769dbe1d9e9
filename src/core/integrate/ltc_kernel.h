// The cost that an LTC's fit minimises, with its derivatives.
#pragma once

#include "support/compute/isa.h"

enum {
    LTC_ENTRIES = 4,    // In the order of brdf/ltc.h.
    LTC_SAMPLES = 2048, // Half as many fit as well, but leave a ripple from texel to texel.
};

// Lights drawn from the lobe p. Some of weight 0 pad the count to a multiple of MAX_LANES.
typedef struct {
    int count;
    float x[LTC_SAMPLES], y[LTC_SAMPLES], z[LTC_SAMPLES];
    float inverse_density[LTC_SAMPLES]; // 1 / (pi p)
    float weight[LTC_SAMPLES];          // The share of p that the light stands for.
} LtcSamples;

typedef struct {
    double value;
    double gradient[LTC_ENTRIES];
    // Gauss-Newton's stand-in for the second derivatives, which leaves out those of q. Only the
    // lower triangle is filled.
    double curvature[LTC_ENTRIES][LTC_ENTRIES];
} LtcCost;

typedef LtcCost SumLtcCost(const LtcSamples *samples, const double entries[LTC_ENTRIES]);
DECLARE_KERNEL(SumLtcCost, sum_ltc_cost);
