// The cells of a CSV file (RFC 4180, with any delimiter), and the numbers in them.
#pragma once

#include "support/base/error.h"

enum {
    MAX_CSV_COLUMNS = 1024
};

typedef struct {
    const char *text; // Without the quotes and spaces around it.
    int length;
} Cell;

typedef struct {
    int line;
    int count; // Up to the last cell that is not empty.
    Cell cells[MAX_CSV_COLUMNS];
} Row;

typedef struct {
    const char *at; // The start of a row, or the NUL.
    int line;
    char delimiter; // A space stands for any run of spaces.
} RowCursor;

bool row_read(RowCursor *cursor, Row *row, Error *error);

// Reads a cell as a number with this decimal mark, "." or ",". The other mark, spaces or
// apostrophes may group thousands, and a per cent sign may follow.
bool cell_number(Cell cell, char decimal_mark, double *value);

// The same for a table's texel, which has no thousands: a comma in it is the decimal mark.
bool cell_texel(Cell cell, double *value);
