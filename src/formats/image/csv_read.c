// The tables that csv_write.c writes, also after a spreadsheet or an editor has saved them again.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "formats/image/codecs.h"
#include "support/base/csv_cell.h"
#include "support/base/text.h"

enum {
    MOST_COORDINATES = 3,
    SHORTEST_LINE = sizeof "0,0,0",
};

typedef struct {
    RowCursor cursor;
    Row row;
    int coordinates; // The columns before the channels.
    double *xs;      // Of the first row of texels.
} CsvTable;

// Skips a byte-order mark, the zero bytes of UTF-16 and UTF-32, and a spreadsheet's quote.
bool starts_as_csv_table(Bytes file)
{
    const char *expected = RECIPE_COMMENT;
    for (size_t i = 0; i < file.size && i < 64 && *expected; i++) {
        uint8_t byte = file.data[i];
        if (byte == (uint8_t)*expected) {
            expected++;
        } else if (byte != 0 && byte != '"' && byte < 0x80) {
            return false;
        }
    }
    return !*expected;
}

// A recipe that a spreadsheet has split into quoted cells is not read.
static bool read_comment(Decoder *decoder, const char *text, Error *error)
{
    const char *comment = strstr(text, RECIPE_COMMENT);
    if (!comment) {
        return FAIL_DAMAGED(error, "line 1 does not give the size");
    }
    char *end;
    long long width = strtoll(comment + strlen(RECIPE_COMMENT), &end, 10);
    long long height = *end == 'x' ? strtoll(end + 1, &end, 10) : 0;
    size_t length = strcspn(end, "\n");
    if (comment == text && *end == ' ' && end[length - 1] == '}') {
        buffer_append(&decoder->recipe, end + 1, length - 1);
    }
    return decoder_set_size(decoder, width, height, error);
}

static bool read_head(Decoder *decoder, const char *text, CsvTable *table, Error *error)
{
    const char *last_newline = strrchr(text, '\n');
    if (!last_newline || last_newline[1] || last_newline == strchr(text, '\n')) {
        return FAIL_INPUT(error, "the file is truncated, or its last line has no line end; "
                                 "export it again, or add one");
    }
    const char *headings = strchr(text, '\n') + 1;
    table->cursor = (RowCursor){headings, 2, headings[strcspn(headings, ",;\t\n")]};
    if (!read_comment(decoder, text, error) || !row_read(&table->cursor, &table->row, error)) {
        return false;
    }
    decoder_set_type(decoder, TYPE_F32);
    const Cell *third = &table->row.cells[2];
    bool has_slices =
        table->row.count > 2 && third->length == 3 && memcmp(third->text, "ior", 3) == 0;
    table->coordinates = has_slices ? 3 : 2;
    decoder->info.channels = table->row.count - table->coordinates;
    return (decoder->info.channels >= 1 && decoder->info.channels <= 4) ||
           FAIL_DAMAGED(error, "line 2 does not name two coordinates and 1 to 4 channels");
}

static bool read_line(const Decoder *decoder, CsvTable *table, double *numbers, Error *error)
{
    const Row *row = &table->row;
    if (!*table->cursor.at) {
        return decoder_refuse_truncated(decoder, "its texels", error);
    }
    if (!row_read(&table->cursor, &table->row, error)) {
        return false;
    }
    int count = table->coordinates + decoder->info.channels;
    if (row->count != count) {
        return FAIL_DAMAGED(error, "line %d has %d cells under %d headings", row->line, row->count,
                            count);
    }
    for (int i = 0; i < count; i++) {
        if (!cell_texel(row->cells[i], &numbers[i]) || isinf((float)numbers[i])) {
            return FAIL_DAMAGED(error, "line %d, column %d is not a number", row->line, i + 1);
        }
    }
    return true;
}

static bool read_texel_row(Decoder *decoder, CsvTable *table, int y, Error *error)
{
    int channels = decoder->info.channels;
    double row_coordinate = 0;
    for (int x = 0; x < decoder->info.width; x++) {
        double numbers[MOST_COORDINATES + 4] = {0};
        if (!read_line(decoder, table, numbers, error)) {
            return false;
        }
        table->xs[x] = y == 0 ? numbers[0] : table->xs[x];
        row_coordinate = x == 0 ? numbers[1] : row_coordinate;
        if (numbers[0] != table->xs[x] || numbers[1] != row_coordinate) {
            return FAIL_DAMAGED(error, "line %d is out of order, as after sorting",
                                table->row.line);
        }
        for (int c = 0; c < channels; c++) {
            decoder->row[x * channels + c] = (float)numbers[table->coordinates + c];
        }
    }
    decoder_store(decoder, decoder_row_span(decoder, y));
    return true;
}

bool read_csv(Decoder *decoder, Error *error)
{
    CsvTable table;
    const char *text = text_decode(decoder->file, &decoder->scratch, error);
    if (!text || !read_head(decoder, text, &table, error)) {
        return false;
    }
    if (decoder->is_probe) {
        return true;
    }
    const ImageInfo *info = &decoder->info;
    uint64_t least_size = (uint64_t)info->width * (uint64_t)info->height * SHORTEST_LINE;
    table.xs = arena_alloc(&decoder->scratch, (size_t)info->width, sizeof *table.xs, error);
    bool ok = table.xs && decoder_require(decoder, 0, least_size, "its texels", error) &&
              decoder_allocate(decoder, error);
    for (int y = 0; ok && y < info->height; y++) {
        ok = read_texel_row(decoder, &table, y, error);
    }
    const char *rest = table.cursor.at;
    return ok && (!rest[strspn(rest, ",; \t\n")] ||
                  FAIL_DAMAGED(error, "line %d is past the last texel", table.cursor.line));
}
