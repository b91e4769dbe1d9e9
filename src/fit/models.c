// The built-in models: formulas such as a user would write, with their coefficients as start
// values.
#include "fit/model.h"

#define FORMULA(parameters, lets, outputs)                                                         \
    {                                                                                              \
        parameters, COUNT_OF(parameters), lets, COUNT_OF(lets), outputs, COUNT_OF(outputs)         \
    }

// clang-format off

static const Parameter KARIS_PARAMETERS[] = {
    {"x1", -1}, {"x0", 1}, {"y1", -0.0275}, {"y0", 0.0425}, {"a1", -0.572}, {"a0", 1.04},
    {"b1", 0.022}, {"b0", -0.04}, {"falloff", -9.28}, {"gain", 1.04},
};
static const Definition KARIS_LETS[] = {
    {"x", "x1 * roughness + x0"},
    {"t", "min(x * x, exp2(falloff * n_dot_v)) * x + (y1 * roughness + y0)"},
};
static const Definition KARIS_OUTPUTS[] = {
    {"a", "-gain * t + (a1 * roughness + a0)"},
    {"b", "gain * t + (b1 * roughness + b0)"},
};

static const Parameter LAZAROV_PARAMETERS[] = {
    {"gain", 1 / 0.96}, {"cap", 0.475}, {"falloff", -9.28}, {"b1", 0.0175 / 0.96},
    {"b0", -0.015 / 0.96}, {"e1", 0.25}, {"e0", 0.75},
};
static const Definition LAZAROV_LETS[] = {{"gloss", "1 - roughness"}};
static const Definition LAZAROV_OUTPUTS[] = {
    {"b", "gain * gloss * min(cap * gloss, exp2(falloff * n_dot_v)) + (b1 * gloss + b0)"},
    {"e", "e1 * gloss + e0"},
};

static const Parameter NARKOWICZ_PARAMETERS[] = {
    {"g1", -0.1688}, {"g2", 1.895}, {"v0", 0.9903}, {"v1", -4.853}, {"v2", 8.404}, {"v3", -5.069},
    {"e0", 0.6045}, {"e_g", 1.699}, {"e_v", -0.5228}, {"e_gg", -3.603}, {"e_gv", 1.404},
    {"e_vv", 0.1939}, {"e_ggg", 2.661},
};
static const Definition NARKOWICZ_LETS[] = {{"gloss", "1 - sqrt(roughness)"}, {"v", "n_dot_v"}};
static const Definition NARKOWICZ_OUTPUTS[] = {
    {"b", "saturate(min(gloss * (g1 + g2 * gloss), v0 + v * (v1 + v * (v2 + v3 * v))))"},
    {"e", "saturate(e0 + gloss * (e_g + gloss * (e_gg + e_ggg * gloss))"
          " + v * (e_v + e_gv * gloss + e_vv * v))"},
};

// x, y, z and w are the published vector's components, and each is quadratic in both inputs.
static const Parameter MATERIALX_PARAMETERS[] = {
    {"x0", 0.1003}, {"x1", -0.6303}, {"x2", 9.748}, {"x3", -2.038}, {"x4", 29.34}, {"x5", -8.245},
    {"x6", -26.44}, {"x7", 19.99}, {"x8", -5.448},
    {"y0", 0.9345}, {"y1", -2.323}, {"y2", 2.229}, {"y3", -3.748}, {"y4", 1.424}, {"y5", -0.7684},
    {"y6", 1.436}, {"y7", 0.2913}, {"y8", 0.6286},
    {"z1", -1.765}, {"z2", 8.263}, {"z3", 11.53}, {"z4", 28.96}, {"z5", -7.507}, {"z6", -36.11},
    {"z7", 15.86}, {"z8", 33.37},
    {"w1", 0.2281}, {"w2", 15.94}, {"w3", -55.83}, {"w4", 13.08}, {"w5", 41.26}, {"w6", 54.9},
    {"w7", 300.2}, {"w8", -285.1},
};
#define BIQUADRATIC(first, c)                                                                      \
    first " + " c "1 * n_dot_v + " c "2 * alpha + " c "3 * va + " c "4 * vv + " c "5 * aa + "      \
    c "6 * vva + " c "7 * vaa + " c "8 * vvaa"
static const Definition MATERIALX_LETS[] = {
    {"alpha", "roughness * roughness"},
    {"va", "n_dot_v * alpha"}, {"vv", "n_dot_v * n_dot_v"}, {"aa", "alpha * alpha"},
    {"vva", "vv * alpha"}, {"vaa", "n_dot_v * aa"}, {"vvaa", "vv * aa"},
    {"x", BIQUADRATIC("x0", "x")}, {"y", BIQUADRATIC("y0", "y")},
    {"z", BIQUADRATIC("1", "z")}, {"w", BIQUADRATIC("1", "w")},
};
static const Definition MATERIALX_OUTPUTS[] = {{"a", "saturate(x / z)"}, {"b", "saturate(y / w)"}};

static const Parameter FRESNEL_SG_PARAMETERS[] = {{"A", -5.55473}, {"B", -6.98316}};
static const Definition FRESNEL_SG_OUTPUTS[] = {{"f", "exp2((A * x + B) * x)"}};

// clang-format on

static const Model ROWS[] = {
    {{"karis", "a and b: Unreal's approximation for mobile"},
     FORMULA(KARIS_PARAMETERS, KARIS_LETS, KARIS_OUTPUTS),
     .subject = SUBJECT_SPLIT_SUM,
     .credit = "Karis 2014, Physically Based Shading on Mobile"},
    {{"lazarov", "b and e: from Black Ops II, made for Blinn-Phong"},
     FORMULA(LAZAROV_PARAMETERS, LAZAROV_LETS, LAZAROV_OUTPUTS),
     .subject = SUBJECT_SPLIT_SUM,
     .credit = "Lazarov 2013, Getting More Physical in Call of Duty: Black Ops II"},
    {{"narkowicz", "b and e: polynomials, made for smith_separable"},
     FORMULA(NARKOWICZ_PARAMETERS, NARKOWICZ_LETS, NARKOWICZ_OUTPUTS),
     .subject = SUBJECT_SPLIT_SUM,
     .credit = "Narkowicz 2014, Analytical DFG Term for IBL"},
    {{"materialx", "a and b: MaterialX's ratios of quadratics"},
     FORMULA(MATERIALX_PARAMETERS, MATERIALX_LETS, MATERIALX_OUTPUTS),
     .subject = SUBJECT_SPLIT_SUM,
     .credit = "the MaterialX project"},
    {{"fresnel_sg", "schlick_fresnel as a spherical Gaussian"},
     {FRESNEL_SG_PARAMETERS, COUNT_OF(FRESNEL_SG_PARAMETERS), .outputs = FRESNEL_SG_OUTPUTS,
      .output_count = 1},
     .subject = SUBJECT_CURVE,
     .credit = "Karis 2013, Real Shading in Unreal Engine 4"},
};

const Catalog MODELS = CATALOG_OF("model", ROWS);
