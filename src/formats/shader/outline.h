// Finds what a file defines at its top level, without understanding the rest of it.
#pragma once

#include "formats/shader/preprocess.h"

typedef enum {
    DECLARED_FUNCTION,
    DECLARED_VALUE, // One with an initial value.
    DECLARED_STRUCT,
} Declared;

typedef struct Declaration {
    Declared kind;
    const Token *first; // Its type, or a keyword such as fn.
    const Token *name;
    const Token *body; // The "{" or the "=".
    const Token *last;
    const struct Declaration *rival; // A later function that suited a call as well as this one.
    bool is_used;
} Declaration;

typedef struct {
    Declaration *declarations;
    int count;
} Outline;

bool outline_read(const Source *source, Arena *arena, Outline *outline, Error *error);

// The first declaration of this kind and name that follows `after`, which may be NULL.
Declaration *outline_find(const Outline *outline, Declared kind, Token name,
                          const Declaration *after);

// The bracket that closes the one at `open`, or the TOKEN_END.
const Token *closing_bracket(const Token *open);
