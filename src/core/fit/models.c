// The built-in models, written as a user would write them. The start values are the published ones
// or, for our own models, the fit to smith_correlated.
#include "core/fit/model.h"

// clang-format off

// Multiply-adds only. One quadratic measures how grazing the view is, and another the energy lost.
// b is a square, so it flattens toward normal incidence as Fresnel does.
static const Parameter DFG_FAST_PARAMETERS[] = {
    {"g0", 0.924363}, {"g1", -1.65188}, {"g2", 0.642588}, {"l0", -0.151893}, {"l1", 1.00643},
    {"l2", 1.06345}, {"b0", 0.661204}, {"b1", 0.462722}, {"b2", 2.16111}, {"b3", -1.45122},
    {"e0", 1.16644}, {"e1", -0.439001}, {"e2", 0.436504}, {"e3", -0.232041},
};
static const Definition DFG_FAST_LETS[] = {
    {"grazing", "g0 + n_dot_v * (g1 + n_dot_v * g2)"},
    {"loss", "l0 + grazing * l1 + roughness * (roughness + l2)"},
    {"root_bias", "grazing * (b0 + b1 * (grazing * saturate(b2 + loss * b3) - roughness))"},
    {"albedo", "saturate(e0 + loss * (e1 + grazing * e2 + root_bias * e3))"},
};
static const Definition DFG_FAST_OUTPUTS[] = {
    {"b", "saturate(root_bias * root_bias)"},
    {"a", "saturate(albedo - b)"},
};

// `masking` models the smooth, grazing corner, where the table depends only on n_dot_v / alpha. b
// is a share of the albedo: a squared quadratic, close to Schlick's fifth power, damped by
// roughness.
static const Parameter DFG_BALANCED_PARAMETERS[] = {
    {"m0", 0.832887}, {"g0", 1.00644}, {"g1", -2.12758}, {"g2", 1.09398}, {"g3", 0.329107},
    {"d0", 0.0873638}, {"d1", 14.3481}, {"d2", 10.144}, {"l0", -0.0501429}, {"l1", 3.81719},
    {"l2", -1.1816}, {"l3", 5.2952}, {"l4", -10.7691}, {"s0", -0.690187}, {"s1", 0.723269},
    {"s2", 1.57867}, {"e0", 1.03428}, {"e1", -0.142009}, {"e2", -0.106453}, {"e3", 0.947637},
};
static const Definition DFG_BALANCED_LETS[] = {
    {"alpha", "roughness * roughness"},
    {"masking", "alpha / max(alpha + n_dot_v * m0, 0.001)"},
    {"grazing", "g0 + n_dot_v * (g1 + n_dot_v * g2 + masking * g3)"},
    {"damping", "1 + n_dot_v + masking * (d0 + alpha * (d1 + alpha * d2))"},
    {"rough_loss", "l0 + n_dot_v * (l1 + n_dot_v * (l2 + masking * (l3 + masking * l4)))"},
    {"shape", "s0 + n_dot_v + masking * (grazing * s1 + masking * n_dot_v * s2)"
              " - alpha * rough_loss"},
    {"albedo", "saturate(e0 + roughness * e1 + shape * (e2 + masking * e3))"},
};
static const Definition DFG_BALANCED_OUTPUTS[] = {
    {"b", "albedo * saturate(grazing * grazing / damping)"},
    {"a", "albedo - b"},
};

