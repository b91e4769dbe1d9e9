// The interval rules of the operations that are not monotonic, or not defined everywhere.
#pragma once

#include "base/common.h"

typedef struct {
    double low, high;
} Interval;

// Why an operation may have no finite value.
typedef struct {
    const char *effect; // As in "the model has a pole".
    const char *cause;
    const char *remedy;
    bool is_pole; // A pole can lie between two neighbouring floats.
} Hazard;

static inline bool interval_holds(Interval interval, double x)
{
    return interval.low <= x && x <= interval.high;
}

static inline Interval interval_including(Interval interval, double x)
{
    return (Interval){x < interval.low ? x : interval.low, x > interval.high ? x : interval.high};
}

// As an Operation's `widen`.
Interval magnitude_widen(const Interval *x, Interval at_corners);
Interval sine_widen(const Interval *x, Interval at_corners);
Interval cosine_widen(const Interval *x, Interval at_corners);

// As an Operation's `hazard`. What shader languages leave undefined counts, such as pow(0, 0).
const Hazard *divide_hazard(const Interval *x);
const Hazard *power_hazard(const Interval *x);
const Hazard *logarithm_hazard(const Interval *x);
const Hazard *root_hazard(const Interval *x);
const Hazard *angle_hazard(const Interval *x);
