#include "formats/shader/preprocess.h"

#include <stdlib.h>

#include "formats/shader/macros.h"

enum {
    MAX_INCLUDES = 1 << 12,
    MAX_CONDITIONS = 1 << 14,
};

typedef struct {
    bool is_active;
    bool is_settled; // No later branch can be taken.
    Assumption assumption;
} Condition;

typedef struct {
    ShaderFiles *files;
    const ShaderChoice *choice;
    bool *is_override_used;
    Arena *arena;
    Error *error;
    Macros macros;
    int condition_count, include_count;
    Condition conditions[MAX_NESTING + 1]; // The first is the file itself.
    int depth;
    Buffer out, assumptions;
} Preprocessor;

// A file that is being read.
typedef struct {
    ShaderFile *file;
    int nesting;     // The number of #includes that lead to it.
    int outer_depth; // The #ifs that were open before it, which it cannot close.
} OpenFile;

static void assume(Preprocessor *state, Token cause)
{
    Assumption *assumption = &state->conditions[state->depth].assumption;
    assumption->cause = assumption->cause.text ? assumption->cause : cause;
}

// Of the assumptions that hold here, if any.
static Token innermost_cause(const Preprocessor *state)
{
    Token cause = {0};
    for (int i = state->depth; i > 0 && !cause.text; i--) {
        cause = state->conditions[i].assumption.cause;
    }
    return cause;
}

// NULL unless the user has given it.
static const char *given_value(Preprocessor *state, Token name)
{
    for (int i = 0; i < state->choice->override_count; i++) {
        if (token_is(name, state->choice->overrides[i].name)) {
            state->is_override_used[i] = true;
            return state->choice->overrides[i].text;
        }
    }
    return NULL;
}

// For a name that the file does not define. Without a given value, that is an assumption.
static const char *outside_value(Preprocessor *state, Token name)
{
    const char *value = given_value(state, name);
    if (!value) {
        assume(state, name);
    }
    return value;
}

static bool is_defined(Preprocessor *state, Token name)
{
    return macros_mention(&state->macros, name) ? macros_find(&state->macros, name) != NULL
                                                : outside_value(state, name) != NULL;
}

static void replace_defined(Preprocessor *state, Range line, Buffer *out)
{
    for (const Token *token = line.first; token < line.end; token++) {
        Token replaced = *token;
        int length = token_is(token[1], "(") ? 3 : 1; // Of X or (X).
        if (token_is(*token, "defined") && line.end - token > length) {
            replaced = token_scan(is_defined(state, token[1 + length / 2]) ? "1" : "0");
            token += length;
        }
        buffer_append(out, &replaced, sizeof replaced);
    }
}

// The condition of an #if is evaluated as a formula. As in C, an unknown name is 0.
static bool evaluate(Preprocessor *state, Range line, bool *is_true)
{
    Buffer replaced = {0};
    Buffer expanded = {0};
    Buffer text = {0};
    replace_defined(state, line, &replaced);
    bool ok = buffer_check(&replaced, state->error) &&
              macros_expand(&state->macros, range_of(&replaced), &expanded);
    Range range = range_of(&expanded);
    for (const Token *token = range.first; ok && token != range.end; token++) {
        if (token->kind == TOKEN_NUMBER) {
            buffer_printf(&text, "%.17g ", strtod(token->text, NULL));
        } else if (token_is_one_of(*token, "true false")) {
            buffer_printf(&text, "%d ", token_is(*token, "true"));
        } else if (token->kind == TOKEN_NAME) {
            const char *value = outside_value(state, *token);
            buffer_printf(&text, "(%s) ", value ? value : "0");
        } else {
            // A formula's ^ and / are not C's, so they are made to fail.
            bool differs = token_is_one_of(*token, "^ /");
            buffer_printf(&text, "%.*s ", token->length, differs ? "$" : token->text);
        }
    }
    double value = 0;
    ok = ok && buffer_check(&text, state->error);
    if (ok && !constant_parse(buffer_text(&text), &value, state->error)) {
        ok = state->error->status == STATUS_BAD_INPUT;
        value = 0;
        assume(state, (Token){TOKEN_SYMBOL, line.first->text, 0});
    }
    *is_true = value != 0;
    buffer_free(&replaced);
    buffer_free(&expanded);
    buffer_free(&text);
    return ok;
}

