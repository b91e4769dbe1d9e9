#include "formats/shader/scan.h"

#include <string.h>

#include "support/os/path.h"

bool tokens_match(Token a, Token b)
{
    return a.length == b.length && memcmp(a.text, b.text, (size_t)a.length) == 0;
}

bool token_is_one_of(Token token, const char *words)
{
    while (*words) {
        int length = (int)strcspn(words, " ");
        if (tokens_match(token, (Token){TOKEN_NAME, words, length})) {
            return true;
        }
        words += length + (words[length] == ' ');
    }
    return false;
}

// A formula's token, lengthened to what is one token in a shader: 1u, 0xff, ++, -> or a string.
static Token scan(const char *text)
{
    Token token = token_scan(text);
    const char *end = token.text + token.length;
    if (token.kind == TOKEN_NUMBER && end[-1] == '.' && (*end == 'x' || *end == 'r')) {
        end--; // HLSL's 1.xxx is a swizzle.
    } else if (token.kind == TOKEN_NUMBER) {
        while (is_name_character(*end)) {
            end++;
        }
    } else if (token_is(token, "\"")) {
        end += strcspn(end, "\"\n");
        end += *end == '"';
    } else if (token_is(token, "+") || token_is(token, "-")) {
        end += *end == *token.text || (*token.text == '-' && *end == '>');
    }
    token.length = (int)(end - token.text);
    return token;
}

// Whether a line ends between two tokens. One inside a block comment does not count.
static bool has_line_end(const char *from, const char *to)
{
    for (const char *c = from; c < to; c++) {
        if (*c == '\n' || (c[0] == '/' && c[1] == '/')) {
            return true;
        }
        c = c[0] == '/' ? strstr(c + 2, "*/") + 1 : c;
    }
    return false;
}

// As in C, a backslash carries a // comment over the next line. This skips the comments before the
// next token, up to the end of the last such line.
static const char *skip_continued_comments(const char *from)
{
    for (const char *c = from;;) {
        c += strspn(c, " \t\r\n\f\v");
        const char *close = c[0] == '/' && c[1] == '*' ? strstr(c + 2, "*/") : NULL;
        if (close) {
            c = close + 2;
        } else if (c[0] == '/' && c[1] == '/') {
            for (c += strcspn(c, "\n"); *c && c[-1] == '\\'; from = c) {
                c += 1 + strcspn(c + 1, "\n");
            }
        } else {
            return from;
        }
    }
}

static bool scan_all(const ShaderFiles *files, const ShaderFile *file, Buffer *tokens, Error *error)
{
    const char *text = file->text;
    const char *extension = file->path ? path_extension(file->path) : NULL;
    bool continues_comments = !extension || strcmp(extension, "wgsl") != 0;
    bool in_directive = false;
    bool is_continued = false;
    for (const char *at = text;;) {
        at = continues_comments ? skip_continued_comments(at) : at;
        Token token = scan(at);
        if (token_is(token, "/*")) {
            error_set(error, STATUS_BAD_INPUT, "this comment is never closed; add */");
            return fail_in_files(files, token.text, error);
        }
        const char *gap = is_continued ? at + strspn(at, " \t") : at;
        gap += is_continued && *gap == '\n';
        bool starts_line = at == text || has_line_end(gap, token.text);
        if (starts_line && (in_directive || token_is(token, "#"))) {
            buffer_append(tokens, &(Token){TOKEN_END, at, 0}, sizeof token);
            in_directive = token_is(token, "#");
        }
        is_continued = token_is(token, "\\");
        if (!is_continued) {
            buffer_append(tokens, &token, sizeof token);
        }
        if (token.kind == TOKEN_END) {
            return buffer_check(tokens, error);
        }
        at = token.text + token.length;
    }
}

Range range_of(const Buffer *tokens)
{
    const Token *first = (const void *)tokens->data;
    return (Range){first, first ? first + tokens->size / sizeof *first : NULL};
}

bool scan_file(const ShaderFiles *files, ShaderFile *file, Arena *arena, Error *error)
{
    Buffer tokens = {0};
    if (!file->tokens && scan_all(files, file, &tokens, error)) {
        file->tokens = arena_copy(arena, tokens.data, tokens.size, error);
        file->end = file->tokens ? file->tokens + tokens.size / sizeof(Token) : NULL;
    }
    buffer_free(&tokens);
    return file->tokens != NULL;
}
