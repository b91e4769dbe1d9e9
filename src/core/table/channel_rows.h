// Every channel that a table can hold. channel.h and channel.c each define CHANNEL, and include
// this list:
//
//   CHANNEL(id, integral, the parts of it that are added up, name, summary, more members...)

CHANNEL(A, SPLIT_SUM_INTEGRAL, PART(0), "a", "the scale of F0", .meaning = "The scale of F0.")
CHANNEL(B, SPLIT_SUM_INTEGRAL, PART(1), "b", "the scale of F90, also called the bias",
        .meaning = "The scale of F90.")
CHANNEL(E, SPLIT_SUM_INTEGRAL, PART(0) | PART(1), "e", "a + b: the albedo in a white furnace",
        .meaning = "a + b: the albedo in a white furnace.")
CHANNEL(E_AVG, AVERAGE_INTEGRAL, PART(0), "e_avg",
        "e averaged over view directions, for Kulla-Conty",
        .meaning = "The cosine-weighted mean of e over all views.")
CHANNEL(SHEEN, SHEEN_INTEGRAL, PART(0), "sheen",
        "albedo of the Charlie lobe with Neubelt's visibility; exceeds 1",
        .meaning = "The albedo of Charlie sheen. It passes 1 at grazing angles.")
CHANNEL(UNITY_DIFFUSE, DISNEY_DIFFUSE_INTEGRAL, PART(0), "unity_diffuse",
        "albedo of Unity's Disney diffuse, less 0.5", .constant = -0.5, .member = "diffuse",
        .meaning = "The albedo of Disney diffuse.")
CHANNEL(
    F82, F82_INTEGRAL, PART(0), "f82",
    "albedo of c (1 - c)^6 with c = V.H, for the F82 tint of metals",
    .meaning = "The albedo of c (1 - c)^6, with c = V.H. The F82 tint subtracts a multiple of it.")
CHANNEL(
    F82_TIMES_16, F82_TIMES_16_INTEGRAL, PART(0), "f82_times_16",
    "16 f82, to fill 8 bits; a lookup returns f82", .factor = 16, .member = "f82",
    .meaning = "The albedo of c (1 - c)^6, with c = V.H. The F82 tint subtracts a multiple of it.")
CHANNEL(SHEEN_ESTEVEZ_KULLA, SHEEN_ESTEVEZ_KULLA_INTEGRAL, PART(0), "sheen_estevez_kulla",
        "albedo of the Charlie lobe with the visibility that glTF uses; exceeds 1",
        .meaning = "The albedo of glTF's sheen. It passes 1 at grazing angles.")

CHANNEL(LTC_M00, LTC_MATRIX_INTEGRAL, PART(0), "ltc_m00",
        "area lights: row 0, column 0 of the LTC's inverse matrix", .member = "m00",
        .meaning = "Row 0, column 0 of the inverse matrix.")
CHANNEL(LTC_M20, LTC_MATRIX_INTEGRAL, PART(1), "ltc_m20", "area lights: its row 2, column 0",
        .member = "m20", .meaning = "Row 2, column 0.")
CHANNEL(LTC_M02, LTC_MATRIX_INTEGRAL, PART(2), "ltc_m02", "area lights: its row 0, column 2",
        .member = "m02", .meaning = "Row 0, column 2.")
CHANNEL(LTC_M22, LTC_MATRIX_INTEGRAL, PART(3), "ltc_m22", "area lights: its row 2, column 2",
        .member = "m22", .meaning = "Row 2, column 2.")
CHANNEL(LTC_E, LTC_MAGNITUDE_INTEGRAL, PART(0) | PART(1), "ltc_e",
        "area lights: e, at view angles of up to 1.57 as the matrix is", .member = "magnitude",
        .meaning = "The albedo of the lobe that the LTC stands for.")
CHANNEL(LTC_B, LTC_MAGNITUDE_INTEGRAL, PART(1), "ltc_b", "area lights: b, likewise",
        .member = "fresnel", .meaning = "The part of that which F90 scales.")
CHANNEL(SPHERE, SPHERE_INTEGRAL, PART(0), "sphere",
        "area lights: the horizon's cut of a sphere; has axes of its own",
        .meaning = "The scale of a form factor that the horizon may cut.")

CHANNEL(REFLECTED, DIELECTRIC_INTEGRAL, PART(0), "reflected",
        "rough glass of the table's ior: the share of light that it reflects",
        .meaning = "The share of light that rough glass reflects.")
CHANNEL(TRANSMITTED, DIELECTRIC_INTEGRAL, PART(1), "transmitted", "the share that it transmits",
        .meaning = "The share that it transmits, as power: without radiance's factor of ior^2.")
CHANNEL(SCATTERED, DIELECTRIC_INTEGRAL, PART(0) | PART(1), "scattered", "reflected + transmitted",
        .meaning = "Reflected plus transmitted. The rest is lost to single scattering.")
CHANNEL(REFLECTED_AVG, DIELECTRIC_AVERAGE_INTEGRAL, PART(0), "reflected_avg",
        "reflected, averaged over view directions",
        .meaning = "The cosine-weighted mean of the reflected share over all views.")
CHANNEL(TRANSMITTED_AVG, DIELECTRIC_AVERAGE_INTEGRAL, PART(1), "transmitted_avg",
        "transmitted, likewise",
        .meaning = "The cosine-weighted mean of the transmitted share over all views.")
CHANNEL(SCATTERED_AVG, DIELECTRIC_AVERAGE_INTEGRAL, PART(0) | PART(1), "scattered_avg",
        "scattered, likewise",
        .meaning = "The cosine-weighted mean of reflected plus transmitted over all views.")
CHANNEL(
    REFLECTION_RATIO, REFLECTION_RATIO_INTEGRAL, PART(0), "reflection_ratio",
    "the reflected share of the light that rough glass loses, as OpenPBR has it",
    .meaning = "Of the light that single scattering loses, the share to give back as reflection.")
