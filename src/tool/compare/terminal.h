// Lays text out for a terminal. Control characters in it are shown as '?'.
#pragma once

#include "support/base/buffer.h"

enum {
    TERMINAL_WIDTH = 100,
    MAX_COLUMNS = 16,
};

// Adds a cell to the current row. Only terminal_table can read the buffer.
PRINTF_LIKE(2, 3) void cells_add(Buffer *cells, const char *format, ...);

// An error in at most 7 columns, or a dash for NaN.
void cells_add_error(Buffer *cells, double error);

// Prints and frees the cells. The first column is aligned left, and loses the start of its text if
// the rows are too wide; the others are aligned right. One with only dashes under its heading is
// left out.
void terminal_table(Buffer *cells, int column_count, Buffer *out);

// Prints and frees the text, broken into lines between words.
void terminal_paragraph(Buffer *text, Buffer *out);
