#include "formats/shader/reader.h"

#include <stdio.h>

static void stop(Reader *reader)
{
    if (reader->error->status == STATUS_BAD_INPUT && reader->at.text) {
        fail_in_files(&reader->source.files, reader->at.text, reader->error);
    }
    reader->has_failed = true;
}

Value reader_fail(Reader *reader, Token at, const char *format, ...)
{
    if (!reader->has_failed) {
        char message[sizeof reader->error->message];
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(message, sizeof message, format, arguments);
        va_end(arguments);
        for (char *c = message; *c; c++) {
            *c = (unsigned char)*c < ' ' ? '?' : *c;
        }
        error_set(reader->error, STATUS_BAD_INPUT, "%s", message);
        reader->at = at;
        stop(reader);
    }
    return value_of_node(KIND_FLOAT, reader->zero);
}

bool reader_check(Reader *reader, bool succeeded)
{
    if (!succeeded && !reader->has_failed) {
        stop(reader);
    }
    return !reader->has_failed;
}

Token reader_peek(const Reader *reader, int ahead)
{
    const Token *end = &reader->source.tokens[reader->source.count];
    return reader->has_failed || end - reader->next <= ahead ? *end : reader->next[ahead];
}

void reader_spend(Reader *reader, int steps)
{
    reader->steps += reader->has_failed ? 0 : steps;
    if (reader->steps > MAX_STEPS) {
        reader_fail(reader, reader->at,
                    "the function takes more than the limit of %d steps; shorten its loops",
                    MAX_STEPS);
    }
}

Token reader_take(Reader *reader)
{
    Token token = reader_peek(reader, 0);
    reader->next += token.kind != TOKEN_END;
    reader->at = token;
    reader_spend(reader, 1);
    return token;
}

bool reader_accept(Reader *reader, const char *text)
{
    bool found = token_is(reader_peek(reader, 0), text);
    if (found) {
        reader_take(reader);
    }
    return found;
}

Value reader_fail_expecting(Reader *reader, const char *expected)
{
    Token token = reader_peek(reader, 0);
    if (token.kind == TOKEN_END) {
        return reader_fail(reader, token, "expected %s, but the file ends; complete it", expected);
    }
    const char *remedy = token_is_one_of(token, "& | ^ ~")
                             ? "operations on bits and pointers are not supported"
                             : "correct it, or say it in plainer code";
    return reader_fail(reader, token, "expected %s, but found \"%.*s\"; %s", expected,
                       SPELLING(token), remedy);
}

void reader_expect(Reader *reader, const char *text)
{
    if (!reader_accept(reader, text)) {
        char quoted[16];
        snprintf(quoted, sizeof quoted, "\"%s\"", text);
        reader_fail_expecting(reader, quoted);
    }
}

void reader_skip_brackets(Reader *reader)
{
    if (!reader->has_failed) {
        const Token *close = closing_bracket(reader->next);
        reader_spend(reader, (int)(close - reader->next));
        reader->next = close;
        reader_take(reader);
    }
}

void reader_enter(Reader *reader)
{
    if (++reader->depth > MAX_READER_DEPTH) {
        reader_fail(reader, reader->at,
                    "brackets, blocks and calls are nested deeper than the limit of %d; simplify "
                    "them, and let no function call itself",
                    MAX_READER_DEPTH);
    }
}
