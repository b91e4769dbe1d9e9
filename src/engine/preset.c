#include "engine/preset.h"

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
    };
    for (int i = 0; i < MAX_CHANNELS && preset->channels[i]; i++) {
        convention.channels[i] = catalog_find(&CHANNELS, preset->channels[i]);
        convention.channel_count++;
    }
    return (Layout){convention, preset->width, preset->height};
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
