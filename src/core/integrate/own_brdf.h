// The user's own BRDF: a formula for D Vis, as one more Brdf.
#pragma once

#include "core/expr/parse.h"
#include "core/integrate/albedo.h"
#include "support/base/json_writer.h"

typedef enum {
    OWN_N_DOT_V,
    OWN_ROUGHNESS,
    OWN_N_DOT_L, // From here on, they change with the light.
    OWN_N_DOT_H,
    OWN_V_DOT_H,
    OWN_INPUT_COUNT,
} OwnInput;

extern const InputNames OWN_INPUTS; // Indexed by OwnInput.

// Starts as {0}, which stands for a shader that is yet to be read.
typedef struct OwnBrdf {
    const char *name;     // Such as "the BRDF lighting.glsl:specular".
    const char *bindings; // How a shader's arguments were taken, or NULL.
    Formula formula;      // With one output, and no parameter.
    Graph graph;
} OwnBrdf;

// Sets the formula and its graph. They point at the formula's texts.
bool own_brdf_parse(const Formula *formula, Arena *arena, OwnBrdf *own, Error *error);

Brdf own_brdf(const OwnBrdf *own);

// The member "brdf" of an open object, under the config's keys. A shader is written as a formula.
void own_brdf_write_json(const OwnBrdf *own, JsonWriter *json);

// A formula knows N.H, and not the angle, so doubles resolve no lobe narrower than GGX's at this
// roughness. As a power of two, it leaves alpha^2 - 1 exact.
#define MIN_OWN_ROUGHNESS 0x1p-10

// Where the formula is evaluated for a point: away from roughness 0 and from the ends of n_dot_v,
// where shaders divide 0 by 0.
ShadingPoint own_point(ShadingPoint point);

// The same for a cosine of the light, which rounding can take past either end.
static inline double own_cosine(double cosine, double most)
{
    cosine = cosine > 1e-30 ? cosine : 1e-30;
    return cosine < most ? cosine : most;
}

#define MAX_OWN_COSINE (1 - 1e-12) // Of N.V and N.L, whose sines an azimuth is divided by.

// The independent check, for a lobe of any width: see reference.h. It takes about 1 ms.
Parts own_reference_albedo(const Brdf *brdf, FresnelSplit *fresnel, ShadingPoint point);
