#include "fit/csv.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "expr/token.h"

enum {
    EXAMINED_ROWS = 1000, // To find the delimiter.
    QUOTED_LENGTH = 40,   // Of a cell in a message.
};

// A tie goes to the earlier, since a comma may also be a decimal mark.
static const char DELIMITERS[] = "\t;|, ";

typedef struct {
    int filled, numbers;
} Tally;

static bool is_number(Cell cell)
{
    double value;
    return cell_number(cell, '.', &value) || cell_number(cell, ',', &value);
}

static Tally tally_cells(const Row *row)
{
    Tally tally = {0};
    for (int i = 0; i < row->count; i++) {
        tally.filled += row->cells[i].length > 0;
        tally.numbers += is_number(row->cells[i]);
    }
    return tally;
}

// A spreadsheet's #N/A or #DIV/0! is not one.
static bool is_comment(const Row *row)
{
    Cell first = row->cells[0];
    return first.length > 0 && first.text[0] == '#' &&
           (first.length == 1 || first.text[1] < 'A' || first.text[1] > 'Z');
}

static bool holds_data(const Row *row)
{
    return row->count > 0 && !is_comment(row);
}

// The delimiter that gives the most rows of numbers; best of all, of numbers alone.
static char find_delimiter(const char *text, Row *row)
{
    char best = ',';
    int best_score = 0;
    for (const char *delimiter = DELIMITERS; *delimiter; delimiter++) {
        RowCursor cursor = {text, 1, *delimiter};
        Error ignored; // The real reading reports it.
        int score = 0;
        for (int i = 0; i < EXAMINED_ROWS && *cursor.at && row_read(&cursor, row, &ignored); i++) {
            Tally tally = tally_cells(row);
            score += tally.numbers < 2 ? 0 : tally.numbers == tally.filled ? 2 : 1;
        }
        if (score > best_score) {
            best = *delimiter;
            best_score = score;
        }
    }
    return best;
}

// Between spaces, the "#" that numpy and gnuplot put before the headings is no cell.
static void take_header(Csv *csv, const Row *row, char delimiter)
{
    int skipped = delimiter == ' ' && is_comment(row) && row->cells[0].length == 1;
    csv->header.line = row->line;
    csv->header.count = row->count - skipped;
    memcpy(csv->header.cells, row->cells + skipped, (size_t)csv->header.count * sizeof(Cell));
}

static bool has_wanted_heading(const Row *row, HeadingTest is_wanted)
{
    bool found = false;
    for (int i = 0; !found && i < row->count; i++) {
        found = is_wanted.passes(is_wanted.context, row->cells[i]);
    }
    return found;
}

static bool holds_units(const Row *row, const Row *header, HeadingTest is_wanted)
{
    return row->line == header->line + 1 && row->count <= header->count &&
           has_wanted_heading(header, is_wanted) && !has_wanted_heading(row, is_wanted);
}

// The header is the last row of words before the first of numbers; a comment only for lack of
// another. Titles above it and units below it are skipped, and all the rest is data.
static bool find_header(RowCursor cursor, HeadingTest is_wanted, Csv *csv, Error *error)
{
    Row row;
    bool has_plain_header = false;
    csv->header = (Row){0};
    csv->first_row = cursor;
    for (Tally tally = {0}; tally.numbers < 2 || is_comment(&row);) {
        if (!*cursor.at) {
            return FAIL_INPUT(error, "no row holds two numbers; save a row of headings and columns "
                                     "of numbers, as CSV");
        }
        if (!row_read(&cursor, &row, error)) {
            return false;
        }
        tally = tally_cells(&row);
        if (holds_data(&row) && !has_wanted_heading(&csv->header, is_wanted) &&
            has_wanted_heading(&row, is_wanted)) {
            tally.numbers = 0; // Its numbers are headings too, as wavelengths may be.
        }
        if (tally.numbers > 0 || (has_plain_header && is_comment(&row))) {
            continue;
        }
        if (has_plain_header && tally.filled > 0 && holds_units(&row, &csv->header, is_wanted)) {
            csv->first_row = cursor;
        } else if (tally.filled >= 2) {
            has_plain_header = !is_comment(&row);
            take_header(csv, &row, cursor.delimiter);
            csv->first_row = cursor;
        }
    }
    if (csv->header.count > 0) {
        return true;
    }
    csv->header = (Row){.count = 2, .cells = {{"x", 1}, {"y", 1}}};
    return row.count == 2 ||
           FAIL_INPUT(error,
                      "line %d: the columns have no headings; add a row that names each, or put "
                      "a # before this one if it is a title",
                      row.line);
}

static bool count_rows(Csv *csv, Error *error)
{
    Row row;
    csv->row_count = 0;
    for (RowCursor cursor = csv->first_row; *cursor.at;) {
        if (!row_read(&cursor, &row, error)) {
            return false;
        }
        if (holds_data(&row) && row.count > csv->header.count) {
            return FAIL_INPUT(error,
                              "line %d: %d cells under %d headings; give each column a heading, "
                              "and quote numbers that have a decimal comma",
                              row.line, row.count, csv->header.count);
        }
        csv->row_count += holds_data(&row);
        if (csv->row_count > MAX_CSV_ROWS) {
            return FAIL_INPUT(error, "more than the limit of %d rows; thin them out", MAX_CSV_ROWS);
        }
    }
    return true;
}

