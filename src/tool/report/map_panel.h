// One error map on a canvas: n_dot_v to the right, roughness upwards.
#pragma once

#include "tool/report/error_scale.h"

enum {
    MAX_PANEL_SIZE = 320
};

typedef struct {
    const Preview *preview;
    const float *errors; // One of the preview's planes.
    const ErrorScale *scale;
} ErrorMap;

// The box is square, at most MAX_PANEL_SIZE a side, and lies inside the canvas.
void map_panel_draw(const Canvas *canvas, Box box, const ErrorMap *map);
