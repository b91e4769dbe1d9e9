// From a picture of the surroundings to all that image-based lighting needs.
#pragma once

#include "base/arena.h"
#include "base/notes.h"
#include "compute/compute.h"
#include "environment/cube.h"
#include "environment/harmonics.h"
#include "environment/level.h"
#include "environment/mip_chain.h"
#include "environment/orientation.h"

enum {
    MAX_CUBE_SIZE = 4096,
    MAX_IRRADIANCE_SIZE = 512,
    DEFAULT_IRRADIANCE_SIZE = 32,
};

typedef struct {
    int size;            // Of level 0: 1 to MAX_CUBE_SIZE. Each next level has half, rounded down.
    int irradiance_size; // 1 to MAX_IRRADIANCE_SIZE.
    MipChain mips;
    Orientation orientation;
    double scale; // Multiplies radiance. Positive.
    const HarmonicWindow *window;
} EnvironmentSettings;

// Texels are RGB, finite and not negative.
typedef struct {
    EnvironmentSettings settings;
    const char *projection; // Of the source, in words.
    int source_width, source_height;
    double source_energy; // Luminance integrated over the sphere, after `scale`.

    Texture specular;
    LevelSummary levels[MAX_LEVELS];
    Texture irradiance; // Irradiance / pi, in one level.
    LevelSummary irradiance_level;
    Harmonics harmonics;
    ProbeError worst_error; // The largest rms and max of any level, and the count of all probes.
} Environment;

// Size 256 in 5 linear levels, and the source as it is. With another size, set mips.level_count
// from mip_default_level_count.
EnvironmentSettings environment_default_settings(void);

// These two refuse at once, with no pixel read. environment_bake makes both checks too.
bool environment_check_settings(const EnvironmentSettings *settings, Error *error);
bool environment_check_shape(int width, int height, Error *error);

typedef struct {
    const Compute *compute;
    Arena *arena; // Gets the textures, and nothing else.
    Notes *notes;
} EnvironmentContext;

// `image` is linear RGB, in 3 channels. Its NaN, infinite and negative values are repaired in
// place. The result does not point into it.
bool environment_bake(const EnvironmentSettings *settings, Image *image,
                      const EnvironmentContext *context, Environment *environment, Error *error);

// What a shader reads for a roughness: trilinear. For one level, or the irradiance: cube_sample.
void environment_sample(const Environment *environment, Vec3 direction, double roughness,
                        float rgb[3]);