bool csv_open(const char *text, HeadingTest is_wanted, Csv *csv, Error *error)
{
    RowCursor cursor = {text, 1, find_delimiter(text, &csv->header)};
    return find_header(cursor, is_wanted, csv, error) && count_rows(csv, error);
}

ColumnName column_name(Cell heading)
{
    ColumnName name = {""};
    int length = 0;
    bool follows_gap = false;
    for (int i = 0; i < heading.length && length + follows_gap < MAX_NAME_LENGTH; i++) {
        if (is_name_character(heading.text[i])) {
            if (follows_gap || (length == 0 && is_digit(heading.text[i]))) {
                name.text[length++] = '_';
            }
            name.text[length++] = heading.text[i];
        }
        follows_gap = length > 0 && !is_name_character(heading.text[i]);
    }
    return name;
}

// One way to read the numbers, and the first cell that speaks against it.
typedef struct {
    char decimal_mark;
    bool has_failed;
    int line, column;
    Cell cell;
} Reading;

static void object_to(Reading *reading, const Row *row, int column)
{
    Cell cell = column < row->count ? row->cells[column] : (Cell){"", 0};
    if (!reading->has_failed) {
        *reading = (Reading){reading->decimal_mark, true, row->line, column, cell};
    }
}

static void read_numbers(const Csv *csv, const Columns *columns, Reading *reading, double *numbers)
{
    Row row;
    Error impossible; // Every row has been read before.
    RowCursor cursor = csv->first_row;
    while (*cursor.at && !reading->has_failed && row_read(&cursor, &row, &impossible)) {
        for (int i = 0; holds_data(&row) && i < columns->count; i++, numbers++) {
            int column = columns->indices[i];
            if (column >= row.count ||
                !cell_number(row.cells[column], reading->decimal_mark, numbers) ||
                fabs(*numbers) > (double)FLT_MAX) {
                object_to(reading, &row, column);
            }
        }
    }
}

// Where both marks read every cell, the first cell that they read differently, as 1,234. A lone
// point is a decimal point, except between semicolons.
static Reading find_ambiguity(const Csv *csv, const Columns *columns)
{
    Row row;
    Error impossible;
    Reading doubt = {0};
    RowCursor cursor = csv->first_row;
    while (*cursor.at && !doubt.has_failed && row_read(&cursor, &row, &impossible)) {
        for (int i = 0; holds_data(&row) && i < columns->count; i++) {
            Cell cell = row.cells[columns->indices[i]];
            if (memchr(cell.text, ',', (size_t)cell.length) ||
                (cursor.delimiter == ';' && memchr(cell.text, '.', (size_t)cell.length))) {
                object_to(&doubt, &row, columns->indices[i]);
            }
        }
    }
    return doubt;
}

static double *fail_at_cell(const Csv *csv, const Reading *reading, const char *complaint,
                            Error *error)
{
    error_set(error, STATUS_BAD_INPUT, "line %d, column %d (%s): \"%.*s\" %s", reading->line,
              reading->column + 1, column_name(csv->header.cells[reading->column]).text,
              min_int(reading->cell.length, QUOTED_LENGTH), reading->cell.text, complaint);
    return NULL;
}

static const char *complaint_about(const Reading *reading)
{
    double value;
    if (reading->cell.length == 0) {
        return "is empty; fill it in, or remove the row";
    }
    if (cell_number(reading->cell, reading->decimal_mark, &value)) {
        return "is too large for a float; rescale the column";
    }
    return is_number(reading->cell)
               ? "has another decimal mark than the numbers before it; use one throughout"
               : "is not a number; correct it, or remove the row";
}

double *csv_read(const Csv *csv, const Columns *columns, Arena *arena, Error *error)
{
    size_t count = (size_t)csv->row_count * (size_t)columns->count;
    double *by_point = arena_alloc(arena, 2 * count, sizeof(double), error);
    if (!by_point) {
        return NULL;
    }
    double *by_comma = by_point + count;
    Reading point = {.decimal_mark = '.'};
    Reading comma = {.decimal_mark = ','};
    read_numbers(csv, columns, &point, by_point);
    read_numbers(csv, columns, &comma, by_comma);
    if (point.has_failed && comma.has_failed) {
        bool comma_lasted =
            comma.line > point.line || (comma.line == point.line && comma.column > point.column);
        const Reading *longer = comma_lasted ? &comma : &point;
        return fail_at_cell(csv, longer, complaint_about(longer), error);
    }
    if (point.has_failed || comma.has_failed) {
        return point.has_failed ? by_comma : by_point;
    }
    Reading doubt = find_ambiguity(csv, columns);
    return doubt.has_failed ? fail_at_cell(csv, &doubt,
                                           "may have a decimal mark or a thousands separator; save "
                                           "the numbers with four decimals, or without separators",
                                           error)
                            : by_point;
}
