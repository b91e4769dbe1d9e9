// The built-in models: formulas such as a user would write. Their values are the published ones, or
// for our own, those that fit smith_correlated.
#include "fit/model.h"

// clang-format off

// Multiply-adds only. A quadratic in n_dot_v measures how grazing the view is, a quadratic in
// roughness the energy lost; B is a square, so it flattens toward normal incidence as Fresnel does,
// and A is the albedo less B.
static const Parameter DFG_FAST_PARAMETERS[] = {
    {"f0", 0.924362}, {"f1", -1.65188}, {"f2", 0.642587}, {"l0", 0.714311}, {"l1", -4.73304},
    {"l2", -5.00119}, {"l3", -4.70277}, {"b0", 0.661206}, {"b1", 0.462723}, {"b2", 2.16112},
    {"b3", 0.308587}, {"e0", 1.16644}, {"e1", 0.0933493}, {"e2", -0.0928185}, {"e3", 0.0493413},
};
static const Definition DFG_FAST_LETS[] = {
    {"grazing", "f0 + n_dot_v * (f1 + n_dot_v * f2)"},
    {"loss", "l0 + grazing * l1 + roughness * (l2 + roughness * l3)"},
    {"root_bias", "grazing * (b0 + b1 * (grazing * saturate(b2 + loss * b3) - roughness))"},
    {"albedo", "saturate(e0 + loss * (e1 + grazing * e2 + root_bias * e3))"},
};
static const Definition DFG_FAST_OUTPUTS[] = {
    {"b", "saturate(root_bias * root_bias)"},
    {"a", "saturate(albedo - b)"},
};

// masking = alpha / (alpha + k n_dot_v) carries the smooth, grazing corner, where the table depends
// on n_dot_v / alpha alone. B is the share of the albedo given by a squared quadratic, close to (1
// - n_dot_v)^5, damped by roughness.
static const Parameter DFG_BALANCED_PARAMETERS[] = {
    {"m0", 0.832705}, {"g0", 1.00644}, {"g1", -2.12735}, {"g2", 1.0934}, {"g3", 0.32947},
    {"d0", 0.0885704}, {"d1", 14.3459}, {"d2", 10.1541}, {"l0", -0.196937}, {"l1", 14.7553},
    {"l2", -4.57635}, {"l3", 20.5078}, {"l4", -41.6587}, {"s0", -2.67102}, {"s1", 3.88582},
    {"s2", 2.80104}, {"s3", 6.10341}, {"e0", 1.03478}, {"e1", -0.143651}, {"e2", -0.0274169},
    {"e3", 0.245191},
};
static const Definition DFG_BALANCED_LETS[] = {
    {"alpha", "roughness * roughness"},
    {"masking", "alpha / (alpha + n_dot_v * m0 + 0.0001)"},
    {"grazing", "g0 + n_dot_v * (g1 + n_dot_v * g2 + masking * g3)"},
    {"damping", "1 + n_dot_v + masking * (d0 + alpha * (d1 + alpha * d2))"},
    {"rough_loss", "alpha * (l0 + n_dot_v * (l1 + n_dot_v * (l2 + masking * (l3"
                   " + masking * l4))))"},
    {"shape", "s0 + n_dot_v * s1 + masking * (grazing * s2 + masking * n_dot_v * s3)"
              " - rough_loss"},
    {"albedo", "saturate(e0 + roughness * e1 + shape * (e2 + masking * e3))"},
};
static const Definition DFG_BALANCED_OUTPUTS[] = {
    {"b", "albedo * saturate(grazing * grazing / damping)"},
    {"a", "albedo - b"},
};

