// From a shader's text to its tokens, with includes followed, macros expanded and the unused side
// of each #if left out. Other directives are ignored.
#pragma once

#include "formats/shader/scan.h"

// An #if that rests on a macro which the file does not define, or that could not be evaluated.
typedef struct {
    Token cause;
    const char *start, *end;                   // Up to its #endif.
    const char *included_start, *included_end; // The files that were first included there.
} Assumption;

// Every token points into the files' text: one from a macro, at the macro's definition.
typedef struct {
    ShaderFiles files;
    const Token *tokens; // The last, after `count`, is TOKEN_END.
    int count;
    const Assumption *assumptions;
    int assumption_count;
    bool is_override_used[MAX_OVERRIDES];
} Source;

// `source` starts as {0}. In an #if, an override gives the value of a macro that no file defines.
bool preprocess(const ShaderRequest *request, Arena *arena, Source *source, Error *error);
