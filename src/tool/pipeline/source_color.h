// From a source file's stored values to linear light in the outputs' primaries.
#pragma once

#include "formats/image/decode.h"
#include "support/base/notes.h"
#include "tool/config/source_config.h"

// The config's, or else the file's, or else Rec.709.
const Primaries *source_primaries(const SourceConfig *config, const ImageInfo *info);

// Decodes one face of a file into `into`, which has its size. The notes say what was assumed or
// converted, and do not name the file.
bool source_read_linear(const SourceConfig *config, const char *path, const ImageInfo *info,
                        int face, const Image *into, Notes *notes, Error *error);