// Polynomials in n_dot_v, roughness and masking = alpha / (alpha + k n_dot_v), which carries the
// smooth, grazing corner; B is a rational share of the albedo.
static const Parameter DFG_PRECISE_PARAMETERS[] = {
    {"m0", 1.09598}, {"x0", -9.47763}, {"x1", 6.51826}, {"g0", -1.28511}, {"g1", -0.499797},
    {"g2", 1.68137}, {"g3", 9.00978}, {"g4", -1.25375}, {"d0", -2.66597}, {"d1", -12.6702},
    {"d2", -7.85993}, {"d3", 23.0169}, {"d4", 14.9451}, {"d5", 4.85522}, {"d6", -29.691},
    {"d7", 10.4358}, {"s0", -0.516987}, {"s1", 0.0854501}, {"s2", 0.743953}, {"s3", -1.0679},
    {"e0", -0.202449}, {"e1", 0.26034}, {"e2", 1.06522}, {"e3", -0.581866}, {"e4", -1.4095},
    {"f0", -1.01318}, {"f1", 0.117525}, {"f2", 9.17216}, {"f3", -11.6936}, {"f4", 12.1452},
    {"f5", -27.5814}, {"f6", 10.4088}, {"f7", 4.9883}, {"f8", 102.431},
};
static const Definition DFG_PRECISE_LETS[] = {
    {"alpha", "roughness * roughness"},
    {"masking", "alpha / max(alpha + n_dot_v * m0, 0.0001)"},
    {"cross_term", "n_dot_v * masking * (x0 + roughness * x1)"},
    {"grazing", "1 + n_dot_v * g0 + masking * (g1 + 0.18 * (masking + roughness + n_dot_v * (g2"
                " + n_dot_v * g3 + masking * g4)))"},
    {"dip", "d0 + roughness * d1 + cross_term * d2 + masking * (d3 + roughness * d4"
            " + cross_term * d5 + masking * (d6 + masking * (roughness * alpha + d7)))"},
    {"crossing", "s0 + masking + cross_term * s1 + n_dot_v * (s2 + roughness * s3)"},
    {"albedo", "saturate(1 + masking * (e0 + e1 * (n_dot_v * (e2 + n_dot_v * e3)"
               " + alpha * (cross_term + e4) + crossing * dip)))"},
    {"fresnel", "(1 + n_dot_v * f0) * grazing * (grazing * f1 + (n_dot_v + grazing * (f2"
                " + n_dot_v * f3 + masking * (f4 + roughness * f5))) / (f6 + n_dot_v * f7"
                " + masking * alpha * f8))"},
};
static const Definition DFG_PRECISE_OUTPUTS[] = {
    {"b", "albedo * saturate(fresnel)"},
    {"a", "albedo - b"},
};

// The loss is a depth that grows as alpha^2 times a bent function of n_dot_v / (alpha + k n_dot_v);
// the free saturate makes the dip near n_dot_v = alpha and the recovery at grazing angles.
static const Parameter E_PARAMETERS[] = {
    {"d0", 0.160513}, {"f0", -0.365818}, {"f1", 1.12483}, {"f2", 1.64509}, {"s0", -4.98688},
    {"e0", 1.04095}, {"e1", -0.908776}, {"e2", 0.140044}, {"e3", 2.6676}, {"e4", -4.60423},
};
static const Definition E_LETS[] = {
    {"alpha", "roughness * roughness"},
    {"depth", "d0 + alpha * alpha"},
    {"facing", "f0 + f1 * (n_dot_v / (alpha + 0.0001 + n_dot_v * (depth + f2)))"},
    {"recovery", "saturate(1 + facing * s0)"},
};
static const Definition E_OUTPUTS[] = {
    {"e", "saturate(e0 + depth * (e1 + alpha * e2 + facing * (e3 + recovery * e4)))"},
};

// A polynomial in roughness that is exactly 1 for a mirror.
static const Parameter E_AVG_PARAMETERS[] = {
    {"c0", -0.293042}, {"c1", -3.10766}, {"c2", 4.43383}, {"c3", -1.6242},
};
static const Definition E_AVG_LETS[] = {{"alpha", "roughness * roughness"}};
static const Definition E_AVG_OUTPUTS[] = {
    {"e_avg", "saturate(1 + alpha * roughness * (c0 + roughness * (c1 + roughness * (c2"
              " + roughness * c3))))"},
};

// An exponential in n_dot_v whose rate and height both go as 1 / roughness, so the rim narrows and
// brightens as the cloth gets smoother.
static const Parameter SHEEN_PARAMETERS[] = {
    {"f0", -1.91728}, {"f1", 0.00443269}, {"f2", 1.74244}, {"f3", -2.2146}, {"s0", -0.0168604},
    {"s1", -0.16608},
};
static const Definition SHEEN_LETS[] = {
    {"falloff", "f0 / (roughness + f1) + n_dot_v * (f2 + n_dot_v * f3)"},
};
static const Definition SHEEN_OUTPUTS[] = {
    {"sheen", "saturate(s0 + s1 * (falloff * exp2(roughness + n_dot_v * falloff)))"},
};

