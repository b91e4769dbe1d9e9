// A picture to draw on, in sRGB.
#pragma once

#include "support/base/arena.h"
#include "support/base/buffer.h"

typedef struct {
    uint8_t red, green, blue;
} Color;

typedef struct {
    int width, height;
    Color *pixels; // The top row first.
} Canvas;

typedef struct {
    int x, y, width, height;
} Box;

// Allocates black pixels for a canvas whose width and height are set.
bool canvas_allocate(Canvas *canvas, Arena *arena, Error *error);

// Drawing outside the canvas has no effect.
void canvas_fill(const Canvas *canvas, Box box, Color color);
void canvas_blend(const Canvas *canvas, int x, int y, Color color, double coverage);

// Appends a PNG file.
bool canvas_encode_png(const Canvas *canvas, Buffer *png, Error *error);
