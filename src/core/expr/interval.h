// The interval rules of the operations that are not monotonic, or not defined everywhere.
#pragma once

#include "support/base/common.h"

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

// For an Operation's `widen`.
Interval abs_widen(const Interval *x, Interval at_corners);
Interval sin_widen(const Interval *x, Interval at_corners);
Interval cos_widen(const Interval *x, Interval at_corners);
Interval cosh_widen(const Interval *x, Interval at_corners);
Interval atan2_widen(const Interval *x, Interval at_corners);
Interval fract_widen(const Interval *x, Interval at_corners);
Interval equality_widen(const Interval *x, Interval at_corners);

// For an Operation's `hazard`. A result that shader languages leave undefined, such as pow(0, 0),
// is a hazard too.
const Hazard *divide_hazard(const Interval *x);
const Hazard *pow_hazard(const Interval *x);
const Hazard *log_hazard(const Interval *x);
const Hazard *sqrt_hazard(const Interval *x);
const Hazard *angle_hazard(const Interval *x);
const Hazard *inversesqrt_hazard(const Interval *x);
const Hazard *tan_hazard(const Interval *x);
const Hazard *asin_hazard(const Interval *x);
const Hazard *atan2_hazard(const Interval *x);
const Hazard *acosh_hazard(const Interval *x);
const Hazard *atanh_hazard(const Interval *x);
const Hazard *smoothstep_hazard(const Interval *x);
