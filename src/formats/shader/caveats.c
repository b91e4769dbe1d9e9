// Warns where the function that was read may differ from the one that the user's compiler sees.
#include <string.h>

#include "formats/shader/reader.h"

enum {
    MAX_ASSUMPTIONS_NOTED = 12
};

static bool overlaps(const Assumption *assumption, const char *first, const char *last)
{
    return (first < assumption->end && assumption->start < last) ||
           (assumption->included_start <= first && first < assumption->included_end);
}

// Whether the function uses a declaration or a macro that this #if chose. A macro's tokens point at
// its definition. One for a type changes only the precision.
static bool matters(const Reader *reader, const Assumption *assumption)
{
    bool found = false;
    for (int i = 0; i < reader->outline.count && !found; i++) {
        const Declaration *used = &reader->outline.declarations[i];
        found = used->is_used && overlaps(assumption, used->name->text, used->last->text);
        for (const Token *token = used->body; used->is_used && token < used->last; token++) {
            found |= overlaps(assumption, token->text, token->text) && !is_type_name(*token);
        }
    }
    return found;
}

static void note_assumptions(const Reader *reader, Notes *notes)
{
    const Token *noted[MAX_ASSUMPTIONS_NOTED];
    for (int i = 0, count = 0; i < reader->source.assumption_count && count < MAX_ASSUMPTIONS_NOTED;
         i++) {
        const Assumption *assumption = &reader->source.assumptions[i];
        bool is_new = true;
        for (int j = 0; j < count && assumption->cause.kind == TOKEN_NAME; j++) {
            is_new &= !tokens_match(*noted[j], assumption->cause);
        }
        if (!is_new || !matters(reader, assumption)) {
            continue;
        }
        noted[count++] = &assumption->cause;
        ShaderPlace place = files_place(&reader->source.files, assumption->cause.text);
        if (assumption->cause.kind == TOKEN_NAME) {
            notes_add(notes,
                      "%sline %d: %.*s is taken as undefined; if your build defines it, give its "
                      "value with %s",
                      place.file, place.line, SPELLING(assumption->cause),
                      reader->request->override_syntax);
        } else {
            notes_add(notes,
                      "%sline %d: the condition cannot be evaluated, and is taken as false; if it "
                      "is true, write #if 1",
                      place.file, place.line);
        }
    }
}

static void note_initial_values(const Reader *reader, Notes *notes)
{
    for (int i = 0; i < reader->outline.count; i++) {
        const Declaration *global = &reader->outline.declarations[i];
        bool may_change = global->kind == DECLARED_VALUE && global->is_used;
        for (const Token *token = global->first; may_change && token < global->name; token++) {
            may_change = !token_is(*token, "const");
        }
        if (may_change) {
            ShaderPlace place = place_of(reader, global);
            notes_add(notes,
                      "%sline %d: %.*s is not const, and is taken at its initial value; if it has "
                      "another, give that with %s",
                      place.file, place.line, SPELLING(*global->name),
                      reader->request->override_syntax);
        }
    }
}

// Apart from their types.
static bool are_written_alike(const Declaration *a, const Declaration *b)
{
    bool alike = a->last - a->name == b->last - b->name;
    for (ptrdiff_t i = 0; alike && i < a->last - a->name; i++) {
        alike = tokens_match(a->name[i], b->name[i]) ||
                (is_type_name(a->name[i]) && is_type_name(b->name[i]));
    }
    return alike;
}

static void note_rivals(const Reader *reader, Notes *notes)
{
    for (int i = 0; i < reader->outline.count; i++) {
        const Declaration *used = &reader->outline.declarations[i];
        const Declaration *rival =
            used->is_used && used->kind == DECLARED_VALUE
                ? outline_find(&reader->outline, DECLARED_VALUE, *used->name, used)
                : used->rival;
        if (rival && !are_written_alike(used, rival)) {
            ShaderPlace place = place_of(reader, used);
            ShaderPlace other = place_of(reader, rival);
            notes_add(notes,
                      "%sline %d: this %.*s is taken, and not the one at %sline %d, since neither "
                      "namespaces nor precisions are told apart; if that is wrong, rename one",
                      place.file, place.line, SPELLING(*used->name), other.file, other.line);
        }
    }
}

// As in 1u, uint, uint2, uvec2, u32, vec2u and min16uint.
static bool is_unsigned(Token token)
{
    return (token.kind == TOKEN_NUMBER || is_type_name(token)) &&
           (memchr(token.text, 'u', (size_t)token.length) || token.text[token.length - 1] == 'U') &&
           *token.text != 'd'; // But not double.
}

static void note_wrapping(const Reader *reader, Notes *notes)
{
    bool has_unsigned = false;
    for (int i = 0; reader->may_wrap.text && i < reader->outline.count; i++) {
        const Declaration *used = &reader->outline.declarations[i];
        for (const Token *token = used->first; used->is_used && token < used->last; token++) {
            has_unsigned |= is_unsigned(*token);
        }
    }
    if (has_unsigned) {
        ShaderPlace place = files_place(&reader->source.files, reader->may_wrap.text);
        notes_add(notes,
                  "%sline %d: integers are taken as signed and unbounded, so an unsigned one does "
                  "not wrap around here; if yours does, write that out in floats",
                  place.file, place.line);
    }
}

void note_caveats(const Reader *reader, Notes *notes)
{
    note_assumptions(reader, notes);
    note_initial_values(reader, notes);
    note_rivals(reader, notes);
    note_wrapping(reader, notes);
}