// "#ifndef X" or "#if !defined(X)", with #define X on the next line, is an include guard or a
// default, and assumes nothing. Returns X for such a line, which starts at the if, or else NULL.
static const Token *find_guard(Range line)
{
    const Token *name = line.first + 1;
    ptrdiff_t length = line.end - line.first;
    if ((length == 4 || length == 6) && token_is(*line.first, "if") && token_is(name[0], "!") &&
        token_is(name[1], "defined")) {
        name += length / 2;
    } else if (length != 2 || !token_is(*line.first, "ifndef")) {
        return NULL;
    }
    const Token *next = line.end;
    bool is_guard = *next->text && token_is(next[1], "#") && token_is(next[2], "define") &&
                    tokens_match(next[3], *name);
    return is_guard ? name : NULL;
}

// Opens the branch after an #if, an #elif or an #else. `line` starts at that word.
static bool open_branch(Preprocessor *state, Range line)
{
    Condition *condition = &state->conditions[state->depth];
    line.first +=
        token_is(*line.first, "else") && token_is_one_of(line.first[1], "if ifdef ifndef");
    const Token *guard = find_guard(line);
    Token word = *line.first++;
    condition->is_active = false;
    if (condition->is_settled) {
        return true;
    }
    // A condition on a macro that was defined under an assumption rests on that too.
    for (const Token *token = line.first; !guard && token < line.end; token++) {
        const Macro *macro = macros_find(&state->macros, *token);
        assume(state, macro ? macro->cause : (Token){0});
    }
    bool ok = true;
    if (guard) {
        condition->is_active = !macros_find(&state->macros, *guard) && !given_value(state, *guard);
    } else if (token_is_one_of(word, "if elif")) {
        ok = evaluate(state, line, &condition->is_active);
    } else {
        condition->is_active =
            token_is(word, "else") || is_defined(state, *line.first) == token_is(word, "ifdef");
    }
    condition->is_settled = condition->is_active;
    return ok;
}

static bool run_file(Preprocessor *state, OpenFile open);

// `line` starts after the word include. A file that is already open is passed over, as its guard
// would have it.
static bool include(Preprocessor *state, const OpenFile *from, Range line)
{
    const Token *last = line.end - 1;
    Token name = *line.first;
    name.length = (int)(last->text + last->length - name.text);
    if (++state->include_count > MAX_INCLUDES) {
        return fail_too_many(state->files, name, "the #includes are", MAX_INCLUDES, state->error);
    }
    if (from->nesting == MAX_NESTING) {
        return fail_too_many(state->files, name, "#include is nested", MAX_NESTING, state->error);
    }
    ShaderFile *file;
    if (!files_include(state->files, from->file, name, state->arena, &file, state->error)) {
        return fail_in_files(state->files, name.text, state->error);
    }
    if (!file || file->is_open || file->has_pragma_once) {
        return true;
    }
    int read_again = file->tokens ? (int)(file->end - file->tokens) : 0;
    return macros_count_tokens(&state->macros, read_again, name) &&
           run_file(state, (OpenFile){file, from->nesting + 1, state->depth});
}

