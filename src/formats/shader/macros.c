#include "formats/shader/macros.h"

enum {
    MAX_EXPANDED_TOKENS = 4 << 20,
    MAX_MACRO_PARAMETERS = 32,
    MAX_MACROS = 1 << 14,
};

// The link that holds the macro, or that would.
static Macro **macro_link(Macros *macros, Token name)
{
    unsigned hash = 0;
    for (int i = 0; i < name.length; i++) {
        hash = hash * 31 + (unsigned char)name.text[i];
    }
    Macro **link = &macros->buckets[hash % MACRO_BUCKETS];
    while (*link && !tokens_match((*link)->name, name)) {
        link = &(*link)->next;
    }
    return link;
}

bool macros_mention(Macros *macros, Token name)
{
    return *macro_link(macros, name) != NULL;
}

bool macros_count_tokens(Macros *macros, int count, Token at)
{
    macros->token_count += count;
    return macros->token_count <= MAX_EXPANDED_TOKENS ||
           fail_too_many(macros->files, at, "the file's tokens are", MAX_EXPANDED_TOKENS,
                         macros->error);
}

Macro *macros_find(Macros *macros, Token name)
{
    Macro *macro = name.kind == TOKEN_NAME ? *macro_link(macros, name) : NULL;
    return macro && macro->is_defined ? macro : NULL;
}

// Returns the token after the call, or NULL if there is no call with the right arguments.
static const Token *split_arguments(Macros *macros, const Macro *macro, Range rest,
                                    Range *arguments)
{
    ptrdiff_t wanted = (macro->parameters.end - macro->parameters.first) / 2 + 1;
    if (rest.first == rest.end || !token_is(*rest.first, "(") || wanted > MAX_MACRO_PARAMETERS) {
        return NULL;
    }
    const Token *start = rest.first + 1;
    int count = 0;
    int depth = 0;
    for (const Token *token = start; token < rest.end && count < wanted; token++) {
        macros->token_count++;
        depth += token_is(*token, "(") - token_is(*token, ")");
        if (depth < 0 || (depth == 0 && token_is(*token, ","))) {
            arguments[count++] = (Range){start, token};
            start = token + 1;
        }
        if (depth < 0) {
            return count == wanted ? start : NULL;
        }
    }
    return NULL;
}

static bool expand(Macros *macros, Range range, int depth, Buffer *out);

static bool expand_macro(Macros *macros, Macro *macro, const Range *arguments, int depth,
                         Buffer *out)
{
    Buffer body = {0};
    bool ok = true;
    for (const Token *token = macro->body.first; ok && token < macro->body.end; token++) {
        ptrdiff_t count =
            macro->parameters.first ? macro->parameters.end - macro->parameters.first : 0;
        ptrdiff_t i = 0;
        while (i < count && !tokens_match(macro->parameters.first[i], *token)) {
            i += 2;
        }
        if (i < count) {
            ok = expand(macros, arguments[i / 2], depth + 1, &body);
        } else {
            buffer_append(&body, token, sizeof *token);
        }
    }
    macro->is_expanding = true;
    ok =
        ok && buffer_check(&body, macros->error) && expand(macros, range_of(&body), depth + 1, out);
    macro->is_expanding = false;
    buffer_free(&body);
    return ok;
}

static bool expand(Macros *macros, Range range, int depth, Buffer *out)
{
    for (const Token *token = range.first; token != range.end;) {
        macros->place = token->kind == TOKEN_NAME ? *token : macros->place;
        if (depth > MAX_NESTING) {
            return fail_too_many(macros->files, macros->place, "macros are nested", MAX_NESTING,
                                 macros->error);
        }
        if (!macros_count_tokens(macros, 1, macros->place)) {
            return false;
        }
        Macro *macro = macros_find(macros, *token);
        Range arguments[MAX_MACRO_PARAMETERS] = {{0}};
        const Token *next = macro && !macro->is_expanding ? token + 1 : NULL;
        if (next && macro->parameters.first) {
            next = split_arguments(macros, macro, (Range){next, range.end}, arguments);
        }
        if (!next) {
            buffer_append(out, token, sizeof *token);
        } else if (!expand_macro(macros, macro, arguments, depth, out)) {
            return false;
        }
        token = next ? next : token + 1;
    }
    return buffer_check(out, macros->error);
}

bool macros_expand(Macros *macros, Range range, Buffer *out)
{
    return expand(macros, range, 0, out);
}

bool macros_define(Macros *macros, Range line, Token cause)
{
    Token name = *line.first;
    Macro **link = macro_link(macros, name);
    if (!*link && ++macros->count > MAX_MACROS) {
        return fail_too_many(macros->files, name, "the file's macros are", MAX_MACROS,
                             macros->error);
    }
    *link = *link ? *link : arena_alloc(macros->arena, 1, sizeof(Macro), macros->error);
    Macro *macro = *link;
    if (!macro) {
        return false;
    }
    *macro = (Macro){name, .body = {line.first + 1, line.end}, true, .cause = cause,
                     .next = macro->next};
    if (name.text[name.length] == '(') {
        const Token *close = line.first + 2;
        while (close < line.end && !token_is(*close, ")")) {
            close++;
        }
        macro->parameters = (Range){line.first + 2, close};
        macro->body.first = close < line.end ? close + 1 : close;
    }
    return true;
}
