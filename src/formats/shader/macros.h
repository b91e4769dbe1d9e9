// The macros that a shader has defined so far, and their expansion.
#pragma once

#include "formats/shader/scan.h"

enum {
    MAX_NESTING = 64, // Of macros, of #if, and of #include.
    MACRO_BUCKETS = 1024,
};

typedef struct Macro {
    Token name;
    Range parameters; // With their commas. `first` is NULL if the macro takes no parentheses.
    Range body;
    bool is_defined, is_expanding;
    Token cause; // Of the assumption under which it was defined, if any.
    struct Macro *next;
} Macro;

typedef struct {
    const ShaderFiles *files;
    Arena *arena;
    Error *error;
    Token place; // The last name that was expanded, for errors.
    Macro *buckets[MACRO_BUCKETS];
    int count;
    int token_count; // Read so far, with those of arguments and of inner macros.
} Macros;

// `line` starts at the macro's name.
bool macros_define(Macros *macros, Range line, Token cause);

// NULL unless it is defined now.
Macro *macros_find(Macros *macros, Token name);

// Whether it has been defined, even if an #undef followed.
bool macros_mention(Macros *macros, Token name);

// Appends the tokens of `range` to `out`, with their macros expanded.
bool macros_expand(Macros *macros, Range range, Buffer *out);

// Fails at `at` once too many tokens have been read, which bounds the time that a file can take.
bool macros_count_tokens(Macros *macros, int count, Token at);
