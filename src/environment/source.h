// The source picture as light on the sphere: each pixel's direction and solid angle.
//
// Only source.c knows about projections. To the rest, a source is a few charts: grids of pixels
// whose directions come from two small tables, in which the user's orientation is already applied.
#pragma once

#include <float.h>

#include "base/arena.h"
#include "base/portable_math.h"
#include "environment/cube.h"
#include "environment/orientation.h"

enum {
    MAX_SOURCE_SIDE = 32768,
    MAX_ROOT_PATCHES = 32,
};

typedef struct {
    float scale;
    Vec3 offset;
} RowTerm;

// The point (x, y), in pixels from the top left corner, lies along
// columns[2 x] * rows[2 y].scale + rows[2 y].offset.
typedef struct {
    float *pixels;
    ptrdiff_t x_step, y_step; // In floats. Negative for a face that is stored upside down.
    Vec3 *columns;
    RowTerm *rows;
} Chart;

typedef struct {
    const char *projection; // In words.
    Orientation orientation;
    int chart_count;   // 1 for an equirectangular picture, or a cube's faces.
    int width, height; // Of each chart.
    Chart charts[CUBE_FACES];
    float *solid_angles; // By source_shape_index.
    float gain;          // Scales every Light, to keep sums of them within a float's range.
} Source;

// A rectangle of one chart's pixels.
typedef struct {
    int chart, x, y, width, height;
} Patch;

// The directions within a straight-line distance of a unit vector.
typedef struct {
    Vec3 centre;
    float radius;
} Cap;

// Beside red, green and blue runs a channel of constant 1. Dividing by its sum turns the others'
// sums into weighted means, and so keeps a constant environment exactly constant.
enum {
    WEIGHT = 3,
    LIGHT_CHANNELS = 4,
};

typedef struct {
    Vec3 direction;
    float energy[LIGHT_CHANNELS]; // Radiance times solid angle, times the source's gain.
} Light;

bool source_check_shape(int width, int height, Error *error);

// For an image in the shape of a cross. A label or a margin in a corner does not count.
bool cross_has_blank_corners(const Image *image);

// The source points into the image.
bool source_open(const Image *image, Orientation orientation, Arena *arena, Source *source,
                 Error *error);

// A black source like `original`, with `factor` times the pixels along each side.
bool source_create_finer(const Source *original, int factor, Arena *arena, Source *finer,
                         Error *error);

// How many pixels span a quarter turn, as a cube's size does.
double source_resolution(const Source *source);

// Covers the sphere with patches about 45 degrees wide, and returns their count.
int source_root_patches(const Source *source, Patch patches[MAX_ROOT_PATCHES]);

Cap source_bounds(const Source *source, Patch patch);

// Between pixels too: the first one's centre is (0.5, 0.5).
Vec3 source_direction(const Source *source, int chart, float x, float y);

// Each pixel of a patch as a light, row by row.
void source_lights(const Source *source, Patch patch, Light *restrict lights);

// The pixel itself or, for one just past an edge of its chart, the one across that edge.
Texel source_wrap(const Source *source, Texel pixel);

static inline void patch_cut_columns(Patch patch, int left_width, Patch parts[2])
{
    parts[0] = parts[1] = patch;
    parts[0].width = left_width;
    parts[1].x += left_width;
    parts[1].width -= left_width;
}

static inline void patch_cut_rows(Patch patch, int top_height, Patch parts[2])
{
    parts[0] = parts[1] = patch;
    parts[0].height = top_height;
    parts[1].y += top_height;
    parts[1].height -= top_height;
}

static inline float *source_pixel(const Source *source, int chart, int x, int y)
{
    const Chart *grid = &source->charts[chart];
    return grid->pixels + y * grid->y_step + x * grid->x_step;
}

static inline bool source_is_cube(const Source *source)
{
    return source->chart_count == CUBE_FACES;
}

// Pixels of the same shape share an index: those of a panorama's row, or of each face of a cube.
static inline ptrdiff_t source_shape_index(const Source *source, int x, int y)
{
    return source_is_cube(source) ? (ptrdiff_t)y * source->width + x : y;
}

static inline float source_solid_angle(const Source *source, int x, int y)
{
    return source->solid_angles[source_shape_index(source, x, y)];
}

static inline void source_energy(const Source *source, Texel pixel, float energy[LIGHT_CHANNELS])
{
    const float *rgb = source_pixel(source, pixel.face, pixel.x, pixel.y);
    float weight = source_solid_angle(source, pixel.x, pixel.y) * source->gain;
    const float radiance[LIGHT_CHANNELS] = {rgb[0], rgb[1], rgb[2], 1};
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        energy[c] = radiance[c] * weight;
    }
}

// Finite and not negative, whatever comes in.
static inline float radiance_to_float(double radiance)
{
    return radiance > 0 ? (float)clamp(radiance, 0, (double)FLT_MAX) : 0;
}

// Turns weighted sums of lights into a texel.
static inline void store_mean(const double sums[LIGHT_CHANNELS], float rgb[3])
{
    double per_weight = sums[WEIGHT] > 0 ? 1 / sums[WEIGHT] : 0;
    for (int c = 0; c < 3; c++) {
        rgb[c] = radiance_to_float(sums[c] * per_weight);
    }
}
