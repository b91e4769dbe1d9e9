// Warnings about files. Those that differ only in their file become one, which names the files.
#pragma once

#include "support/base/notes.h"

typedef struct {
    Notes paths, texts; // Side by side.
} FileNotes;            // Starts as {0}.

PRINTF_LIKE(3, 4) void file_notes_add(FileNotes *files, const char *path, const char *format, ...);

// Moves them to `notes`, each as "a.ktx2, a.dds: text".
void file_notes_merge(FileNotes *files, Notes *notes);
