// The languages that code is emitted in.
#pragma once

#include "support/base/catalog.h"

typedef enum {
    LANGUAGE_C,
    LANGUAGE_GLSL,
    LANGUAGE_GLSL_ES,
    LANGUAGE_HLSL,
    LANGUAGE_WGSL,
    LANGUAGE_METAL,
    LANGUAGE_JSON,
    LANGUAGE_BRDF,
} LanguageId;

typedef enum {
    CODE_FIT = 1 << 0,
    CODE_LOOKUP = 1 << 1,
    CODE_ENVIRONMENT = 1 << 2, // Spherical harmonics, and the mip mapping.
} CodeKind;

enum {
    MAX_EXTENSIONS = 5
};

struct Dialect;

typedef struct {
    Entry entry;
    LanguageId id;
    unsigned kinds;                         // Each CodeKind that it can hold.
    const char *extensions[MAX_EXTENSIONS]; // Without the dot, the usual one first; then NULL.
    const struct Dialect *dialect;          // NULL for JSON.
} Language;

extern const Catalog LANGUAGES; // Indexed by LanguageId. The names are values of "language".

// By the path's extension, in any letter case, or NULL.
const Language *language_find(const char *path);

// The same, for a language that can hold this kind. The error lists those that can.
const Language *language_require(const char *path, CodeKind kind, Error *error);

bool language_check(const Language *language, CodeKind kind, Error *error);
