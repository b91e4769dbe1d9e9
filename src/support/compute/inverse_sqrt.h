// 1 / sqrt(x) within 6e-7, from multiplications alone.
//
// The divider is the bottleneck of a kernel with several square roots. The processors' own
// estimates differ from one to the next; this gives the same bits on all. The first step's
// constants are Jan Kadlec's.
#pragma once

#include "support/compute/vector.h"

// Finite at 0, so that x * v_inverse_sqrt(x) is a square root there too.
static inline vfloat v_inverse_sqrt(vfloat x)
{
#if LANES == 1
    typedef uint32_t Bits;
#else
    typedef uint32_t Bits __attribute__((vector_size(sizeof(vfloat))));
#endif
    Bits bits;
    memcpy(&bits, &x, sizeof bits);
    bits = 0x5f1ffff9 - (bits >> 1);

    vfloat y;
    memcpy(&y, &bits, sizeof y);
    y = (0.703952253f * y) * (2.38924456f - x * y * y);
    // Newton's step always falls short, by 3e-7 on average; the constant makes up for it.
    return y * (1.50000036f - 0.5f * x * y * y);
}
