// The keys of an environment that say what its source is.
#pragma once

#include "formats/image/color_space.h"
#include "support/base/json_writer.h"
#include "tool/config/setting.h"

#define SOURCE_KEYS "source", "source_encoding", "rgbm_range", "source_primaries", "keep_primaries"

typedef struct {
    const char *paths[CUBE_FACES];   // Relative to the config.
    int path_count;                  // 1, or one for each face.
    ToneCurve encoding;              // Without a kind, the file's tags decide.
    const NamedPrimaries *primaries; // NULL: the file's.
    bool keeps_primaries;

    // The outputs' primaries, unless they are Rec.709. The pipeline sets it when it plans the run.
    const Primaries *kept;
} SourceConfig;

bool source_config_read(const Setting *item, Arena *arena, SourceConfig *source, Error *error);

// For a recipe: the files' names, the keys that are set, and any kept primaries.
void source_config_write(const SourceConfig *source, JsonWriter *json);

// The key "primaries": a name, or else x and y of red, green, blue and white.
void primaries_write(const Primaries *primaries, JsonWriter *json);
