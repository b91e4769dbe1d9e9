#include "tool/config/json_tidy.h"

#include <stdlib.h>
#include <string.h>

#include "support/base/catalog.h"

#define DIGITS "0123456789"
#define WORD_LETTERS DIGITS "+-._abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

typedef struct {
    const char *at;
    TextPlace place;
    TidyJson *tidy;
    Error *error;
} Scanner;

static void advance(Scanner *scanner, size_t length)
{
    scanner->place = text_place_after(scanner->place, scanner->at, length);
    scanner->at += length;
}

static void copy(Scanner *scanner, size_t length)
{
    buffer_append(&scanner->tidy->text, scanner->at, length);
    advance(scanner, length);
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static bool fail_here(const Scanner *scanner, const char *message)
{
    return FAIL_INPUT(scanner->error, "line %d, column %d: %s", scanner->place.line,
                      scanner->place.column, message);
}

// Gives a more specific message at the end of the text, and at a wrong kind of quote.
static bool fail_expecting(const Scanner *scanner, const char *message)
{
    if (!*scanner->at) {
        return fail_here(scanner,
                         "the text ends early; close each bracket, or restore what was cut off");
    }
    if (*scanner->at == '\'' || starts_with(scanner->at, "\u201c") ||
        starts_with(scanner->at, "\u201d") || starts_with(scanner->at, "\u2018") ||
        starts_with(scanner->at, "\u201e")) {
        return fail_here(scanner,
                         "single or curly quotes are not JSON; use straight double quotes");
    }
    return fail_here(scanner, message);
}

static bool skip_blanks(Scanner *scanner)
{
    for (;;) {
        const char *at = scanner->at;
        if (*at == ' ' || *at == '\t' || *at == '\n') {
            advance(scanner, 1);
        } else if (starts_with(at, "\u00a0")) { // As pasted from a web page.
            advance(scanner, strlen("\u00a0"));
        } else if (starts_with(at, "//") || *at == '#') {
            advance(scanner, strcspn(at, "\n"));
        } else if (starts_with(at, "/*")) {
            const char *end = strstr(at + 2, "*/");
            if (!end) {
                return fail_here(scanner, "this comment never ends; close it with */");
            }
            advance(scanner, (size_t)(end + 2 - at));
        } else {
            return true;
        }
    }
}

// The UTF-16 unit of a \uXXXX escape, or -1.
static long escaped_unit(const char *at)
{
    char digits[5] = {0};
    if (!starts_with(at, "\\u") || strspn(strncpy(digits, at + 2, 4), DIGITS "abcdefABCDEF") < 4) {
        return -1;
    }
    return strtol(digits, NULL, 16);
}

// The escape's length in bytes, or 0 if it is invalid, NUL or a lone surrogate.
static size_t escape_length(const char *at)
{
    long unit = escaped_unit(at);
    if (unit < 0) {
        return at[1] && strchr("\"\\/bfnrt", at[1]) ? 2 : 0;
    }
    if (unit >> 10 == 0xd800 >> 10) {
        return escaped_unit(at + 6) / 0x400 == 0xdc00 >> 10 ? 12 : 0;
    }
    return unit == 0 || unit >> 10 == 0xdc00 >> 10 ? 0 : 6;
}

static bool scan_string(Scanner *scanner)
{
    // A string with an invalid escape is taken for a Windows path, whose backslashes are literal.
    bool is_windows_path = false;
    const char *end = scanner->at + 1;
    while (*end != '"') {
        if (!*end || *end == '\n') {
            return fail_here(scanner, "this string does not end on its line; close it with \", and "
                                      "end no path in a backslash");
        }
        size_t length = *end == '\\' ? escape_length(end) : 1;
        if (length == 0 && escaped_unit(end) >= 0) {
            return fail_here(
                scanner, "this string has a \\u escape for NUL or for half a character; remove it");
        }
        is_windows_path |= length == 0;
        end += length > 0 ? length : 1;
    }
    while (scanner->at <= end) {
        bool is_pair = starts_with(scanner->at, "\\\\") || starts_with(scanner->at, "\\\"");
        if (is_windows_path && *scanner->at == '\\' && !is_pair) {
            buffer_print(&scanner->tidy->text, "\\");
        }
        copy(scanner, is_pair ? 2 : 1);
    }
    return true;
}

static bool scan_word(Scanner *scanner, JsonValue *value)
{
    static const char *const literals[] = {"true", "false", "null"};
    char word[64] = {0};
    size_t length = strspn(scanner->at, WORD_LETTERS);
    if (length == 0 || length >= sizeof word) {
        return fail_expecting(
            scanner,
            "a value should stand here; write a number, a \"string\", true, false, [ or {");
    }
    memcpy(word, scanner->at, length);

    for (size_t i = 0; i < COUNT_OF(literals); i++) {
        if (names_match(word, literals[i])) {
            buffer_print(&scanner->tidy->text, literals[i]);
            advance(scanner, length);
            return true;
        }
    }
    if (word[0] == '0' && is_digit(word[1])) {
        return fail_here(scanner, "a number cannot start with 0; write 1024, not 1,024 or 01024");
    }
    value->is_number = text_to_number(word, &value->number);
    if (!value->is_number) {
        return fail_here(
            scanner,
            "this is neither a finite number nor true or false; put text in double quotes");
    }
    buffer_print(&scanner->tidy->text, "null");
    advance(scanner, length);
    return true;
}

static bool scan_key(Scanner *scanner)
{
    if (*scanner->at != '"') {
        bool follows_comma = is_digit(*scanner->at) && scanner->at[-1] == ',';
        return fail_expecting(
            scanner,
            follows_comma
                ? "a comma cannot stand inside a number; write 0.5 and 1024, not 0,5 and 1,024"
                : "a key should stand here; put it in double quotes");
    }
    if (!scan_string(scanner) || !skip_blanks(scanner)) {
        return false;
    }
    if (*scanner->at != ':') {
        return fail_expecting(scanner, "the key has no colon; put one after it");
    }
    copy(scanner, 1);
    return skip_blanks(scanner);
}

static bool scan_value(Scanner *scanner, TextPlace place, int depth);

static bool scan_members(Scanner *scanner, int depth)
{
    if (depth >= MAX_JSON_DEPTH) {
        return fail_here(scanner,
                         "brackets are nested more than 32 deep; no config needs that many");
    }
    bool is_object = *scanner->at == '{';
    char closer = is_object ? '}' : ']';
    copy(scanner, 1);

    for (bool first = true; skip_blanks(scanner); first = false) {
        if (*scanner->at == closer) {
            copy(scanner, 1);
            return true;
        }
        buffer_print(&scanner->tidy->text, first ? "" : ",");
        TextPlace place = scanner->place;
        if ((is_object && !scan_key(scanner)) || !scan_value(scanner, place, depth + 1) ||
            !skip_blanks(scanner)) {
            return false;
        }
        if (*scanner->at == ',') {
            advance(scanner, 1);
        } else if (*scanner->at != closer) {
            return fail_expecting(scanner, is_object
                                               ? "a comma or a } is missing before this; add it"
                                               : "a comma or a ] is missing before this; add it");
        }
    }
    return false;
}

static bool scan_value(Scanner *scanner, TextPlace place, int depth)
{
    JsonValue value = {.place = place};
    bool has_members = *scanner->at == '{' || *scanner->at == '[';
    if (!has_members &&
        !(*scanner->at == '"' ? scan_string(scanner) : scan_word(scanner, &value))) {
        return false;
    }
    buffer_append(&scanner->tidy->values, &value, sizeof value);
    return !has_members || scan_members(scanner, depth);
}

bool json_tidy(const char *text, TidyJson *tidy, Error *error)
{
    Scanner scanner = {text, {1, 1}, tidy, error};
    if (!skip_blanks(&scanner)) {
        return false;
    }
    if (!*scanner.at) {
        return fail_here(&scanner, "the text is empty; write a JSON object");
    }
    if (!scan_value(&scanner, scanner.place, 0) || !skip_blanks(&scanner)) {
        return false;
    }
    if (*scanner.at) {
        return fail_here(&scanner, "text follows the closing bracket; remove it");
    }
    return buffer_check(&tidy->text, error) && buffer_check(&tidy->values, error);
}
