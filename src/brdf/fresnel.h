#pragma once

// The share of F90 in Schlick's approximation: F = F0 (1 - weight) + F90 weight.
static inline double schlick_weight(double cosine)
{
    double m = 1 - cosine;
    return (m * m) * (m * m) * m;
}
