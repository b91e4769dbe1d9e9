#pragma once

// Where a table is looked up. Roughness is perceptual: alpha = roughness^2.
typedef struct {
    double n_dot_v;
    double roughness;
} Surface;

// The integrals have no single limit at n_dot_v = roughness = 0. So n_dot_v is raised to this
// floor, and roughness 0 is the mirror.
#define MIN_N_DOT_V 1e-8

static inline Surface surface_floored(Surface surface)
{
    return (Surface){surface.n_dot_v > MIN_N_DOT_V ? surface.n_dot_v : MIN_N_DOT_V,
                     surface.roughness};
}

// What a shader combines as F0 a + F90 b.
typedef struct {
    double a;
    double b;
} SplitSum;
