#include "formats/emit/translate.h"

#include <string.h>

#include "core/expr/token.h"

enum {
    MAX_PIECES = 3, // The arguments of a respelt call, or the parts of a declaration.
    INDENT = 4,
    SHORTEST_WRAPPED_LINE = 32,
};

typedef struct {
    const char *start, *end;
} Span;

typedef void PiecePrinter(const Dialect *dialect, Span piece, Buffer *out);

static size_t span_length(Span span)
{
    return (size_t)(span.end - span.start);
}

static bool span_is(Span span, const char *text)
{
    return span_length(span) == strlen(text) && memcmp(span.start, text, span_length(span)) == 0;
}

static Span word_at(const char *start)
{
    const char *end = start;
    while (is_name_character(*end)) {
        end++;
    }
    return (Span){start, end};
}

static Span number_at(const char *start)
{
    const char *end = start + strspn(start, "0123456789.");
    if (*end == 'e') {
        end += 1 + strspn(end + 1, "+-");
        end += strspn(end, "0123456789");
    }
    return (Span){start, end};
}

// Up to the comma or the parenthesis that ends it.
static Span argument_at(const char *start)
{
    const char *end = start;
    for (int depth = 0; depth > 0 || (*end != ',' && *end != ')'); end++) {
        depth += (*end == '(') - (*end == ')');
    }
    return (Span){start, end};
}

static void print_pattern(const Dialect *dialect, const char *pattern, const Span *pieces,
                          PiecePrinter *const *printers, Buffer *out)
{
    for (const char *c = pattern; *c; c++) {
        if (*c == '$') {
            int piece = *++c - '0';
            printers[piece](dialect, pieces[piece], out);
        } else {
            buffer_append(out, c, 1);
        }
    }
}

static void print_verbatim(const Dialect *dialect, Span text, Buffer *out)
{
    (void)dialect;
    buffer_append(out, text.start, span_length(text));
}

static void print_type(const Dialect *dialect, Span type, Buffer *out)
{
    const char *const built_in[] = {"float", "vec2", "vec3", "vec4", "sampler2D", "sampler3D"};
    for (size_t i = 0; i < COUNT_OF(built_in); i++) {
        if (span_is(type, built_in[i])) {
            buffer_print(out, dialect->type_prefix);
        }
    }
    const char *spelling = dialect_spelling(dialect, type.start, span_length(type));
    if (spelling) {
        buffer_print(out, spelling);
    } else {
        print_verbatim(dialect, type, out);
    }
}

static PiecePrinter print_expression;

// Returns the end of what it has printed: the word, or the whole call.
static const char *print_word(const Dialect *dialect, Span word, Buffer *out)
{
    const char *spelling = dialect_spelling(dialect, word.start, span_length(word));
    if (!spelling) {
        print_verbatim(dialect, word, out);
        return word.end;
    }
    Span arguments[MAX_PIECES] = {{0}};
    const char *next = word.end;
    if (strchr(spelling, '$')) {
        for (int i = 0; i < MAX_PIECES && *next != ')'; i++) {
            arguments[i] = argument_at(next + strlen(i == 0 ? "(" : ", "));
            next = arguments[i].end;
        }
        next++;
    }
    PiecePrinter *const printers[] = {print_expression, print_expression, print_expression};
    print_pattern(dialect, spelling, arguments, printers, out);
    return next;
}

static void print_expression(const Dialect *dialect, Span text, Buffer *out)
{
    for (const char *c = text.start; c != text.end;) {
        if (is_digit(*c)) {
            Span number = number_at(c);
            bool is_integer = strspn(c, "0123456789") == span_length(number);
            print_verbatim(dialect, number, out);
            buffer_print(out, is_integer ? "" : dialect->number_suffix);
            c = number.end;
        } else if (is_name_character(*c)) {
            c = print_word(dialect, word_at(c), out);
        } else {
            buffer_append(out, c++, 1);
        }
    }
}

