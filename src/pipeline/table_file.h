// Tables that were baked before, by us or by anyone. Errors here name the file.
#pragma once

#include "base/notes.h"
#include "engine/preset.h"
#include "inspect/inspect.h"

typedef struct {
    const Compute *compute;
    Arena *arena;
    Notes *notes;
} TableReader;

bool table_file_inspect(const TableReader *reader, const char *path, Inspection *inspection,
                        Error *error);

// The convention is the preset's, if there is one; or else the recipe's; or else what the pixels
// show.
bool table_file_read(const TableReader *reader, const char *path, const Preset *preset,
                     Table *table, Error *error);
