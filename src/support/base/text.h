// Text files as editors and spreadsheets save them.
#pragma once

#include "support/base/arena.h"
#include "support/base/buffer.h"

// Gives NUL-terminated UTF-8 with no byte-order mark, and with LF for CRLF and CR. Reads UTF-8, and
// UTF-16 and UTF-32 in either byte order. A legacy code page is refused, as its letters are
// ambiguous.
char *text_decode(Bytes bytes, Arena *arena, Error *error);

// The same, for a file in which only ASCII matters, such as a spreadsheet's CSV: a code page's
// other bytes become '?'.
char *text_decode_any_code_page(Bytes bytes, Arena *arena, Error *error);

typedef struct {
    int line, column; // From 1; the column counts characters.
} TextPlace;

TextPlace text_place_after(TextPlace start, const char *text, size_t length);

// The whole text as one finite decimal number, such as -1.5e3.
bool text_to_number(const char *text, double *number);

// Reads the well-formed UTF-8 character that starts `text`. Returns its length, or 0.
size_t utf8_read(Bytes text, uint32_t *code);

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_name_character(char c)
{
    return is_digit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}
