#include "tool/presets/preset.h"

#include "support/base/portable_math.h"

// Steps of a tenth above 1, and their reciprocals below it. 1 itself is avoided from each side.
static double openpbr_ior(int slice)
{
    int steps = slice >= 16 ? slice - 16 : 15 - slice;
    double above_one = steps > 0 ? (10 + steps) / 10.0 : 1.0001;
    return slice >= 16 ? above_one : 1 / above_one;
}

// The slices are evenly spaced in z, the square root of F0.
static double cycles_ior(int slice)
{
    double z = clamp(slice / 15.0, 1e-4, 0.99);
    return (1 + z * z) / (1 - z * z);
}

static double cycles_inverse_ior(int slice)
{
    return 1 / cycles_ior(slice);
}

// A table of averages has one row in each slice.
#define OPENPBR .visibility = "smith_separable", .grid = "ends", .type = "u16", .width = 32
#define OPENPBR_TABLE OPENPBR, .x = "n_dot_v", .y = "roughness", .height = 32, .min_n_dot_v = 1e-3
#define OPENPBR_AVERAGE OPENPBR, .x = "roughness", .y = "n_dot_v", .height = 1
#define CYCLES .visibility = "smith_correlated", .grid = "ends", .type = "f32", .width = 16
#define CYCLES_TABLE CYCLES, .x = "roughness", .y = "n_dot_v", .height = 16, .min_n_dot_v = 1e-4
#define CYCLES_AVERAGE CYCLES, .x = "roughness", .y = "n_dot_v", .height = 1

// docs/engines.md names the source files that each row was read from.
static const Preset ROWS[] = {
    {
        .entry = {"gltf", "the Khronos glTF sample renderer"},
        .visibility = "smith_correlated",
        .x = "n_dot_v",
        .y = "roughness",
        .grid = "centers",
        .channels = {"a", "b"},
        .width = 128,
        .height = 128,
    },
    {
        .entry = {"filament", "Google Filament: cmgen's multiscatter table, with cloth"},
        .visibility = "smith_correlated",
        .x = "n_dot_v",
        .y = "roughness",
        .grid = "centers",
        .channels = {"b", "e", "sheen"},
        .width = 128,
        .height = 128,
        .flip_y = true,
        .flip_y_in_arrays = false,
        .type = "f16",
    },
    {
        .entry = {"threejs", "three.js: roughness runs along x"},
        .visibility = "smith_correlated",
        .x = "roughness",
        .y = "n_dot_v",
        .grid = "centers",
        .channels = {"a", "b"},
        .width = 16,
        .height = 16,
        .type = "f16",
    },
    {
        .entry = {"babylon", "Babylon.js: an RGBD PNG"},
        .visibility = "smith_correlated",
        .x = "n_dot_v",
        .y = "roughness",
        .grid = "centers",
        .channels = {"b", "e", "sheen"},
        .width = 256,
        .height = 256,
        .type = "f16",
        .png_encoding = "rgbd",
    },
    {
        .entry = {"babylon_openpbr", "Babylon.js's OpenPBR material: with the F82 tint"},
        .visibility = "smith_correlated",
        .x = "n_dot_v",
        .y = "roughness",
        .grid = "centers",
        .channels = {"b", "e", "f82_times_16"},
        .width = 128,
        .height = 128,
        .type = "f16",
        .png_encoding = "srgb",
    },
    {
        .entry = {"bevy", "Bevy: a KTX2 of halves"},
        .visibility = "smith_correlated",
        .x = "n_dot_v",
        .y = "roughness",
        .grid = "centers",
        .channels = {"a", "b"},
        .width = 64,
        .height = 64,
        .type = "f16",
    },
    {
        .entry = {"godot", "Godot 4, Forward+: the roughest row first"},
        .visibility = "schlick_ggx",
        .x = "n_dot_v",
        .y = "roughness",
        .grid = "centers",
        .channels = {"b", "e", "sheen"},
        .width = 128,
        .height = 128,
        .flip_y = true,
        .flip_y_in_arrays = true,
        .type = "f16",
    },
    {
        .entry = {"unity_hdrp", "Unity HDRP: PreIntegratedFGD, with Disney diffuse"},
        .visibility = "smith_correlated",
        .x = "sqrt_n_dot_v",
        .y = "roughness",
        .grid = "ends",
        .channels = {"b", "e", "unity_diffuse"},
        .width = 64,
        .height = 64,
        .type = "f16", // Unity's own RGB10A2 clips the diffuse term at both ends.
    },
    {
        .entry = {"unreal", "Unreal Engine 4: PreintegratedGF"},
        .visibility = "smith_correlated_fast",
        .x = "n_dot_v",
        .y = "roughness",
        .grid = "centers",
        .channels = {"a", "b"},
        .width = 128,
        .height = 32,
        .type = "u16",
    },
    {
        .entry = {"learnopengl", "the LearnOpenGL tutorial, after Karis 2013"},
        .visibility = "schlick_ggx",
        .x = "n_dot_v",
        .y = "roughness",
        .grid = "centers",
        .channels = {"a", "b"},
        .width = 512,
        .height = 512,
        .type = "f16",
    },
    {
        .entry = {"learnopengl_flipped", "the same, saved from OpenGL: the commonest file"},
        .visibility = "schlick_ggx",
        .x = "n_dot_v",
        .y = "roughness",
        .grid = "centers",
        .channels = {"a", "b"},
        .width = 512,
        .height = 512,
        .flip_y = true,
        .flip_y_in_arrays = true,
        .type = "f16",
    },
    {
        .entry = {"compact", "no engine's: the least error from 32 x 32 texels, with its lookup"},
        .visibility = "smith_correlated",
        .x = "sqrt_n_dot_v",
        .y = "sqrt_roughness",
        .grid = "ends",
        .channels = {"a", "b"},
        .width = 32,
        .height = 32,
        .texel_values = TEXELS_FITTED,
        .type = "u16",
    },
    {
        .entry = {"ltc_matrix", "area lights: the first of the usual two LTC textures"},
        .visibility = "smith_correlated",
        .x = "roughness",
        .y = "sqrt_one_minus_n_dot_v",
        .grid = "ends",
        .channels = {"ltc_m00", "ltc_m20", "ltc_m02", "ltc_m22"},
        .width = 64,
        .height = 64,
        .type = "f32", // Halves turn the narrowest lobes by more than their width.
    },
    {
        .entry = {"ltc_magnitude", "area lights: the second"},
        .visibility = "smith_correlated",
        .x = "roughness",
        .y = "sqrt_one_minus_n_dot_v",
        .grid = "ends",
        .channels = {"ltc_e", "ltc_b", "zero", "sphere"},
        .width = 64,
        .height = 64,
        .type = "f32",
    },
    {
        .entry = {"openpbr_metal", "Adobe's OpenPBR: the light that a metal loses"},
        OPENPBR_TABLE,
        .channels = {"one_minus_e"},
    },
    {
        .entry = {"openpbr_metal_avg", "its mean over views"},
        OPENPBR_AVERAGE,
        .channels = {"one_minus_e_avg"},
    },
    {
        .entry = {"openpbr_opaque",
                  "Adobe's OpenPBR: the light that a dielectric does not reflect"},
        OPENPBR_TABLE,
        .channels = {"one_minus_reflected"},
        .slices = 32,
        .ior_of = openpbr_ior,
    },
    {
        .entry = {"openpbr_opaque_avg", "its mean over views"},
        OPENPBR_AVERAGE,
        .channels = {"one_minus_reflected_avg"},
        .slices = 32,
        .ior_of = openpbr_ior,
    },
    {
        .entry = {"openpbr_ideal", "Adobe's OpenPBR: the light that glass loses"},
        OPENPBR_TABLE,
        .channels = {"one_minus_scattered"},
        .slices = 32,
        .ior_of = openpbr_ior,
    },
    {
        .entry = {"openpbr_ideal_avg", "its mean over views"},
        OPENPBR_AVERAGE,
        .channels = {"one_minus_scattered_avg"},
        .slices = 32,
        .ior_of = openpbr_ior,
    },
    {
        .entry = {"openpbr_ideal_ratio", "the share of that to give back as reflection"},
        OPENPBR_AVERAGE,
        .channels = {"reflection_ratio"},
        .slices = 32,
        .ior_of = openpbr_ior,
    },
    {
        .entry = {"cycles_glass", "Blender's Cycles: the albedo of glass, entering"},
        CYCLES_TABLE,
        .channels = {"scattered"},
        .slices = 16,
        .ior_of = cycles_ior,
    },
    {
        .entry = {"cycles_glass_avg", "its mean over views"},
        CYCLES_AVERAGE,
        .channels = {"scattered_avg"},
        .slices = 16,
        .ior_of = cycles_ior,
    },
    {
        .entry = {"cycles_glass_inv", "Blender's Cycles: the albedo of glass, leaving"},
        CYCLES_TABLE,
        .channels = {"scattered"},
        .slices = 16,
        .ior_of = cycles_inverse_ior,
    },
    {
        .entry = {"cycles_glass_inv_avg", "its mean over views"},
        CYCLES_AVERAGE,
        .channels = {"scattered_avg"},
        .slices = 16,
        .ior_of = cycles_inverse_ior,
    },
};