static void print_arguments(const Dialect *dialect, Span list, Buffer *out)
{
    const Declarations *forms = &dialect->declarations;
    PiecePrinter *const printers[] = {print_type, print_verbatim, print_verbatim};
    for (const char *c = list.start; c != list.end;) {
        if (*c == ',') {
            buffer_print(out, ", ");
            c += strlen(", ");
        }
        Span type = word_at(c);
        Span name = argument_at(type.end + 1);
        bool is_texture = span_is(type, "sampler2D") || span_is(type, "sampler3D");
        Span dimension = {type.end - strlen("2D"), type.end - strlen("D")};
        print_pattern(dialect, is_texture ? forms->texture_argument : forms->argument,
                      (Span[MAX_PIECES]){type, name, dimension}, printers, out);
        c = name.end;
    }
}

typedef struct {
    const Dialect *dialect;
    bool in_struct;
} Translator;

// `line` has neither its indentation nor its newline.
static void print_statement(const Translator *translator, Span line, Buffer *out)
{
    const Dialect *dialect = translator->dialect;
    const Declarations *forms = &dialect->declarations;
    bool is_constant = span_is(word_at(line.start), "const");
    Span type = word_at(line.start + (is_constant ? strlen("const ") : 0));
    Span name = word_at(type.end + (*type.end == ' '));
    bool declares = span_length(name) > 0 && !span_is(type, "return");

    PiecePrinter *printers[] = {print_type, print_verbatim, print_expression};
    Span pieces[] = {type, name, {name.end, line.end - 1}};
    const char *form = NULL;
    if (declares && *name.end == '(') {
        form = forms->function;
        pieces[2].start += strlen("(");
        printers[2] = print_arguments;
    } else if (declares && *name.end == ';') {
        form = translator->in_struct ? forms->member : forms->variable;
    } else if (declares && strncmp(name.end, " = ", strlen(" = ")) == 0) {
        form = is_constant ? forms->constant : forms->value;
        pieces[2].start += strlen(" = ");
    }
    if (form) {
        print_pattern(dialect, form, pieces, printers, out);
    } else {
        print_expression(dialect, line, out);
    }
}

// The space at which to break a long line, or NULL. Among those that fit, it is the last one of the
// lowest precedence.
static const char *find_break(const char *text, size_t room)
{
    const char *best = NULL;
    int best_binding = 0;
    int depth = 0;
    for (size_t i = 1; text[i] && (i <= room || !best); i++) {
        depth += (text[i - 1] == '(') - (text[i - 1] == ')');
        bool in_list = text[i - 1] == ',';
        bool at_operator = text[i + 1] && strchr("+-*/", text[i + 1]) && text[i + 2] == ' ';
        if (text[i] != ' ' || i < SHORTEST_WRAPPED_LINE || !(in_list || at_operator)) {
            continue;
        }
        int binding = 3 * depth + (in_list ? 0 : strchr("+-", text[i + 1]) ? 1 : 2);
        if (!best || binding <= best_binding) {
            best = text + i;
            best_binding = binding;
        }
    }
    return best;
}

static void print_wrapped(const char *text, int indent, Buffer *out)
{
    for (int margin = indent;; margin = indent + INDENT) {
        size_t room = (size_t)(LINE_WIDTH - margin);
        const char *end = strlen(text) > room ? find_break(text, room) : NULL;
        if (!end) {
            buffer_printf(out, "%*s%s\n", margin, "", text);
            return;
        }
        buffer_printf(out, "%*s%.*s\n", margin, "", (int)(end - text), text);
        text = end + 1;
    }
}

void translate(const Dialect *dialect, const char *glsl, Buffer *out)
{
    Translator translator = {.dialect = dialect};
    while (*glsl) {
        int indent = (int)strspn(glsl, " ");
        Span line = {glsl + indent, glsl + strcspn(glsl, "\n")};
        if (span_length(line) == 0 || *line.start == '/') {
            print_verbatim(dialect, (Span){glsl, line.end + 1}, out);
        } else {
            translator.in_struct |= span_is(word_at(line.start), "struct");
            translator.in_struct &= *line.start != '}';
            Buffer statement = {0};
            print_statement(&translator, line, &statement);
            print_wrapped(buffer_text(&statement), indent, out);
            out->failed |= statement.failed;
            buffer_free(&statement);
        }
        glsl = line.end + 1;
    }
}
