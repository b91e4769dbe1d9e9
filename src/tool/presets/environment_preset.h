// How each engine reads an environment: along which axes, at which levels, and from which files.
#pragma once

#include "formats/engine/container.h"

enum {
    MAX_PRESET_CONTAINERS = 3
};

typedef struct {
    Entry entry;
    Orientation orientation; // Shows a panorama as the engine's own import of it does.

    // The engine spreads a mapping over however many levels it finds...
    const char *mip_mapping;
    int roughest_size; // ...and its own chain ends at this size.
    // Or it reads each level at a roughness of its own, down to 1 x 1.
    double (*level_roughness)(int size, int level);

    const Container *containers[MAX_PRESET_CONTAINERS]; // Then NULL.
} EnvironmentPreset;

extern const Catalog ENVIRONMENT_PRESETS;

// The levels of the engine's own prefilter.
MipChain preset_mip_chain(const EnvironmentPreset *preset, int size);

// The first level that the engine would read at another roughness than it holds, or -1.
int preset_misread_level(const EnvironmentPreset *preset, const EnvironmentSettings *settings,
                         double *read_at);

// The user's mirror and rotation change the panorama, and the engine's then apply to that.
Orientation preset_orientation(const EnvironmentPreset *preset, Orientation users);

// By the path's extension, or NULL. `preset` may be NULL.
const Container *preset_container(const EnvironmentPreset *preset, const char *path);

// The first preset that has a container with the path's extension, or NULL.
const EnvironmentPreset *preset_for_path(const char *path);
