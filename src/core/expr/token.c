#include "core/expr/token.h"

#include <string.h>

static const char *skip_digits(const char *at)
{
    return at + strspn(at, "0123456789");
}

static const char *skip_number(const char *at)
{
    at = skip_digits(at);
    if (*at == '.') {
        at = skip_digits(at + 1);
    }
    if (*at == 'e' || *at == 'E') {
        const char *exponent = at + (at[1] == '+' || at[1] == '-' ? 2 : 1);
        at = is_digit(*exponent) ? skip_digits(exponent) : at;
    }
    return *at && strchr("fFhH", *at) && !is_name_character(at[1]) ? at + 1 : at;
}

// A comment that is never closed stays, so that the parser reports it.
static const char *skip_space(const char *at)
{
    for (;;) {
        at += strspn(at, " \t\r\n\f\v");
        const char *close = at[0] == '/' && at[1] == '*' ? strstr(at + 2, "*/") : NULL;
        if (close) {
            at = close + 2;
        } else if (at[0] == '/' && at[1] == '/') {
            at += strcspn(at, "\n");
        } else {
            return at;
        }
    }
}

static bool is_pair(const char *at)
{
    return (at[1] == '=' && strchr("<>=!+-*/%", at[0])) ||
           (at[1] == at[0] && strchr("&|*", at[0])) || (at[0] == '/' && at[1] == '*');
}

Token token_scan(const char *text)
{
    text = skip_space(text);
    const char *end = text;
    TokenKind kind = TOKEN_END;
    if (is_digit(text[0]) || (text[0] == '.' && is_digit(text[1]))) {
        kind = TOKEN_NUMBER;
        end = skip_number(text);
    } else if (is_name_character(*text)) {
        kind = TOKEN_NAME;
        while (is_name_character(*end)) {
            end++;
        }
    } else if (*text) {
        kind = TOKEN_SYMBOL;
        end += is_pair(text);
        do {
            end++;
        } while (((unsigned char)*end & 0xc0) == 0x80); // The rest of a UTF-8 character.
    }
    return (Token){kind, text, (int)(end - text)};
}

bool token_is(Token token, const char *text)
{
    return token.text[0] == text[0] && strlen(text) == (size_t)token.length &&
           memcmp(token.text, text, strlen(text)) == 0;
}
