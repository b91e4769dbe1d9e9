// How a language differs from GLSL. Emitters write GLSL once, and translate.h respells it.
#pragma once

#include "core/expr/operation.h"

// A word's replacement. With $0, $1, ... for its arguments, that of a whole call.
typedef struct {
    const char *glsl;
    const char *text;
} Spelling;

// Patterns, in which $0 is the type and $1 the name.
typedef struct {
    const char *function; // $2 is the arguments.
    const char *argument;
    const char *texture_argument; // $2 is the dimension: 2 or 3.
    const char *constant;         // $2 is the value.
    const char *value;            // The same, for one that is computed.
    const char *variable;         // It is assigned later.
    const char *member;
} Declarations;

typedef struct Dialect {
    bool is_shader; // Otherwise it has no vectors.
    bool has_preprocessor;
    const char *prologue;      // Lines before the code.
    const char *number_suffix; // Makes a literal a 32-bit float.
    const char *type_prefix;   // Before each built-in type that declares something.
    Declarations declarations;
    const Spelling *spellings; // Up to one that is all NULL.
    const OperationId *lacks;  // NULL, or up to a 0. spell_out.c has a formula for each.
} Dialect;

extern const Dialect DIALECT_C;
extern const Dialect DIALECT_GLSL;
extern const Dialect DIALECT_GLSL_ES;
extern const Dialect DIALECT_HLSL;
extern const Dialect DIALECT_WGSL;
extern const Dialect DIALECT_METAL;

// The replacement of the `length` characters at `word`, or NULL where they stay.
const char *dialect_spelling(const Dialect *dialect, const char *word, size_t length);
