// Text on a canvas.
#pragma once

#include "tool/report/canvas.h"

typedef enum {
    TEXT_BODY, // Capitals are 11 pixels high.
    TEXT_HEADING,
} TextSize;

typedef enum {
    ALIGN_START,
    ALIGN_MIDDLE,
    ALIGN_END,
} Alignment;

typedef struct {
    TextSize size;
    Color color;
    Alignment alignment;
    bool runs_upwards;
    int max_length; // In pixels; longer text is cut, and ends in dots. 0 for no limit.
} TextStyle;

// Draws one line of UTF-8 with its baseline through (x, y).
void canvas_text(const Canvas *canvas, int x, int y, const TextStyle *style, const char *text);
