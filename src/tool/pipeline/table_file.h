// Reads tables from files that splitsum or another tool wrote. Errors here name the file.
#pragma once

#include "support/base/notes.h"
#include "tool/inspect/inspect.h"
#include "tool/presets/preset.h"

typedef struct {
    const Compute *compute;
    Arena *arena;
    Notes *notes;
} TableReader;

bool table_file_inspect(const TableReader *reader, const char *path, Inspection *inspection,
                        Error *error);

typedef struct {
    Table table;
    bool is_inferred;         // The layout was worked out from the pixels.
    bool keeps_curve;         // They also show an sRGB or gamma curve, which is not undone.
    const Encoding *encoding; // As a recipe or a preset states it, or NULL.
    const char *findings;     // What `inspect` finds wrong with it, or NULL.
} TableFile;

// The convention is the preset's, if there is one; or else the recipe's; or else what the pixels
// show. The values are those that a shader reads: no mistake in them is undone.
bool table_file_read(const TableReader *reader, const char *path, const Preset *preset,
                     TableFile *file, Error *error);

// Decodes the pixels, and drops the channels that the recipe does not use.
bool table_from_recipe(const Image *image, const LutRecipe *recipe, Arena *arena, Table *table,
                       Error *error);
