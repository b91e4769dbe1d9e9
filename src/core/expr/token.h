// The tokens of an expression.
#pragma once

#include "support/base/text.h"

typedef enum {
    TOKEN_END,
    TOKEN_NUMBER, // As in shaders: 1, 1., .5, 1e-3, 1.0f, 0.5h.
    TOKEN_NAME,
    TOKEN_SYMBOL, // An operator such as <= or +=, or any other one character.
} TokenKind;

typedef struct {
    TokenKind kind;
    const char *text;
    int length;
} Token;

// The first token at or after `text`, past spaces and C's comments.
Token token_scan(const char *text);

static inline Token token_after(Token token)
{
    return token_scan(token.text + token.length);
}

bool token_is(Token token, const char *text);
