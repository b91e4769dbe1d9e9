// An environment's source: from one file or six to one picture of linear light.
#pragma once

#include "core/environment/arrange.h"
#include "formats/image/decode.h"
#include "tool/pipeline/bake.h"

typedef struct EnvironmentSource {
    const SourceConfig *config;
    int file_count;                // 1, or one for each face.
    const char *paths[CUBE_FACES]; // From the current folder.
    ImageInfo infos[CUBE_FACES];
    Arrangement arrangement;
    const char *layout; // In words, once it is read.
} EnvironmentSource;

// Finds the files, declares them as inputs, and checks all that needs no pixel. NULL on failure.
EnvironmentSource *source_plan(Bake *bake, SourceConfig *config, Error *error);

// Puts the picture in `arena`, ready for environment_bake.
bool source_read(Bake *bake, EnvironmentSource *source, Arena *arena, Image *picture, Error *error);

bool source_has_gain_map(const EnvironmentSource *source); // That is applied.

// Puts the files' own size and layout in the result, in place of those of the picture.
void source_describe(const EnvironmentSource *source, Environment *environment);
