#include "tool/report/canvas.h"

#include "formats/image/encode.h"
#include "support/base/portable_math.h"

_Static_assert(sizeof(Color) == 3, "a canvas's pixels are a picture's bytes");

bool canvas_allocate(Canvas *canvas, Arena *arena, Error *error)
{
    size_t count = (size_t)canvas->width * (size_t)canvas->height;
    canvas->pixels = arena_alloc(arena, count, sizeof(Color), error);
    return canvas->pixels != NULL;
}

void canvas_fill(const Canvas *canvas, Box box, Color color)
{
    int right = min_int(box.x + box.width, canvas->width);
    int bottom = min_int(box.y + box.height, canvas->height);
    for (int y = max_int(box.y, 0); y < bottom; y++) {
        for (int x = max_int(box.x, 0); x < right; x++) {
            canvas->pixels[y * canvas->width + x] = color;
        }
    }
}

static uint8_t blend(uint8_t under, uint8_t over, double coverage)
{
    return (uint8_t)(mix(under, over, coverage) + 0.5);
}

void canvas_blend(const Canvas *canvas, int x, int y, Color color, double coverage)
{
    if (x >= 0 && x < canvas->width && y >= 0 && y < canvas->height && coverage > 0) {
        Color *pixel = &canvas->pixels[y * canvas->width + x];
        coverage = clamp(coverage, 0, 1);
        *pixel = (Color){blend(pixel->red, color.red, coverage),
                         blend(pixel->green, color.green, coverage),
                         blend(pixel->blue, color.blue, coverage)};
    }
}

bool canvas_encode_png(const Canvas *canvas, Buffer *png, Error *error)
{
    Picture picture = {canvas->width, canvas->height, (const uint8_t *)canvas->pixels};
    return picture_encode_png(&picture, png, error);
}
