// The geometry of a cubemap, as GL, Vulkan, D3D and Metal all define it.
#pragma once

#include "core/environment/projection.h"

// The point (s, t) of a face, each in [-1, 1], lies in direction normal + s right + t down.
typedef struct {
    Vec3 normal, right, down;
} FaceAxes;

extern const FaceAxes CUBE_AXES[CUBE_FACES];

Vec3 cube_point_direction(FaceSize size, FacePoint point);
FacePoint cube_locate(FaceSize size, Vec3 direction);
FacePoint cube_locate_near(FaceSize size, Vec3 direction, FacePoint point);
double cube_solid_angle(FaceSize size, int x, int y);
Texel cube_across_edge(FaceSize size, Texel outside);
Vec3 cube_column_term(FaceSize size, int face, int i);
RowTerm cube_row_term(FaceSize size, int face, int j);

// The members that every Projection of this geometry shares.
#define CUBE_GEOMETRY                                                                              \
    .face_count = CUBE_FACES, .quarter_turns_across = 1, .quarter_turns_down = 1,                  \
    .direction = cube_point_direction, .locate = cube_locate, .solid_angle = cube_solid_angle,     \
    .across_edge = cube_across_edge, .three_way_corners = true, .column_term = cube_column_term,   \
    .row_term = cube_row_term, .locate_near = cube_locate_near

// The rest is shorthand for code that works on cubemaps alone.

static inline Vec3 cube_direction(int size, Texel texel)
{
    return cube_point_direction((FaceSize){size, size}, texel_centre(texel));
}

static inline Texel cube_texel_at(int size, Vec3 direction)
{
    return projection_texel_at(CUBE_PROJECTION, (FaceSize){size, size}, direction);
}

// Counts through a level's texels, face by face and row by row.
static inline Texel cube_nth_texel(int size, int index)
{
    return (Texel){index / (size * size), index % size, index / size % size};
}

static inline Vec3 cube_face_direction(int face, float s, float t)
{
    const FaceAxes *axes = &CUBE_AXES[face];
    Vec3 in_plane = vec3_add(vec3_scale(axes->right, s), vec3_scale(axes->down, t));
    return vec3_normalize(vec3_add(axes->normal, in_plane));
}
