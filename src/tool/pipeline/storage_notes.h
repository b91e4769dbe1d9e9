// Warnings about what an environment's file does to its light.
#pragma once

#include "tool/config/config.h"
#include "tool/pipeline/file_notes.h"
#include "tool/pipeline/stored_light.h"

extern const char *const COLOR_NAMES[3];

// `largest` is the file's first picture. The shares in `stored`, which count only its range, also
// take in what `stats` says of compression and rounding.
void note_storage(FileNotes *notes, const Output *output, const Image *largest,
                  const EncodeStats *stats, StoredLight *stored);
