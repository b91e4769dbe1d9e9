// The number type of a formula that is written once, for plain code and for kernels alike.
//
// `real` is a double. In a kernel that defines REAL_IS_VFLOAT before its includes, it is a vector
// of floats, with one texel in each lane. Formulas use whole numbers as constants, which suit both.
#pragma once

#if defined(REAL_IS_VFLOAT)

#include "support/compute/inverse_sqrt.h"

typedef vfloat real;
#define real_of v_splat
#define real_min v_min
#define real_max v_max
#define real_sqrt v_sqrt
#define real_inverse_sqrt v_inverse_sqrt

// Fifth powers of smaller floats come near the subnormal numbers, which are slow.
#define REAL_SMALLEST_BASE 1e-5f

#else

#include <math.h>

typedef double real;
#define real_of(x) ((double)(x))
#define real_sqrt sqrt
#define real_inverse_sqrt(x) (1 / sqrt(x))
#define REAL_SMALLEST_BASE 0

static inline real real_min(real a, real b)
{
    return a < b ? a : b;
}

static inline real real_max(real a, real b)
{
    return b < a ? a : b;
}

#endif
