// Reads and fills image files through the codecs.
#pragma once

#include "formats/image/decode.h"
#include "support/base/notes.h"
#include "tool/pipeline/file_set.h"

#define MAX_IMAGE_FILE_BYTES ((uint64_t)16 << 30)

// Errors here name the file.
bool image_file_probe(const char *path, ImageInfo *info, Error *error);
bool image_file_recipe(const char *path, Arena *arena, const char **recipe, Error *error);
bool image_file_read(const char *path, DecodeOptions options, Arena *arena, DecodedImage *image,
                     Error *error);

// Fills and finishes the file. Values that the pixel type could not hold are added to `clipped`,
// which may thus cover several files.
bool image_file_encode(const Texture *texture, const EncodeOptions *options, const Compute *compute,
                       OutputFile *file, EncodeStats *clipped, Error *error);

// Adds a note if anything was clipped.
void note_clipping(const EncodeStats *clipped, const char *path, const EncodeOptions *options,
                   const char *remedy, Notes *notes);
