#include "tool/presets/environment_preset.h"

#include <math.h>

#include "support/os/path.h"

// P(x, y, z) is the panorama. docs/engines.md says which engines were run.
static const EnvironmentPreset ROWS[] = {
    {
        {"threejs", "three.js: .ktx2 with its .js loader; before 0.187, the .exr atlas"},
        .orientation = {.mirror = true, .rotation = 180}, // P(-x, y, z)
        .mip_mapping = "filament",
        .roughest_size = 8,
        .containers = {&THREEJS_KTX2, &THREEJS_LOADER, &THREEJS_ATLAS},
    },
    {
        {"babylon", "Babylon.js: .env, or .dds"},
        .orientation = {.mirror = true, .rotation = 270}, // P(z, y, x)
        .level_roughness = babylon_level_roughness,
        .containers = {&BABYLON_ENV},
    },
    {
        {"filament", "Google Filament: .ktx, with the harmonics inside"},
        .orientation = {.rotation = 270}, // P(z, y, -x)
        .mip_mapping = "filament",
        .roughest_size = 16,
        .containers = {&FILAMENT_KTX},
    },
    {
        {"playcanvas", "PlayCanvas: the .png atlas"},
        .orientation = {.mirror = true, .rotation = 270}, // P(z, y, x)
        .mip_mapping = "linear",
        .roughest_size = 8,
        .containers = {&PLAYCANVAS_ATLAS},
    },
    {
        {"bevy", "Bevy: .ktx2, and another of the irradiance"},
        .orientation = {.mirror = true}, // P(x, y, -z)
        .mip_mapping = "linear",
        .roughest_size = 16,
    },
    {
        {"cesium", "CesiumJS: .ktx2, and the harmonics as .json"},
        .mip_mapping = "linear",
        .roughest_size = 16,
        .containers = {&CESIUM_KTX2},
    },
    {
        {"gltf", "glTF: .gltf with EXT_lights_image_based; .ktx2 for the Khronos renderer"},
        .mip_mapping = "linear",
        .roughest_size = 16,
        .containers = {&GLTF_LIGHT},
    },
};

const Catalog ENVIRONMENT_PRESETS = CATALOG_OF("preset", ROWS);

MipChain preset_mip_chain(const EnvironmentPreset *preset, int size)
{
    if (preset->mip_mapping) {
        int count = mip_full_level_count(size / preset->roughest_size);
        return (MipChain){.level_count = max_int(count, mip_default_level_count(size)),
                          .mapping = catalog_find(&MIP_MAPPINGS, preset->mip_mapping)};
    }
    MipChain chain = {.level_count = mip_full_level_count(size)};
    for (int level = 0; level < chain.level_count; level++) {
        chain.listed[level] = preset->level_roughness(size, level);
    }
    return chain;
}

int preset_misread_level(const EnvironmentPreset *preset, const EnvironmentSettings *settings,
                         double *read_at)
{
    MipChain expected = preset_mip_chain(preset, settings->size);
    expected.level_count = settings->mips.level_count;
    for (int level = 0; level < expected.level_count; level++) {
        *read_at = mip_roughness(&expected, level);
        if (fabs(*read_at - mip_roughness(&settings->mips, level)) > 0.005) { // Lists are rounded.
            return level;
        }
    }
    return -1;
}

// A mirror that comes after a turn reverses that turn.
Orientation preset_orientation(const EnvironmentPreset *preset, Orientation users)
{
    Orientation engines = preset->orientation;
    double turn = engines.mirror ? -users.rotation : users.rotation;
    return (Orientation){engines.mirror != users.mirror, fmod(engines.rotation + turn, 360)};
}

const Container *preset_container(const EnvironmentPreset *preset, const char *path)
{
    const char *extension = path_extension(path);
    for (int i = 0; preset && extension && i < MAX_PRESET_CONTAINERS; i++) {
        const Container *container = preset->containers[i];
        if (container && names_match(container->entry.name, extension)) {
            return container;
        }
    }
    return NULL;
}

const EnvironmentPreset *preset_for_path(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(ROWS); i++) {
        if (preset_container(&ROWS[i], path)) {
            return &ROWS[i];
        }
    }
    return NULL;
}
