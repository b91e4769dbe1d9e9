// Rasterises stroke glyphs. A pixel's coverage comes from its distance to the nearest stroke.
#include "tool/report/draw_text.h"

#include <math.h>
#include <stdlib.h>

#include "support/base/portable_math.h"
#include "tool/report/glyphs.h"

enum {
    BITMAP_SIZE = 28, // Room for any glyph of either size.
    BITMAP_LEFT = 3,
    BITMAP_BASELINE = 7,
    CURVE_STEPS = 4,
};

typedef struct {
    double unit;   // Pixels per glyph unit.
    double stroke; // The pen's width.
    int gap;       // From the last stroke of a glyph to the first of the next.
} Pen;

static const Pen PENS[] = {
    [TEXT_BODY] = {1, 1.2, 3},
    [TEXT_HEADING] = {1.15, 2.0, 4},
};

static const char ELLIPSIS[] = "...";

typedef struct {
    double x, y;
} Position;

typedef struct {
    const Pen *pen;
    float coverage[BITMAP_SIZE][BITMAP_SIZE]; // The bottom row first.
} Bitmap;

static double distance_to_line(Position point, Position from, Position to)
{
    double length_squared = square(to.x - from.x) + square(to.y - from.y);
    double along = (point.x - from.x) * (to.x - from.x) + (point.y - from.y) * (to.y - from.y);
    double t = length_squared > 0 ? clamp(along / length_squared, 0, 1) : 0;
    return sqrt(square(mix(from.x, to.x, t) - point.x) + square(mix(from.y, to.y, t) - point.y));
}

static void draw_line(Bitmap *bitmap, Position from, Position to)
{
    for (int y = (int)fmin(from.y, to.y) - 1; y <= (int)fmax(from.y, to.y) + 2; y++) {
        for (int x = (int)fmin(from.x, to.x) - 1; x <= (int)fmax(from.x, to.x) + 2; x++) {
            double distance = distance_to_line((Position){x, y}, from, to);
            float coverage = (float)((bitmap->pen->stroke + 1) / 2 - distance);
            bitmap->coverage[y][x] = fmaxf(bitmap->coverage[y][x], coverage);
        }
    }
}

static Position between(Position from, Position to, double t)
{
    return (Position){mix(from.x, to.x, t), mix(from.y, to.y, t)};
}

static void draw_curve(Bitmap *bitmap, Position from, Position control, Position to)
{
    Position previous = from;
    for (int step = 1; step <= CURVE_STEPS; step++) {
        double t = (double)step / CURVE_STEPS;
        Position next = between(between(from, control, t), between(control, to, t), t);
        draw_line(bitmap, previous, next);
        previous = next;
    }
}

// Strokes are sharpest when one of their edges lies between two pixels.
static double snap(const Pen *pen, long units)
{
    return floor((double)units * pen->unit + 0.5) + (pen->stroke - 1) / 2;
}

static Position read_position(const Pen *pen, const char **path)
{
    char *end;
    long x = strtol(*path, &end, 10);
    long y = strtol(end + 1, &end, 10);
    *path = end + (*end == ' ');
    return (Position){BITMAP_LEFT + snap(pen, x), BITMAP_BASELINE + snap(pen, y)};
}

static void draw_path(Bitmap *bitmap, const char *path)
{
    Position at = {0, 0};
    while (*path) {
        char command = *path;
        path += command == 'M' || command == 'Q';
        Position next = read_position(bitmap->pen, &path);
        if (command == 'Q') {
            Position control = next;
            next = read_position(bitmap->pen, &path);
            draw_curve(bitmap, at, control, next);
        } else if (command != 'M') {
            draw_line(bitmap, at, next);
        }
        at = next;
    }
}

static int advance(const Pen *pen, char byte)
{
    bool continues_character = ((unsigned char)byte & 0xc0) == 0x80;
    const Glyph *glyph = glyph_for((unsigned char)byte);
    return continues_character ? 0 : (int)snap(pen, glyph->width) + pen->gap;
}

static int text_length(const Pen *pen, const char *text)
{
    int length = 0;
    for (; *text; text++) {
        length += advance(pen, *text);
    }
    return length;
}

typedef struct {
    const Canvas *canvas;
    const TextStyle *style;
    int x, y;
    int position; // Along the baseline, from (x, y).
} Line;

static void blit(const Line *line, const Bitmap *bitmap)
{
    for (int row = 0; row < BITMAP_SIZE; row++) {
        for (int column = 0; column < BITMAP_SIZE; column++) {
            int along = line->position + column - BITMAP_LEFT;
            int up = row - BITMAP_BASELINE;
            float coverage = bitmap->coverage[row][column];
            if (coverage > 0) {
                int x = line->x + (line->style->runs_upwards ? -up : along);
                int y = line->y - (line->style->runs_upwards ? along : up);
                canvas_blend(line->canvas, x, y, line->style->color, (double)coverage);
            }
        }
    }
}

// Stops before the first glyph that would pass `end`.
static void draw_run(Line *line, const char *text, int end)
{
    const Pen *pen = &PENS[line->style->size];
    for (; *text && line->position + advance(pen, *text) <= end; text++) {
        if (advance(pen, *text) > 0) {
            Bitmap bitmap = {.pen = pen};
            draw_path(&bitmap, glyph_for((unsigned char)*text)->path);
            blit(line, &bitmap);
            line->position += advance(pen, *text);
        }
    }
}

void canvas_text(const Canvas *canvas, int x, int y, const TextStyle *style, const char *text)
{
    const Pen *pen = &PENS[style->size];
    int length = text_length(pen, text);
    bool is_cut = style->max_length > 0 && length > style->max_length;
    length = is_cut ? style->max_length : length;

    int start = -(length - pen->gap) * (int)style->alignment / ALIGN_END;
    Line line = {canvas, style, x, y, start};
    const char *tail = is_cut ? ELLIPSIS : "";
    draw_run(&line, text, start + length - text_length(pen, tail));
    draw_run(&line, tail, start + length);
}
