#include "formats/shader/outline.h"

enum {
    MAX_DECLARATIONS = 4096,
    LONGEST_RESULT = 32, // Tokens between a function's parameters and its body.
};

const Token *closing_bracket(const Token *open)
{
    const Token *token = open;
    for (int depth = 0; token->kind != TOKEN_END; token++) {
        depth += token_is_one_of(*token, "( [ {") - token_is_one_of(*token, ") ] }");
        if (depth <= 0) {
            break;
        }
    }
    return token;
}

// The body may follow HLSL's ": SEMANTIC" or WGSL's "-> type". NULL if there is none.
static const Token *find_body(const Token *close)
{
    if (close->kind == TOKEN_END) {
        return NULL;
    }
    const Token *token = close + 1;
    bool has_result = token_is_one_of(*token, ": ->");
    while (has_result && token - close < LONGEST_RESULT && token->kind != TOKEN_END &&
           !token_is_one_of(*token, "{ ;")) {
        token++;
    }
    return token_is(*token, "{") ? token : NULL;
}

// Back from the "=" of "type name[3] =" or "const name: type =". `start` begins the statement.
static Declaration find_value(const Token *start, const Token *equals)
{
    const Token *name = equals;
    while (name > start && equals - name < LONGEST_RESULT && !token_is(*name, ":")) {
        name--;
    }
    if (name > start && token_is(*name, ":")) {
        return (Declaration){DECLARED_VALUE, start, name - 1, .body = equals};
    }
    name = equals > start ? equals - 1 : start;
    if (token_is(*name, "]")) {
        while (name > start && equals - name < LONGEST_RESULT && !token_is(name[1], "[")) {
            name--;
        }
    }
    return (Declaration){DECLARED_VALUE, start, name, .body = equals};
}

static const Token *end_of_value(const Token *token)
{
    while (token->kind != TOKEN_END && !token_is_one_of(*token, ", ;")) {
        token = closing_bracket(token);
        token += token->kind != TOKEN_END;
    }
    return token;
}

// What `token` declares, if `name` is set; `last` is where to go on from in any case.
static Declaration declaration_at(const Token *start, const Token *token)
{
    if (token_is(*token, "=")) {
        Declaration value = find_value(start, token);
        value.last = end_of_value(token);
        return value;
    }
    if (token - start >= 2 && token_is(token[-2], "namespace")) { // Its contents count too.
        return (Declaration){.last = token};
    }
    const Token *close = closing_bracket(token);
    if (token - start < 2 || token[-1].kind != TOKEN_NAME) {
        return (Declaration){.last = close};
    }
    if (token_is(*token, "{") && token_is(token[-2], "struct")) {
        return (Declaration){DECLARED_STRUCT, token - 2, token - 1, token, .last = close};
    }
    const Token *body = token_is(*token, "(") ? find_body(close) : NULL;
    return body ? (Declaration){DECLARED_FUNCTION, token - 2, token - 1, body,
                                .last = closing_bracket(body)}
                : (Declaration){.last = close};
}

bool outline_read(const Source *source, Arena *arena, Outline *outline, Error *error)
{
    *outline = (Outline){arena_alloc(arena, MAX_DECLARATIONS, sizeof(Declaration), error), 0};
    const Token *start = source->tokens;
    for (const Token *token = start; outline->declarations && token->kind != TOKEN_END;) {
        Declaration found = declaration_at(start, token);
        if (found.name && outline->count == MAX_DECLARATIONS) {
            error_set(
                error, STATUS_BAD_INPUT,
                "the file's definitions are more than the limit of %d; copy the function to a "
                "file of its own",
                MAX_DECLARATIONS);
            return fail_in_files(&source->files, token->text, error);
        }
        if (found.name) {
            outline->declarations[outline->count++] = found;
        }
        token = found.last + (found.last->kind != TOKEN_END);
        start = token_is_one_of(*found.last, "; { } )") ? token : start;
    }
    return outline->declarations != NULL;
}

Declaration *outline_find(const Outline *outline, Declared kind, Token name,
                          const Declaration *after)
{
    for (ptrdiff_t i = after ? after - outline->declarations + 1 : 0; i < outline->count; i++) {
        Declaration *declaration = &outline->declarations[i];
        if (declaration->kind == kind && tokens_match(*declaration->name, name)) {
            return declaration;
        }
    }
    return NULL;
}
