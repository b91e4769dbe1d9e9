// Splits one file's text into tokens, before any directive has run.
#pragma once

#include "formats/shader/files.h"

typedef struct {
    const Token *first, *end;
} Range;

// Sets the file's `tokens` once, with a TOKEN_END before and after each directive, and at the end.
// Macros point at them, so they stay in the arena.
bool scan_file(const ShaderFiles *files, ShaderFile *file, Arena *arena, Error *error);

Range range_of(const Buffer *tokens);

bool tokens_match(Token a, Token b);
bool token_is_one_of(Token token, const char *words); // Separated by spaces.