// The integral is a polynomial. These are its larger terms.
static const Parameter UNITY_DIFFUSE_PARAMETERS[] = {
    {"c0", 0.442494}, {"c1", 0.0458371}, {"c2", 0.0117256}, {"w0", -0.471195}, {"w1", 0.918456},
    {"w2", 0.647712}, {"w3", 0.068733},
};
static const Definition UNITY_DIFFUSE_LETS[] = {
    {"grazing", "1 - n_dot_v"},
    {"squared", "grazing * grazing"},
    {"rim", "w0 + roughness * (w1 + n_dot_v * w2 + roughness * w3)"},
};
static const Definition UNITY_DIFFUSE_OUTPUTS[] = {
    {"unity_diffuse", "c0 + roughness * (c1 + n_dot_v * c2) + squared * squared * grazing * rim"},
};

// The straight line that the normalisation tends to, plus one hyperbola for the bend at small n.
static const Parameter GAUSSIAN_NORM_PARAMETERS[] = {
    {"c0", 0.108049}, {"c1", 0.0141223}, {"c2", 2.60071}, {"c3", 11.8304},
};
static const Definition GAUSSIAN_NORM_OUTPUTS[] = {{"norm", "c0 + c1 * n + c2 / (n + c3)"}};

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

#define LIST(items) items, COUNT_OF(items)
#define FORMULA(name) {LIST(name##_PARAMETERS), LIST(name##_LETS), LIST(name##_OUTPUTS)}
#define FORMULA_WITHOUT_LETS(name) {LIST(name##_PARAMETERS), NULL, 0, LIST(name##_OUTPUTS)}

// clang-format on

static const Model ROWS[] = {
    {{"dfg_fast", "a and b: ours, at the least cost"},
     FORMULA(DFG_FAST),
     .subject = SUBJECT_SPLIT_SUM},
    {{"dfg_balanced", "a and b: ours, for most uses"},
     FORMULA(DFG_BALANCED),
     .subject = SUBJECT_SPLIT_SUM},
    {{"dfg_precise", "a and b: ours, as good as a table"},
     FORMULA(DFG_PRECISE),
     .subject = SUBJECT_SPLIT_SUM},
    {{"e_fit", "e, the directional albedo"}, FORMULA(E), .subject = SUBJECT_CHANNEL},
    {{"e_avg_fit", "e_avg, the mean albedo"}, FORMULA(E_AVG), .subject = SUBJECT_CHANNEL},
    {{"sheen_fit", "sheen, clamped to 1, for roughness from 0.1"},
     FORMULA(SHEEN),
     .subject = SUBJECT_CHANNEL,
     .min_roughness = 0.1,
     .ceiling = 1},
    {{"unity_diffuse_fit", "unity_diffuse"}, FORMULA(UNITY_DIFFUSE), .subject = SUBJECT_CHANNEL},
    {{"gaussian_norm_fit", "gaussian_specular_norm, within 1%"},
     FORMULA_WITHOUT_LETS(GAUSSIAN_NORM),
     .subject = SUBJECT_CURVE,
     .objective = OBJECTIVE_MINIMAX,
     .is_relative = true},
    {{"karis", "a and b: Unreal's approximation for mobile"},
     FORMULA(KARIS),
     .subject = SUBJECT_SPLIT_SUM,
     .credit = "Karis 2014, Physically Based Shading on Mobile"},
    {{"lazarov", "b and e: from Black Ops II, made for Blinn-Phong"},
     FORMULA(LAZAROV),
     .subject = SUBJECT_SPLIT_SUM,
     .credit = "Lazarov 2013, Getting More Physical in Call of Duty: Black Ops II"},
    {{"narkowicz", "b and e: polynomials, made for smith_separable"},
     FORMULA(NARKOWICZ),
     .subject = SUBJECT_SPLIT_SUM,
     .credit = "Narkowicz 2014, Analytical DFG Term for IBL"},
    {{"materialx", "a and b: MaterialX's ratios of quadratics"},
     FORMULA(MATERIALX),
     .subject = SUBJECT_SPLIT_SUM,
     .credit = "the MaterialX project"},
    {{"fresnel_sg", "schlick_fresnel as a spherical Gaussian"},
     FORMULA_WITHOUT_LETS(FRESNEL_SG),
     .subject = SUBJECT_CURVE,
     .credit = "Karis 2013, Real Shading in Unreal Engine 4"},
};

const Catalog MODELS = CATALOG_OF("model", ROWS);
