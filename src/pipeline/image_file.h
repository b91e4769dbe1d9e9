// Between the image codecs and a run's files.
#pragma once

#include "base/notes.h"
#include "image/decode.h"
#include "pipeline/delivery.h"

#define MAX_IMAGE_FILE_BYTES ((uint64_t)16 << 30)

// Errors here name the file.
bool image_file_probe(const char *path, ImageInfo *info, Error *error);
bool image_file_read(const char *path, DecodeOptions options, Arena *arena, DecodedImage *image,
                     Error *error);

// Fills and seals the parcel. `clipped` gathers what the type could not hold, over several files.
bool image_file_encode(const Texture *texture, const EncodeOptions *options, const Compute *compute,
                       Parcel *parcel, EncodeStats *clipped, Error *error);

// Adds a note if anything was clipped.
void note_clipping(const EncodeStats *clipped, const char *path, const EncodeOptions *options,
                   const char *remedy, Notes *notes);
