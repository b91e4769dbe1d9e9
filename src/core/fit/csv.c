#include "core/fit/csv.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "core/expr/token.h"

enum {
    EXAMINED_ROWS = 1000, // To find the delimiter.
    QUOTED_LENGTH = 40,   // Of a cell in a message.
};

// A tie goes to the earlier one. The comma is late because it may also be a decimal mark.
static const char DELIMITERS[] = "\t;|, ";

typedef struct {
    int filled, numbers;
} CellCounts;

static bool is_number(Cell cell)
{
    double value;
    return cell_number(cell, '.', &value) || cell_number(cell, ',', &value);
}

static CellCounts count_cells(const Row *row)
{
    CellCounts counts = {0};
    for (int i = 0; i < row->count; i++) {
        counts.filled += row->cells[i].length > 0;
        counts.numbers += is_number(row->cells[i]);
    }
    return counts;
}

// A spreadsheet's #N/A or #DIV/0! is not a comment.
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

// The cell that marks a row as a spreadsheet's summary of other rows, or NULL.
static const Cell *summary_label(const Row *row)
{
    static const char *const labels[] = {"total",   "totals", "subtotal", "grand_total", "sum",
                                         "average", "avg",    "mean",     "median",      "stdev"};
    for (int i = 0; i < row->count; i++) {
        Cell cell = row->cells[i];
        bool is_word = cell.length > 0 && (unsigned char)cell.text[0] >= 'A';
        for (size_t j = 0; is_word && j < COUNT_OF(labels); j++) {
            if (names_match(column_name(cell).text, labels[j])) {
                return &row->cells[i];
            }
        }
    }
    return NULL;
}

static bool is_read(const Csv *csv, const Row *row)
{
    return holds_data(row) && !(csv->summary_count > 0 && summary_label(row));
}

// Chooses the delimiter that gives the most rows of numbers. A row of only numbers counts double.
static char find_delimiter(const char *text, Row *row)
{
    char best = ',';
    int best_score = 0;
    for (const char *delimiter = DELIMITERS; *delimiter; delimiter++) {
        RowCursor cursor = {text, 1, *delimiter};
        Error ignored; // The full parse reports any error.
        int score = 0;
        for (int i = 0; i < EXAMINED_ROWS && *cursor.at && row_read(&cursor, row, &ignored); i++) {
            CellCounts counts = count_cells(row);
            score += counts.numbers < 2 ? 0 : counts.numbers == counts.filled ? 2 : 1;
        }
        if (score > best_score) {
            best = *delimiter;
            best_score = score;
        }
    }
    return best;
}

// In a space-separated file, skips the "#" that numpy and gnuplot put before the headings.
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

