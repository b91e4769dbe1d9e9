// Reads columns of numbers with headings, as spreadsheets and scripts save them. Ambiguous input is
// an error.
#pragma once

#include "core/expr/graph.h"
#include "support/base/arena.h"
#include "support/base/csv_cell.h"

enum {
    MAX_CSV_BYTES = 64 << 20, // The caller that loads the file enforces this.
    MAX_CSV_ROWS = 1 << 20,
};

// A heading as a name in a formula: "View angle (deg)" is View_angle_deg. It may be empty.
typedef struct {
    char text[MAX_NAME_LENGTH + 1];
} ColumnName;

typedef struct {
    Row header; // Two bare columns of numbers get the headings x and y.
    RowCursor first_row;
    int row_count; // Without the summaries.

    // Rows with a label such as "Total" are skipped. The line and the label are the first one's.
    int summary_count, summary_line;
    Cell summary_label;
} Csv;

// Tests whether the caller wants a heading. This distinguishes the header from a row of units.
typedef struct {
    bool (*passes)(const void *context, Cell heading);
    const void *context;
} HeadingTest;

typedef struct {
    int indices[MAX_INPUTS + MAX_OUTPUTS];
    int count;
} Columns;

// `text` is UTF-8 with LF line ends, and must outlive the result.
bool csv_open(const char *text, HeadingTest is_wanted, Csv *csv, Error *error);

ColumnName column_name(Cell heading);

// Returns the numbers of these columns, row by row, or NULL on error.
double *csv_read(const Csv *csv, const Columns *columns, Arena *arena, Error *error);
