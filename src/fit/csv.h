// Columns of numbers under headings, as spreadsheets and scripts save them. What could be read in
// two ways is refused.
#pragma once

#include "base/arena.h"
#include "base/csv_cell.h"
#include "expr/graph.h"

enum {
    MAX_CSV_BYTES = 64 << 20, // For whoever reads the file to enforce.
    MAX_CSV_ROWS = 1 << 20,
};

// A heading as a name in a formula: "View angle (deg)" is View_angle_deg. It may be empty.
typedef struct {
    char text[MAX_NAME_LENGTH + 1];
} ColumnName;

typedef struct {
    Row header; // Two bare columns of numbers get the headings x and y.
    RowCursor first_row;
    int row_count;
} Csv;

// Whether a heading is of use to the caller, which tells the header from a row of units below it.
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

// Every row's numbers in these columns, interleaved. NULL with the error set.
double *csv_read(const Csv *csv, const Columns *columns, Arena *arena, Error *error);
