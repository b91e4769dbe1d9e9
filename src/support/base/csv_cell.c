#include "support/base/csv_cell.h"

#include <stdlib.h>
#include <string.h>

#include "support/base/text.h"

enum {
    LONGEST_NUMBER = 127
};

#define NO_BREAK_SPACE "\xc2\xa0"

static const char *const SPACES[] = {" ", "\t", NO_BREAK_SPACE};
static const char *const MINUS_SIGNS[] = {"-", "\xe2\x88\x92"};
static const char *const GROUP_MARKS[] = {
    ".", ",", " ", "'", NO_BREAK_SPACE, "\xe2\x80\xaf", "\xe2\x80\x99"}; // Narrow space, curly '.

// The length of the one of `words` that the text starts with, or 0.
static int match(const char *text, const char *const *words, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (*text == *words[i] && strncmp(text, words[i], strlen(words[i])) == 0) {
            return (int)strlen(words[i]);
        }
    }
    return 0;
}

static Cell trimmed(const char *start, const char *end)
{
    Cell cell = {start, 0};
    for (const char *at = start; at < end;) {
        int space = match(at, SPACES, COUNT_OF(SPACES));
        at += space > 0 ? space : 1;
        if (space == 0) {
            cell.length = (int)(at - cell.text);
        } else if (cell.length == 0) {
            cell.text = at;
        }
    }
    return cell;
}

// From an opening quote to the closing one, or to the NUL.
static const char *skip_quoted(const char *at, int *line)
{
    for (at++; *at && !(at[0] == '"' && at[1] != '"'); at += *at == '"' ? 2 : 1) {
        *line += *at == '\n';
    }
    return at;
}

static bool read_cell(RowCursor *cursor, Cell *cell, Error *error)
{
    const char *start = cursor->at + strspn(cursor->at, " ");
    int line = cursor->line;
    const char *closing = *start == '"' ? skip_quoted(start, &cursor->line) : NULL;
    if (closing && !*closing) {
        return FAIL_INPUT(error, "line %d: a quote is never closed; close or remove it", line);
    }
    const char *rest = closing ? closing + 1 : start;
    cursor->at = rest + strcspn(rest, (const char[]){cursor->delimiter, '\n', '\0'});
    bool is_quoted = closing && trimmed(rest, cursor->at).length == 0;
    *cell = is_quoted ? trimmed(start + 1, closing) : trimmed(start, cursor->at);
    return true;
}

bool row_read(RowCursor *cursor, Row *row, Error *error)
{
    row->line = cursor->line;
    row->count = 0;
    for (size_t column = 0;; column++, cursor->at++) {
        Cell cell;
        if (!read_cell(cursor, &cell, error)) {
            return false;
        }
        if (column < MAX_CSV_COLUMNS) {
            row->cells[column] = cell;
            row->count = cell.length > 0 ? (int)column + 1 : row->count;
        } else if (cell.length > 0) {
            return FAIL_INPUT(error, "line %d: more than the limit of %d columns; remove some",
                              row->line, MAX_CSV_COLUMNS);
        }
        if (*cursor->at != cursor->delimiter) {
            break;
        }
    }
    cursor->at += *cursor->at == '\n';
    cursor->line++;
    return true;
}

// A number on its way from a cell's spelling to C's.
typedef struct {
    const char *from;
    char *to;
} Respelling;

static int copy_digits(Respelling *number)
{
    int count = 0;
    for (; is_digit(*number->from); count++) {
        *number->to++ = *number->from++;
    }
    return count;
}

static void copy_sign(Respelling *number)
{
    int minus = match(number->from, MINUS_SIGNS, COUNT_OF(MINUS_SIGNS));
    number->from += minus > 0 ? minus : *number->from == '+';
    *number->to++ = minus > 0 ? '-' : '+';
}

// The digits before the decimal mark: how many lead, or -1 where they are grouped wrongly.
static int copy_whole_part(Respelling *number, char decimal_mark)
{
    bool starts_with_zero = *number->from == '0';
    int leading = copy_digits(number);
    while (*number->from != decimal_mark && leading >= 1 && leading <= 3 && !starts_with_zero) {
        int mark = match(number->from, GROUP_MARKS, COUNT_OF(GROUP_MARKS));
        if (mark == 0 || !is_digit(number->from[mark])) {
            break;
        }
        number->from += mark;
        if (copy_digits(number) != 3) {
            return -1;
        }
    }
    return leading;
}

bool cell_number(Cell cell, char decimal_mark, double *value)
{
    if (cell.length > LONGEST_NUMBER) {
        return false;
    }
    char spelt[LONGEST_NUMBER + 1] = "";
    char plain[LONGEST_NUMBER + 8] = "";
    memcpy(spelt, cell.text, (size_t)cell.length);
    Respelling number = {spelt, plain};

    copy_sign(&number);
    int digits = copy_whole_part(&number, decimal_mark);
    if (digits >= 0 && *number.from == decimal_mark) {
        number.from++;
        *number.to++ = '.';
        digits += copy_digits(&number);
    }
    if (*number.from == 'e' || *number.from == 'E') {
        *number.to++ = *number.from++;
        copy_sign(&number);
        digits = copy_digits(&number) > 0 ? digits : 0;
    }
    number.from += match(number.from, SPACES, COUNT_OF(SPACES));
    bool is_percentage = *number.from == '%';
    if (digits <= 0 || number.from[is_percentage] != '\0') {
        return false;
    }
    *value = strtod(plain, NULL) / (is_percentage ? 100 : 1);
    return true;
}

bool cell_texel(Cell cell, double *value)
{
    return cell_number(cell, memchr(cell.text, ',', (size_t)cell.length) ? ',' : '.', value);
}
