// From a picture of the surroundings to all that image-based lighting needs.
#pragma once

#include "core/environment/cube.h"
#include "core/environment/harmonics.h"
#include "core/environment/map.h"
#include "core/environment/mip_chain.h"
#include "core/environment/orientation.h"
#include "support/base/arena.h"
#include "support/base/notes.h"
#include "support/compute/compute.h"

enum {
    MAX_CUBE_SIZE = 4096,
    MAX_IRRADIANCE_SIZE = 512,
    DEFAULT_IRRADIANCE_SIZE = 32,
    MIN_BORDERED_SIZE = 8, // Of an octahedral map. At 4, every texel would lie on the horizon.
};

// A level whose energy is off by more than this draws a warning. It is ten times a texel's error.
#define ENERGY_WARNING 0.05

// A size is the height of a face, with its border if it has one.
typedef struct {
    int size;            // Of level 0: 1 to MAX_CUBE_SIZE. Each next level has half, rounded down.
    int irradiance_size; // 1 to MAX_IRRADIANCE_SIZE.
    int skybox_size;     // Up to MAX_CUBE_SIZE. 0 for the source's own resolution.
    const Projection *projection; // Of the levels, the irradiance and the skybox.
    const Lobe *lobe;             // Of the levels.
    MipChain mips;
    Orientation orientation;
    double scale; // Multiplies radiance. Positive.
    const HarmonicWindow *window;
} EnvironmentSettings;

// Texels are RGB, finite and not negative. The textures hold the projection's bare faces.
typedef struct {
    EnvironmentSettings settings;
    const char *projection; // Of the source, in words.
    int source_width, source_height;
    double source_energy; // Luminance integrated over the sphere, after `scale`.

    Texture specular;
    LevelSummary levels[MAX_LEVELS];
    Texture irradiance; // Irradiance / pi, in one level.
    LevelSummary irradiance_level;
    Texture skybox; // Sharp, in one level.
    LevelSummary skybox_level;
    Harmonics harmonics;
    ProbeError worst_error; // The largest rms and max of any level, and the count of all probes.
} Environment;

// Size 256 in 5 linear levels, and the source as it is. With another size, set mips.level_count
// from mip_default_level_count.
EnvironmentSettings environment_default_settings(void);

// These two need no pixels, so a caller can fail early. environment_bake makes both checks too.
bool environment_check_settings(const EnvironmentSettings *settings, Error *error);
bool environment_check_shape(int width, int height, Error *error);

typedef struct {
    const Compute *compute;
    Arena *arena; // Gets the textures, and nothing else.
    Notes *notes;
    // What the outputs do not need is not computed, and its texture has no levels.
    bool without_specular, without_irradiance, with_skybox;
    // More to filter from the same source, with its orientation and scale. The faces go in `arena`.
    FilteredMap *maps;
    int map_count;
} EnvironmentContext;

// `image` is linear RGB, in 3 channels. Its NaN, infinite and negative values are repaired in
// place. The result does not point into it.
bool environment_bake(const EnvironmentSettings *settings, Image *image,
                      const EnvironmentContext *context, Environment *environment, Error *error);

// What a shader reads for a roughness: trilinear. For one level, or the irradiance:
// projection_sample.
void environment_sample(const Environment *environment, Vec3 direction, double roughness,
                        float rgb[3]);
