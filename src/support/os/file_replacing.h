// Replaces a set of files: all of them, or none.
#pragma once

#include "support/base/buffer.h"

typedef struct {
    const char *shown; // For messages.
    const char *path;  // From path_resolve.
    Bytes contents;
} Replacement;

// Runs when every file is in place. If it fails, the old files are put back.
typedef struct {
    bool (*run)(void *context, Error *error);
    void *context;
} LastStep;

// Refuses a path that is a folder or a device, or that lies under a plain file.
bool file_check_replaceable(const char *path, Error *error);

// Makes the folders that are missing. A reader, or another process doing the same, only ever sees
// whole files. An interrupt is held back until no temporary file is left.
bool files_replace(const Replacement *replacements, int count, LastStep last_step, Error *error);