// The header is the last row of words before the first row of numbers. A comment is used only if
// there is no other. Titles above the header and units below it are skipped.
static bool find_header(RowCursor cursor, HeadingTest is_wanted, Csv *csv, Error *error)
{
    Row row;
    bool has_plain_header = false;
    csv->header = (Row){0};
    csv->first_row = cursor;
    for (CellCounts counts = {0}; counts.numbers < 2 || is_comment(&row);) {
        if (!*cursor.at) {
            return FAIL_INPUT(error, "no row holds two numbers; save a row of headings and columns "
                                     "of numbers, as CSV");
        }
        if (!row_read(&cursor, &row, error)) {
            return false;
        }
        counts = count_cells(&row);
        if (holds_data(&row) && !has_wanted_heading(&csv->header, is_wanted) &&
            has_wanted_heading(&row, is_wanted)) {
            counts.numbers = 0; // A heading may be a number, such as a wavelength.
        }
        if (counts.numbers > 0 || (has_plain_header && is_comment(&row))) {
            continue;
        }
        if (has_plain_header && counts.filled > 0 && holds_units(&row, &csv->header, is_wanted)) {
            csv->first_row = cursor;
        } else if (counts.filled >= 2) {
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
    csv->row_count = csv->summary_count = 0;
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
        const Cell *label = holds_data(&row) ? summary_label(&row) : NULL;
        if (label && csv->summary_count++ == 0) {
            csv->summary_line = row.line;
            csv->summary_label = *label;
        }
    }
    // A label that half of the rows have is a category.
    csv->summary_count = 2 * csv->summary_count < csv->row_count ? csv->summary_count : 0;
    csv->row_count -= csv->summary_count;
    return true;
}

// Between spaces an empty cell leaves no trace, and the cells after it would move a column left.
// A row may lack a last word, such as a remark, but no number.
static bool check_spaced_rows(const Csv *csv, Error *error)
{
    Row row;
    int most = 0, fewest = MAX_CSV_COLUMNS, line = 0;
    for (RowCursor cursor = csv->first_row; *cursor.at && row_read(&cursor, &row, error);) {
        int numbers = is_read(csv, &row) ? count_cells(&row).numbers : 0;
        most = max_int(most, numbers);
        if (numbers > 0 && numbers < fewest && row.count < csv->header.count) {
            fewest = numbers;
            line = row.line;
        }
    }
    return fewest >= most ||
           FAIL_INPUT(error,
                      "line %d: a cell is empty, as other rows have %d numbers, and spaces cannot "
                      "show which; fill it in, or remove the row",
                      line, most);
}

bool csv_open(const char *text, HeadingTest is_wanted, Csv *csv, Error *error)
{
    RowCursor cursor = {text, 1, find_delimiter(text, &csv->header)};
    return find_header(cursor, is_wanted, csv, error) && count_rows(csv, error) &&
           (cursor.delimiter != ' ' || check_spaced_rows(csv, error));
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

// An attempt to parse the numbers with one decimal mark, and the first cell at which it failed.
typedef struct {
    char decimal_mark;
    bool has_failed;
    int line, column;
    Cell cell;
} ParseAttempt;

static void record_failure(ParseAttempt *attempt, const Row *row, int column)
{
    Cell cell = column < row->count ? row->cells[column] : (Cell){"", 0};
    if (!attempt->has_failed) {
        *attempt = (ParseAttempt){attempt->decimal_mark, true, row->line, column, cell};
    }
}

static void read_numbers(const Csv *csv, const Columns *columns, ParseAttempt *attempt,
                         double *numbers)
{
    Row row;
    Error unused; // Cannot occur: csv_open has read every row.
    RowCursor cursor = csv->first_row;
    while (*cursor.at && !attempt->has_failed && row_read(&cursor, &row, &unused)) {
        int count = is_read(csv, &row) ? columns->count : 0;
        for (int i = 0; i < count; i++, numbers++) {
            int column = columns->indices[i];
            if (column >= row.count ||
                !cell_number(row.cells[column], attempt->decimal_mark, numbers) ||
                fabs(*numbers) > (double)FLT_MAX) {
                record_failure(attempt, &row, column);
            }
        }
    }
}

// For a file that parses with both decimal marks, finds the first cell whose value depends on the
// mark, such as 1,234. A point is taken as a decimal point unless the delimiter is a semicolon.
static ParseAttempt find_ambiguity(const Csv *csv, const Columns *columns)
{
    Row row;
    Error unused;
    ParseAttempt ambiguity = {0};
    RowCursor cursor = csv->first_row;
    while (*cursor.at && !ambiguity.has_failed && row_read(&cursor, &row, &unused)) {
        int count = is_read(csv, &row) ? columns->count : 0;
        for (int i = 0; i < count; i++) {
            Cell cell = row.cells[columns->indices[i]];
            if (memchr(cell.text, ',', (size_t)cell.length) ||
                (cursor.delimiter == ';' && memchr(cell.text, '.', (size_t)cell.length))) {
                record_failure(&ambiguity, &row, columns->indices[i]);
            }
        }
    }
    return ambiguity;
}

static double *fail_at_cell(const Csv *csv, const ParseAttempt *attempt, const char *message,
                            Error *error)
{
    error_set(error, STATUS_BAD_INPUT, "line %d, column %d (%s): \"%.*s\" %s", attempt->line,
              attempt->column + 1, column_name(csv->header.cells[attempt->column]).text,
              min_int(attempt->cell.length, QUOTED_LENGTH), attempt->cell.text, message);
    return NULL;
}

static const char *failure_message(const ParseAttempt *attempt)
{
    double value;
    if (attempt->cell.length == 0) {
        return "is empty; fill it in, or remove the row";
    }
    if (cell_number(attempt->cell, attempt->decimal_mark, &value)) {
        return "is too large for a float; rescale the column";
    }
    return is_number(attempt->cell)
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
    ParseAttempt point = {.decimal_mark = '.'};
    ParseAttempt comma = {.decimal_mark = ','};
    read_numbers(csv, columns, &point, by_point);
    read_numbers(csv, columns, &comma, by_comma);
    if (point.has_failed && comma.has_failed) {
        bool comma_got_further =
            comma.line > point.line || (comma.line == point.line && comma.column > point.column);
        const ParseAttempt *longer = comma_got_further ? &comma : &point;
        return fail_at_cell(csv, longer, failure_message(longer), error);
    }
    if (point.has_failed || comma.has_failed) {
        return point.has_failed ? by_comma : by_point;
    }
    ParseAttempt ambiguity = find_ambiguity(csv, columns);
    return ambiguity.has_failed
               ? fail_at_cell(csv, &ambiguity,
                              "may have a decimal mark or a thousands separator; save "
                              "the numbers with four decimals, or without separators",
                              error)
               : by_point;
}
