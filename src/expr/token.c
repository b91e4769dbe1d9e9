#include "expr/token.h"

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

Token token_scan(const char *text)
{
    text += strspn(text, " \t\r\n");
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
        do {
            end++;
        } while (((unsigned char)*end & 0xc0) == 0x80); // The rest of a UTF-8 character.
    }
    return (Token){kind, text, (int)(end - text)};
}

bool token_is(Token token, const char *text)
{
    return strlen(text) == (size_t)token.length && memcmp(token.text, text, strlen(text)) == 0;
}