const Catalog PRESETS = CATALOG_OF("preset", ROWS);

Layout preset_layout(const Preset *preset)
{
    Convention convention = {
        .visibility = catalog_find(&VISIBILITIES, preset->visibility),
        .x = catalog_find(&AXES, preset->x),
        .y = catalog_find(&AXES, preset->y),
        .grid = catalog_find(&GRIDS, preset->grid),
        .flip_y = preset->flip_y,
        .texel_values = preset->texel_values,
        .min_n_dot_v = preset->min_n_dot_v,
    };
    for (int i = 0; i < MAX_CHANNELS && preset->channels[i]; i++) {
        const Channel *complement = catalog_find(&COMPLEMENTS, preset->channels[i]);
        convention.channels[i] =
            complement ? complement : catalog_find(&CHANNELS, preset->channels[i]);
        convention.channel_count++;
    }
    double iors[MAX_IORS];
    for (int slice = 0; slice < preset->slices; slice++) {
        iors[slice] = preset->ior_of(slice);
    }
    Layout layout = {convention, preset->width, preset->height, 1};
    layout_set_iors(&layout, iors, preset->slices);
    return layout;
}

bool preset_flips_y(const Preset *preset, FormatId format)
{
    bool is_array = format == FORMAT_H || format == FORMAT_INC || format == FORMAT_BIN;
    return is_array ? preset->flip_y_in_arrays : preset->flip_y;
}

const Encoding *preset_encoding(const Preset *preset, FormatId format)
{
    return format == FORMAT_PNG && preset->png_encoding
               ? catalog_find(&ENCODINGS, preset->png_encoding)
               : NULL;
}
