// The errors are interpolated before they are coloured, which turns the bands into contours. Each
// pixel is the mean of the colours at its four corners, which smooths their edges.
#include "tool/report/map_panel.h"

#include <math.h>
#include <string.h>

#include "support/base/portable_math.h"

static const Color NOT_COMPARED = {160, 162, 168};

typedef struct {
    int below, above;
    double weight; // Of the one above.
} Neighbours;

static Neighbours neighbours_of(const double *rising, int count, double value)
{
    int above = 0;
    while (above < count - 1 && rising[above] < value) {
        above++;
    }
    int below = max_int(above - 1, 0);
    double gap = rising[above] - rising[below];
    return (Neighbours){below, above, gap > 0 ? clamp((value - rising[below]) / gap, 0, 1) : 0};
}

static Color color_between(const ErrorMap *map, Neighbours column, Neighbours row)
{
    const float *lower = map->errors + (ptrdiff_t)row.below * map->preview->columns;
    const float *upper = map->errors + (ptrdiff_t)row.above * map->preview->columns;
    double error = mix(mix((double)lower[column.below], (double)lower[column.above], column.weight),
                       mix((double)upper[column.below], (double)upper[column.above], column.weight),
                       row.weight);
    return isfinite(error) ? BAND_COLORS[error_scale_band(map->scale, error)] : NOT_COMPARED;
}

static Color mean_of_corners(const Color upper[2], const Color lower[2])
{
    return (Color){
        (uint8_t)((upper[0].red + upper[1].red + lower[0].red + lower[1].red + 2) / 4),
        (uint8_t)((upper[0].green + upper[1].green + lower[0].green + lower[1].green + 2) / 4),
        (uint8_t)((upper[0].blue + upper[1].blue + lower[0].blue + lower[1].blue + 2) / 4),
    };
}

void map_panel_draw(const Canvas *canvas, Box box, const ErrorMap *map)
{
    const Preview *preview = map->preview;
    Neighbours columns[MAX_PANEL_SIZE + 1];
    for (int x = 0; x <= box.width; x++) {
        columns[x] = neighbours_of(preview->n_dot_v, preview->columns, (double)x / box.width);
    }
    Color upper[MAX_PANEL_SIZE + 1] = {0};
    Color lower[MAX_PANEL_SIZE + 1] = {0};
    for (int y = 0; y <= box.height; y++) {
        Neighbours row =
            neighbours_of(preview->roughness, preview->rows, 1 - (double)y / box.height);
        for (int x = 0; x <= box.width; x++) {
            lower[x] = color_between(map, columns[x], row);
        }
        for (int x = 0; y > 0 && x < box.width; x++) {
            canvas->pixels[(box.y + y - 1) * canvas->width + box.x + x] =
                mean_of_corners(&upper[x], &lower[x]);
        }
        memcpy(upper, lower, sizeof upper);
    }
}
