#include "tool/compare/terminal.h"

#include <math.h>
#include <string.h>

enum {
    COLUMN_GAP = 2
};

static const char ELLIPSIS[] = "...";

void cells_add(Buffer *cells, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(cells, format, arguments);
    va_end(arguments);
    buffer_append(cells, "", 1);
}

void cells_add_error(Buffer *cells, double error)
{
    if (isnan(error)) {
        cells_add(cells, "-");
    } else if (error == 0) {
        cells_add(cells, "0");
    } else {
        cells_add(cells, error >= 0.001 && error < 10 ? "%.4f" : "%.1e", error);
    }
}

static bool starts_character(char byte)
{
    return ((unsigned char)byte & 0xc0) != 0x80;
}

static int width_of(const char *text, size_t size)
{
    int width = 0;
    for (size_t i = 0; i < size; i++) {
        width += starts_character(text[i]);
    }
    return width;
}

static void print_plain(const char *text, size_t size, Buffer *out)
{
    for (size_t i = 0; i < size; i++) {
        bool is_control = (unsigned char)text[i] < ' ' || text[i] == 0x7f;
        buffer_append(out, is_control ? "?" : &text[i], 1);
    }
}

// The end of a name is kept, since that is where paths differ.
static void print_first_cell(const char *cell, int room, Buffer *out)
{
    int width = width_of(cell, strlen(cell));
    if (width > room) {
        buffer_print(out, ELLIPSIS);
        for (width += (int)strlen(ELLIPSIS); *cell && (width > room || !starts_character(*cell));) {
            width -= starts_character(*cell++);
        }
    }
    print_plain(cell, strlen(cell), out);
    buffer_printf(out, "%*s", room - width, "");
}

void terminal_table(Buffer *cells, int column_count, Buffer *out)
{
    out->failed |= cells->failed;
    const char *first = buffer_text(cells);
    const char *end = first + (cells->failed ? 0 : cells->size);
    int widths[MAX_COLUMNS] = {0};
    bool is_shown[MAX_COLUMNS] = {true};
    int index = 0;
    for (const char *cell = first; cell < end; cell += strlen(cell) + 1) {
        int column = index % column_count;
        widths[column] = max_int(widths[column], width_of(cell, strlen(cell)));
        is_shown[column] |= index++ >= column_count && strcmp(cell, "-") != 0;
    }
    int room = TERMINAL_WIDTH;
    for (int i = 1; i < column_count; i++) {
        room -= is_shown[i] ? COLUMN_GAP + widths[i] : 0;
    }
    int column = 0;
    for (const char *cell = first; cell < end; cell += strlen(cell) + 1) {
        if (column == 0) {
            print_first_cell(cell, min_int(widths[0], room), out);
        } else if (is_shown[column]) {
            buffer_printf(out, "%*s", COLUMN_GAP + widths[column], cell);
        }
        column = (column + 1) % column_count;
        buffer_print(out, column == 0 ? "\n" : "");
    }
    buffer_free(cells);
}

void terminal_paragraph(Buffer *text, Buffer *out)
{
    out->failed |= text->failed;
    int used = 0;
    for (const char *word = buffer_text(text); *word; word += strspn(word, " ")) {
        size_t size = strcspn(word, " ");
        int width = width_of(word, size);
        if (used > 0) {
            bool fits = used + 1 + width <= TERMINAL_WIDTH;
            buffer_print(out, fits ? " " : "\n");
            used = fits ? used + 1 : 0;
        }
        print_plain(word, size, out);
        used += width;
        word += size;
    }
    buffer_print(out, "\n");
    buffer_free(text);
}