// A perfect mirror has e = 1 and b = (1 - n_dot_v)^5. Two polynomial corrections grow with
// `masking`: one to the albedo, and one to the base of the fifth power.
static const Parameter DFG_PRECISE_PARAMETERS[] = {
    {"e0_0", -0.203434}, {"e0_1", -0.0844991}, {"e0_2", -0.879859}, {"e0_3", -4.24347},
    {"e0_4", 0.0879565}, {"e0_5", 3.37887}, {"e0_6", 4.77815}, {"e0_7", -4.71294},
    {"e1_0", 0.691712}, {"e1_1", -0.194857}, {"e1_2", 0.973565}, {"e1_3", -1.3891},
    {"e1_4", 0.304649}, {"e1_5", 0.880344}, {"e1_6", -4.79892}, {"e1_7", -1.69346},
    {"e1_8", 4.41052}, {"e1_9", 3.81169}, {"e1_10", -27.5004}, {"e1_11", 37.0007},
    {"e1_12", -18.3161}, {"e2_0", -0.130465}, {"e3_0", -3.62521}, {"e3_1", -4.80847},
    {"e3_2", 4.4675}, {"e3_3", 4.1458}, {"e4_0", 10.711}, {"e5_0", -6.13923}, {"e5_1", 6.57383},
    {"e5_2", 6.15163}, {"e5_3", 42.8302}, {"e6_0", -27.4922}, {"e7_0", 43.6355}, {"e7_1", -19.6785},
    {"e7_2", 4.80557}, {"e7_3", 27.3137}, {"s0_0", 0.00541436}, {"s0_1", -0.265377},
    {"s0_2", -1.14501}, {"s0_3", 2.15075}, {"s0_4", -1.42407}, {"s0_5", 0.352378},
    {"s0_6", -2.03361}, {"s0_7", 4.00816}, {"s0_8", -1.43285}, {"s1_0", 0.0261558},
    {"s1_1", -0.600059}, {"s1_2", -1.2567}, {"s1_3", 0.825139}, {"s1_4", -7.86998},
    {"s1_5", 5.8908}, {"s2_0", 0.0119882}, {"s2_1", 0.608485}, {"s2_2", 4.83844},
    {"s2_3", -4.53472},
};
static const Definition DFG_PRECISE_LETS[] = {
    {"alpha", "roughness * roughness"},
    {"masking", "alpha / max(alpha + 1.25 * n_dot_v, 0.001)"},
    {"centred", "masking - 0.5"},
    {"energy0", "e0_0 + n_dot_v * (e0_1 + n_dot_v * (e0_2 + roughness * (e0_3"
                " + roughness * (e0_4 + roughness * e0_5)) + n_dot_v * (e0_6"
                " + roughness * e0_7)))"},
    {"energy1", "e1_0 + roughness * (e1_1 + roughness * (e1_2 + roughness * (e1_3"
                " + roughness * e1_4))) + n_dot_v * (e1_5 + roughness * e1_6 + n_dot_v * (e1_7"
                " + n_dot_v * (e1_8 + roughness * (e1_9 + roughness * (e1_10 + roughness * (e1_11"
                " + roughness * e1_12))))))"},
    {"energy3", "e3_0 + n_dot_v * (e3_1 + roughness * (e3_2 + roughness * e3_3))"},
    {"energy5", "e5_0 + n_dot_v * (e5_1 + n_dot_v * (e5_2 + n_dot_v * e5_3))"},
    {"energy7", "e7_0 + roughness * (e7_1 + roughness * (e7_2 + roughness * e7_3))"},
    {"energy", "energy0 + centred * (energy1 + centred * (e2_0 + centred * (energy3"
               " + centred * (e4_0 + centred * (energy5 + centred * (e6_0"
               " + centred * energy7))))))"},
    {"shift0", "s0_0 + roughness * (s0_1 + roughness * (s0_2 + roughness * (s0_3"
               " + roughness * (s0_4 + roughness * s0_5)))) + n_dot_v * (s0_6 + roughness * (s0_7"
               " + roughness * s0_8))"},
    {"shift1", "s1_0 + roughness * s1_1 + n_dot_v * (s1_2 + n_dot_v * (s1_3 + roughness * (s1_4"
               " + roughness * s1_5)))"},
    {"shift2", "s2_0 + roughness * s2_1 + n_dot_v * (s2_2 + roughness * s2_3)"},
    {"shift", "shift0 + centred * (shift1 + centred * shift2)"},
    {"albedo", "saturate(1 + masking * energy)"},
    {"grazing", "1 - n_dot_v + masking * shift"},
    {"grazing2", "grazing * grazing"},
};
static const Definition DFG_PRECISE_OUTPUTS[] = {
    {"b", "albedo * saturate(grazing2 * grazing2 * grazing)"},
    {"a", "albedo - b"},
};

