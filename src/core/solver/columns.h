// Arithmetic on columns of numbers, whose count is a multiple of 8.
#pragma once

// Eight sums in a fixed order, which vectorise at any width without changing a bit.
static inline double column_dot(const double *x, const double *y, int count)
{
    double sums[8] = {0};
    for (int i = 0; i < count; i += 8) {
        for (int j = 0; j < 8; j++) {
            sums[j] += x[i + j] * y[i + j];
        }
    }
    return ((sums[0] + sums[1]) + (sums[2] + sums[3])) +
           ((sums[4] + sums[5]) + (sums[6] + sums[7]));
}

static inline void column_add_multiple(double *restrict to, double factor, const double *x,
                                       int count)
{
    for (int i = 0; i < count; i++) {
        to[i] += factor * x[i];
    }
}