// `line` starts at an #if, #elif, #else or #endif.
static bool run_conditional(Preprocessor *state, const OpenFile *open, Range line)
{
    Token word = *line.first;
    Condition *condition = &state->conditions[state->depth];
    const char *end_of_files = state->files->block + state->files->size;
    if (!token_is_one_of(word, "else endif") && ++state->condition_count > MAX_CONDITIONS) {
        return fail_too_many(state->files, word, "the file's #ifs are", MAX_CONDITIONS,
                             state->error);
    }
    if (token_is_one_of(word, "if ifdef ifndef")) {
        if (state->depth == MAX_NESTING) {
            return fail_too_many(state->files, word, "#if is nested", MAX_NESTING, state->error);
        }
        state->conditions[++state->depth] =
            (Condition){.is_settled = !condition->is_active,
                        .assumption = {.start = word.text, .included_start = end_of_files}};
    } else if (state->depth == open->outer_depth) {
        return true;
    } else if (token_is(word, "endif")) {
        condition->assumption.end = word.text;
        condition->assumption.included_end = end_of_files;
        if (condition->assumption.cause.text) {
            buffer_append(&state->assumptions, &condition->assumption, sizeof(Assumption));
        }
        state->depth--;
        return true;
    }
    return open_branch(state, line);
}

// `line` starts after the #.
static bool run_directive(Preprocessor *state, const OpenFile *open, Range line)
{
    Token word = *line.first;
    if (token_is_one_of(word, "if ifdef ifndef elif else endif")) {
        return run_conditional(state, open, line);
    }
    Range rest = {line.first + 1, line.end};
    if (!state->conditions[state->depth].is_active || line.end - line.first < 2) {
        return true;
    }
    Macro *undefined = token_is(word, "undef") ? macros_find(&state->macros, *rest.first) : NULL;
    if (undefined) {
        undefined->is_defined = false;
    }
    open->file->has_pragma_once |= token_is(word, "pragma") && token_is(*rest.first, "once");
    if (token_is(word, "include")) {
        return include(state, open, rest);
    }
    return !token_is(word, "define") || rest.first->kind != TOKEN_NAME ||
           macros_define(&state->macros, rest, innermost_cause(state));
}

static bool run_file(Preprocessor *state, OpenFile open)
{
    ShaderFile *file = open.file;
    if (!scan_file(state->files, file, state->arena, state->error)) {
        return false;
    }
    file->is_open = true;
    for (const Token *first = file->tokens; first != file->end;) {
        Range part = {first, first};
        while (part.end->kind != TOKEN_END) {
            part.end++;
        }
        first = part.end + 1;
        if (token_is(*part.first, "#")
                ? !run_directive(state, &open, (Range){part.first + 1, part.end})
                : state->conditions[state->depth].is_active &&
                      !macros_expand(&state->macros, part, &state->out)) {
            return false;
        }
    }
    file->is_open = false;
    if (state->depth > open.outer_depth) {
        error_set(state->error, STATUS_BAD_INPUT, "this #if is never closed; add #endif");
        return fail_in_files(state->files, state->conditions[state->depth].assumption.start,
                             state->error);
    }
    return true;
}

bool preprocess(const ShaderRequest *request, Arena *arena, Source *source, Error *error)
{
    ShaderFiles *files = &source->files;
    if (!files_begin(files, request, arena, error)) {
        return false;
    }
    Preprocessor state = {files,
                          request->choice,
                          source->is_override_used,
                          arena,
                          error,
                          .macros = {files, arena, error, .place.text = files->block},
                          .conditions[0].is_active = true};
    bool ok = run_file(&state, (OpenFile){.file = files->items});
    if (ok) {
        buffer_append(&state.out, files->items->end - 1, sizeof(Token));
    }
    if (ok && buffer_check(&state.out, error) && buffer_check(&state.assumptions, error)) {
        source->count = (int)(state.out.size / sizeof(Token)) - 1;
        source->tokens = arena_copy(arena, state.out.data, state.out.size, error);
        source->assumption_count = (int)(state.assumptions.size / sizeof(Assumption));
        source->assumptions =
            arena_copy(arena, buffer_text(&state.assumptions), state.assumptions.size, error);
    }
    buffer_free(&state.out);
    buffer_free(&state.assumptions);
    return source->tokens && source->assumptions;
}