// 1 plus a polynomial that vanishes with `masking`. Its terms are those that serve all four
// visibility terms best.
static const Parameter E_PARAMETERS[] = {
    {"k", 1.3354}, {"v0", -0.332194}, {"v1", 0.314618}, {"v2", 1.39801}, {"v3", -4.23054},
    {"r0", -0.0262674}, {"r1", 0.234281}, {"r2", 7.77665}, {"m0", 0.162945}, {"m1", -3.88653},
    {"m2", 10.9183}, {"m3", -11.2192}, {"m4", 4.03555},
};
static const Definition E_LETS[] = {
    {"alpha", "roughness * roughness"},
    {"masking", "alpha / max(alpha + n_dot_v * k, 0.0001)"},
    {"facing", "m0 + n_dot_v * (v0 + n_dot_v * v1 + roughness * (v2 + roughness * v3))"},
    {"rough", "m2 + alpha * (r0 + n_dot_v * (r1 + n_dot_v * r2))"},
    {"change", "facing + masking * (m1 + masking * (rough + masking * (m3 + masking * m4)))"},
};
static const Definition E_OUTPUTS[] = {{"e", "saturate(1 + masking * change)"}};

// 1 minus roughness^2 times a quartic, which reuses one linear term to save an operation.
static const Parameter E_AVG_PARAMETERS[] = {
    {"k0", -1.05903}, {"k1", 1.16431}, {"c0", -0.612823}, {"c1", -0.586283}, {"c2", 0.804486},
};
static const Definition E_AVG_LETS[] = {{"centred", "k0 + roughness * k1"}};
static const Definition E_AVG_OUTPUTS[] = {
    {"e_avg", "saturate(1 + roughness * (roughness * (c0 + centred * (c1 + roughness * (c2"
              " - centred * centred)))))"},
};

// One exponential whose sharpness goes as 1 / roughness, so the grazing rim narrows as the cloth
// gets smoother. The denominator is at least 1.
static const Parameter SHEEN_PARAMETERS[] = {
    {"w0", 16.9187}, {"k0", 36.1212}, {"f0", 0.174638}, {"f1", 0.29126}, {"d0", -1.47746},
    {"d1", -0.421723}, {"s0", -1.79821}, {"s1", 0.295024},
};
static const Definition SHEEN_LETS[] = {
    {"width", "1 + roughness * w0"},
    {"sharpness", "k0 / (width + n_dot_v * width)"},
    {"facing", "f0 + roughness * f1 + n_dot_v * n_dot_v"},
    {"falloff", "d0 + sharpness * (roughness + n_dot_v * d1)"},
};
static const Definition SHEEN_OUTPUTS[] = {
    {"sheen", "saturate(exp2(s0 + sharpness * (s1 + facing * falloff)))"},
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

// The normalisation's linear asymptote, plus a correction for small n.
static const Parameter GAUSSIAN_NORM_PARAMETERS[] = {
    {"k0", 0.165569}, {"k1", 0.0704761}, {"k2", 0.005388}, {"c0", 0.154421}, {"c1", 0.0139507},
};
static const Definition GAUSSIAN_NORM_LETS[] = {{"bend", "k0 / (1 + n * (k1 + n * k2))"}};
static const Definition GAUSSIAN_NORM_OUTPUTS[] = {{"norm", "c0 + c1 * n + bend"}};

static const Parameter KARIS_PARAMETERS[] = {
    {"x1", -1}, {"x0", 1}, {"y1", -0.0275}, {"y0", 0.0425}, {"a1", -0.572}, {"a0", 1.04},
    {"b1", 0.022}, {"b0", -0.04}, {"falloff", -9.28}, {"a_gain", -1.04}, {"b_gain", 1.04},
};
static const Definition KARIS_LETS[] = {
    {"x", "x1 * roughness + x0"},
    {"t", "min(x * x, exp2(falloff * n_dot_v)) * x + (y1 * roughness + y0)"},
};
static const Definition KARIS_OUTPUTS[] = {
    {"a", "a_gain * t + (a1 * roughness + a0)"},
    {"b", "b_gain * t + (b1 * roughness + b0)"},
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
    {{"dfg_precise", "a and b: ours, within 1/255 at 128 x 128 texel centres"},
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
     FORMULA(GAUSSIAN_NORM),
     .subject = SUBJECT_CURVE,
     .objective = OBJECTIVE_MINIMAX,
     .is_relative = true},
    {{"karis", "a and b: Unreal's approximation for mobile"},
     FORMULA(KARIS),
     .subject = SUBJECT_SPLIT_SUM,
     .starts = 32,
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

const Model AUTO_MODEL = {{"auto", "the best formula that a search finds within max_cost"},
                          .is_searched = true};
