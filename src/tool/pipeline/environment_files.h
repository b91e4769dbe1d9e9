// The output files of one environment.
#pragma once

#include "tool/pipeline/bake.h"

// Declares the files, and lists the tiles that an atlas among them needs.
bool environment_files_plan(Bake *bake, EnvironmentConfig *config, BakedEnvironment *baked,
                            Error *error);

bool environment_files_write(Bake *bake, const EnvironmentConfig *config,
                             const BakedEnvironment *baked, Error *error);

// Whether any of them holds the cube's pixels, as code and atlases do not.
bool has_cube_output(const Outputs *outputs);

static inline bool is_atlas(const Output *output)
{
    return output->container && output->container->list_tiles;
}

static inline int pictures_in_level(const EnvironmentConfig *config)
{
    return config->settings.projection == CUBE_PROJECTION ? CUBE_FACES : 1;
}
