// A bare grid of numbers, as a script or a spreadsheet saves one: lines of equal length, with
// commas, semicolons, tabs or spaces between the cells.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "formats/image/headerless.h"
#include "support/base/csv_cell.h"
#include "support/base/text.h"

// The last two lines of numbers tell: a heading could hold any character, and the last may be cut.
static char find_delimiter(const char *text)
{
    const char *end = text + strlen(text);
    while (end > text && !is_digit(end[-1])) {
        end--;
    }
    const char *start = end;
    for (int newlines = 0; start > text && newlines < 2; newlines += *start == '\n') {
        start--;
    }
    for (const char *delimiter = ";\t,"; *delimiter; delimiter++) {
        if (memchr(start, *delimiter, (size_t)(end - start))) {
            return *delimiter;
        }
    }
    return ' ';
}

// What a failed division leaves: printf's -nan and inf, or a spreadsheet's #DIV/0! and #N/A. A row
// that starts with one must not pass for a heading or a comment, and be lost.
static bool read_not_finite(Cell cell, double *number)
{
    size_t length = (size_t)cell.length;
    if (length >= 3 && cell.text[0] == '#' && cell.text[1] >= 'A' && cell.text[1] <= 'Z') {
        *number = (double)NAN;
        return strspn(cell.text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?") >= length - 1;
    }
    char *end;
    *number = strtod(cell.text, &end);
    return end == cell.text + length && !isfinite(*number);
}

static bool read_cell(Cell cell, double *number)
{
    return cell_texel(cell, number) || read_not_finite(cell, number);
}

// The second kind is the fence of a Markdown block.
static bool is_comment(const Row *row)
{
    double number;
    Cell first = row->cells[0];
    return (*first.text == '#' && !read_cell(first, &number)) || *first.text == '`';
}

// A line of words, such as a spreadsheet's "sep=;"; or an empty cell and the columns' numbers. A
// row with one bad cell is neither.
static bool is_heading(const Row *row)
{
    double number;
    if (read_cell(row->cells[0], &number)) {
        return false;
    }
    return !read_cell(row->cells[row->count - 1], &number) ||
           (row->cells[0].length == 0 && (number == row->count - 2 || number == row->count - 1));
}

static bool read_cells(const Row *row, int first, Buffer *numbers, Error *error)
{
    for (int i = first; i < row->count; i++) {
        double number;
        if (!read_cell(row->cells[i], &number)) {
            return FAIL_INPUT(error, "line %d, column %d is not a number; correct or remove it",
                              row->line, i + 1);
        }
        buffer_append(numbers, &number, sizeof number);
    }
    return true;
}

bool csv_grid_read(const char *text, Buffer *numbers, Headerless *headerless, Error *error)
{
    RowCursor cursor = {text, 1, find_delimiter(text)};
    Row row;
    int columns = 0;
    bool has_labels = false; // Under a heading whose first cell is empty.
    while (*cursor.at) {
        if (!row_read(&cursor, &row, error)) {
            return false;
        }
        if (row.count == 0 || is_comment(&row)) {
            continue;
        }
        if (columns == 0 && !has_labels && is_heading(&row)) {
            has_labels = row.cells[0].length == 0;
            continue;
        }
        if (columns > 0 && row.count != columns) {
            return FAIL_INPUT(error,
                              "line %d has %d cells, and those above it have %d; check that the "
                              "file is not truncated",
                              row.line, row.count, columns);
        }
        columns = row.count;
        headerless->row_count++;
        if (!read_cells(&row, has_labels, numbers, error)) {
            return false;
        }
    }
    return true;
}
