#include "core/environment/openexr_envmap.h"

#include <string.h>

#include "support/base/arena.h"

const FaceCell OPENEXR_CUBE_CELLS[CUBE_FACES] = {
    {.row = 0, .flip_x = true}, {.row = 1, .flip_x = true}, {.row = 2, .flip_y = true},
    {.row = 3, .flip_y = true}, {.row = 4, .flip_x = true}, {.row = 5, .flip_x = true},
};

// Interpolates a row or a column linearly, and moves it on by `shift` of its length, wrapping.
static void resample_line(float *first, size_t step, int count, double shift, float (*copy)[3])
{
    for (int i = 0; i < count; i++) {
        memcpy(copy[i], first + (size_t)i * step, sizeof copy[i]);
    }
    for (int i = 0; i < count; i++) {
        double u = (i + 0.5) / count - shift;
        double position = (u - floor(u)) * (count - 1);
        int before = (int)position;
        float share = (float)(position - before);
        for (size_t c = 0; c < 3; c++) {
            first[(size_t)i * step + c] =
                share > 0 ? (1 - share) * copy[before][c] + share * copy[before + 1][c]
                          : copy[before][c];
        }
    }
}

static bool resample(const Image *picture, int face_height, double shift, Error *error)
{
    Arena arena = {0};
    float(*copy)[3] = arena_alloc(&arena, (size_t)picture->width, sizeof *copy, error);
    for (int y = 0; copy && y < picture->height; y++) {
        resample_line(image_pixel(picture, 0, y), 3, picture->width, shift, copy);
    }
    for (int top = 0; copy && top < picture->height; top += face_height) {
        for (int x = 0; x < picture->width; x++) {
            resample_line(image_pixel(picture, x, top), 3 * (size_t)picture->width, face_height, 0,
                          copy);
        }
    }
    bool ok = copy != NULL;
    arena_free(&arena);
    return ok;
}

bool openexr_resample_cube(const Image *strip, Error *error)
{
    return resample(strip, strip->width, 0, error);
}

bool openexr_resample_latlong(const Image *panorama, Error *error)
{
    return resample(panorama, panorama->height, 0.25, error);
}
