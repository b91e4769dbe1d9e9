// The source picture as light on the sphere: each pixel's direction and solid angle.
//
// A source is a chart for each face of its projection: a grid of pixels whose directions come from
// two small tables, in which the user's orientation is already applied.
#pragma once

#include <float.h>

#include "core/environment/cube.h"
#include "core/environment/orientation.h"
#include "support/base/arena.h"
#include "support/base/half.h"
#include "support/base/portable_math.h"

enum {
    MAX_SOURCE_SIDE = 32768, // Of a panorama, which is the widest chart.
    MAX_SOURCE_PIXELS = MAX_SOURCE_SIDE * (MAX_SOURCE_SIDE / 2),
    MAX_ROOT_PATCHES = 32, // 8 x 4 for a panorama; a cube has 24.
};

// The point (x, y), in pixels from the top left corner, lies along
// columns[steps x] * rows[steps y].scale + rows[steps y].offset.
typedef struct {
    float *pixels;
    ptrdiff_t x_step, y_step; // In floats. Negative for a face that is stored flipped.
    Vec3 *columns;
    RowTerm *rows;
} Chart;

// About +Y, and perhaps mirrored: where the source's X and Z axes end up.
typedef struct {
    Vec3 x, z;
} Rotation;

typedef struct {
    const Projection *projection;
    Rotation rotation;
    int chart_count;   // The projection's face count.
    int width, height; // Of each chart.
    Chart charts[CUBE_FACES];
    int steps;        // Entries of the charts' tables for each pixel. Even.
    float pixel_area; // The solid angle of a pixel at a chart's centre.
    float gain;       // Scales every Light, to keep sums of them within a float's range.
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

// A fourth channel has radiance 1 everywhere, and so sums the weights. Dividing by it turns the
// colours' sums into weighted means, which keeps a constant environment exactly constant.
enum {
    WEIGHT = 3,
    LIGHT_CHANNELS = 4,
};

typedef struct {
    Vec3 direction;
    float energy[LIGHT_CHANNELS]; // Radiance times solid angle, times the source's gain.
} Light;

// The first projection that can be a source and fits a picture of this size, or NULL.
const Projection *source_projection(int width, int height, FaceSize *size);

bool source_check_shape(int width, int height, Error *error);

// The source points into the image.
bool source_open(const Image *image, Orientation orientation, Arena *arena, Source *source,
                 Error *error);

// False if the projection leaves cells of the picture unused, and they hold an image. A label or a
// margin there does not count.
bool source_corners_are_blank(const Source *source, const Image *image);

// A black source like `original`, with `factor` times the pixels along each side.
bool source_create_finer(const Source *original, int factor, Arena *arena, Source *finer,
                         Error *error);

// How many pixels span a quarter turn, as a cube's size does.
double source_resolution(const Source *source);

// Covers the sphere with patches about 45 degrees wide, and returns their count.
int source_root_patches(const Source *source, Patch patches[MAX_ROOT_PATCHES]);

// Where a direction of the outputs lies in the source.
FacePoint source_locate(const Source *source, Vec3 direction);
FacePoint source_locate_near(const Source *source, Vec3 direction, FacePoint point);

Cap source_bounds(const Source *source, Patch patch);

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

static inline FaceSize source_face_size(const Source *source)
{
    return (FaceSize){source->width, source->height};
}

// The two terms of a direction, at any coordinate within the chart.
static inline Vec3 source_column(const Source *source, int chart, double x)
{
    int entry = min_int((int)(x * source->steps), source->steps * source->width - 1);
    const Vec3 *columns = &source->charts[chart].columns[entry];
    return vec3_mix(columns[0], columns[1], (float)(x * source->steps - entry));
}

static inline RowTerm source_row(const Source *source, int chart, double y)
{
    int entry = min_int((int)(y * source->steps), source->steps * source->height - 1);
    const RowTerm *rows = &source->charts[chart].rows[entry];
    float t = (float)(y * source->steps - entry);
    return (RowTerm){rows[0].scale + (rows[1].scale - rows[0].scale) * t,
                     vec3_mix(rows[0].offset, rows[1].offset, t)};
}

typedef struct {
    Vec3 direction;
    float density; // Solid angle for each square pixel: pixel_area * scale / length^3.
} SourcePoint;

static inline SourcePoint source_point(const Source *source, Vec3 column, RowTerm row)
{
    SourcePoint point = {separable_direction(column, row), source->pixel_area * row.scale};
    if (!source->projection->terms_are_unit) {
        float inverse = 1 / sqrtf(vec3_dot(point.direction, point.direction));
        point.direction = vec3_scale(point.direction, inverse);
        point.density *= inverse * inverse * inverse;
    }
    return point;
}

// Finite and not negative, whatever comes in.
static inline float radiance_to_float(double radiance)
{
    // One test that is nearly always true, since compilers make branches of a clamp.
    float value = (float)radiance;
    return float_bits(value) <= float_bits(FLT_MAX) ? value : value > 0 ? FLT_MAX : 0;
}

// Turns weighted sums of lights into a texel.
static inline void store_mean(const double sums[LIGHT_CHANNELS], float rgb[3])
{
    double per_weight = sums[WEIGHT] > 0 ? 1 / sums[WEIGHT] : 0;
    for (int c = 0; c < 3; c++) {
        rgb[c] = radiance_to_float(sums[c] * per_weight);
    }
}
