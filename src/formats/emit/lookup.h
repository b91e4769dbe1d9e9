// The shader code that reads exactly one table.
#pragma once

#include "core/table/table.h"
#include "formats/emit/language.h"
#include "formats/image/encoding.h"
#include "support/base/buffer.h"

typedef struct {
    const char *name;
    Layout layout;            // With the row order of the file.
    bool is_stacked;          // Its slices are one below the other in a 2-D texture.
    const Encoding *encoding; // NULL: linear.
    const PixelType *type;    // For the comment, as is `file`. Either may be NULL.
    const char *file;         // As the user wrote it, never absolute.
} Lookup;

// Refuses at once what emit_lookup would.
bool lookup_check(const Convention *convention, const Language *language, Error *error);

// Appends name_uv, name_lookup and, where a and b follow from the channels, name_specular.
bool emit_lookup(const Lookup *lookup, const Language *language, Buffer *out, Error *error);
