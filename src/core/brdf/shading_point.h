// What a BRDF and its integrals are functions of.
#pragma once

#include <stdbool.h>

// Where a table is looked up.
typedef struct {
    double n_dot_v;
    double roughness; // Perceptual: alpha = roughness^2.
    double ior;       // The index of refraction beyond the surface, over that on the viewer's side.
} ShadingPoint;

typedef enum {
    INPUT_N_DOT_V,
    INPUT_ROUGHNESS,
    INPUT_IOR,
    INPUT_COUNT,
} Input;

#define DEFAULT_IOR 1.5 // Glass and most plastics: F0 = 0.04.

static inline ShadingPoint shading_point(double n_dot_v, double roughness)
{
    return (ShadingPoint){n_dot_v, roughness, DEFAULT_IOR};
}

static inline double *point_input(ShadingPoint *point, Input input)
{
    return input == INPUT_N_DOT_V     ? &point->n_dot_v
           : input == INPUT_ROUGHNESS ? &point->roughness
                                      : &point->ior;
}

static inline const char *input_name(Input input)
{
    return input == INPUT_N_DOT_V ? "n_dot_v" : input == INPUT_ROUGHNESS ? "roughness" : "ior";
}

// The integrals have no single limit at n_dot_v = roughness = 0. So n_dot_v is raised to this
// floor, and roughness 0 is a mirror.
#define MIN_N_DOT_V 1e-8

static inline ShadingPoint point_floored(ShadingPoint point)
{
    point.n_dot_v = point.n_dot_v > MIN_N_DOT_V ? point.n_dot_v : MIN_N_DOT_V;
    return point;
}

// Below this, alpha is so far under MIN_N_DOT_V that no float could tell the difference.
static inline bool is_mirror(ShadingPoint point)
{
    return point.roughness < 3e-8;
}

// A light direction L, and the half vector H between it and the viewer, as a shader sees them.
typedef struct {
    double n_dot_l;
    double n_dot_h;
    double v_dot_h;
    double sin2_h; // 1 - (N.H)^2, which a subtraction would lose inside a narrow lobe.
} Reflection;
