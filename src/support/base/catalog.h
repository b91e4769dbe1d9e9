// A table of named descriptors. One catalog drives parsing, `list`, error hints and tests.
#pragma once

#include "support/base/error.h"

// The first member of every descriptor.
typedef struct {
    const char *name;
    const char *summary; // One short line, for `splitsum list`.
} Entry;

typedef struct {
    const char *noun; // As in "unknown <noun>".
    const void *rows;
    size_t count;
    size_t row_size;
} Catalog;

#define CATALOG_OF(noun, rows)                                                                     \
    {                                                                                              \
        noun, rows, COUNT_OF(rows), sizeof((rows)[0])                                              \
    }

// Where there is a default, it is row 0.
const void *catalog_row(const Catalog *catalog, size_t index);

// The row with this name, in any letter case, or NULL.
const void *catalog_find(const Catalog *catalog, const char *name);

// The same, with an error that offers the nearest name and lists them all.
const void *catalog_require(const Catalog *catalog, const char *name, Error *error);

bool names_match(const char *a, const char *b); // Ignores ASCII letter case.
