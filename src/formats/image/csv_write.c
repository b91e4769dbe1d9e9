// A comment with the size and the recipe, a line of headings, and a line for each texel.
#include <string.h>

#include "formats/image/codecs.h"
#include "formats/image/decimal.h"

// A spreadsheet starts a cell at a separator, and runs it if it looks like a formula. JSON's
// escapes keep a name in one cell.
static void print_recipe(Buffer *file, const char *json)
{
    bool in_string = false;
    bool escaped = false;
    for (; *json; json++) {
        if (in_string && (*json == ',' || *json == ';')) {
            buffer_printf(file, "\\u%04x", (unsigned)*json);
        } else {
            buffer_append(file, json, 1);
        }
        in_string ^= *json == '"' && !escaped;
        escaped = *json == '\\' && !escaped;
    }
}

static void print_head(const Encoder *encoder)
{
    const EncodeOptions *options = &encoder->options;
    Buffer *file = encoder->file;
    buffer_printf(file, RECIPE_COMMENT "%dx%d", encoder->image->width, encoder->image->height);
    if (options->recipe) {
        buffer_print(file, " ");
        print_recipe(file, options->recipe);
    }
    buffer_printf(file, "\n%s,%s", options->x.name, options->y.name);
    if (options->slices > 1) {
        buffer_printf(file, ",%s", options->z.name);
    }
    for (int c = 0; c < encoder->image->channels; c++) {
        buffer_printf(file, ",%s", options->channel_names[c]);
    }
    buffer_print(file, "\n");
}

// Each cell's text with its comma, so that a coordinate is formatted once.
static char **coordinate_cells(Coordinate coordinate, int count, Arena *arena, Error *error)
{
    char **cells = arena_alloc(arena, (size_t)count, sizeof *cells, error);
    for (int i = 0; cells && i < count; i++) {
        cells[i] =
            arena_printf(arena, error, "%.12g,", coordinate.values ? coordinate.values[i] : i);
        if (!cells[i]) {
            return NULL;
        }
    }
    return cells;
}

bool write_csv(Encoder *encoder, Error *error)
{
    const Image *image = encoder->image;
    Buffer *file = encoder->file;
    char **xs = coordinate_cells(encoder->options.x, image->width, &encoder->scratch, error);
    int slices = encoder->options.slices;
    int rows = image->height / slices;
    char **ys = coordinate_cells(encoder->options.y, rows, &encoder->scratch, error);
    char **zs = coordinate_cells(encoder->options.z, slices, &encoder->scratch, error);
    if (!xs || !ys || !zs) {
        return false;
    }
    print_head(encoder);
    for (int row = 0; row < image->height && !file->failed; row++) {
        encoder_pack_row(encoder, image, row, encoder->words);
        const uint8_t *word = encoder->words;
        for (int x = 0; x < image->width; x++) {
            buffer_print(file, xs[x]);
            buffer_print(file, ys[encoder_source_row(encoder, image, row) % rows]);
            buffer_print(file, slices > 1 ? zs[row / rows] : "");
            for (int c = 0; c < image->channels; c++, word += sizeof(float)) {
                float value;
                memcpy(&value, word, sizeof value);
                decimal_print(file, value);
                buffer_print(file, c + 1 < image->channels ? "," : "\n");
            }
        }
    }
    return buffer_check(file, error);
}
