// A small typeface of pen strokes, for printable ASCII.
#pragma once

typedef struct {
    int width;
    // Points are "x,y", with x from 0 to 10 and y from -3 to 11. Capitals are 10 high and lower
    // case 7. M moves the pen, Q marks the control point of a quadratic curve, and any other point
    // ends a line.
    const char *path;
} Glyph;

// A box stands for any other character.
const Glyph *glyph_for(unsigned char character);
