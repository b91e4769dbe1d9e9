// The geometry of a cubemap, as GL, Vulkan, D3D and Metal all define it.
#pragma once

#include "environment/vec3.h"
#include "image/image.h"

// The point (s, t) of a face, each in [-1, 1], lies in direction normal + s right + t down.
typedef struct {
    Vec3 normal, right, down;
} FaceAxes;

extern const FaceAxes CUBE_AXES[CUBE_FACES];

typedef struct {
    int face, x, y;
} Texel;

Vec3 cube_direction(int size, Texel texel); // Of its centre; unit length.
double cube_solid_angle(int size, int x, int y);

// The texel that a direction of any length points at.
Texel cube_texel_at(int size, Vec3 direction);

// The texel itself or, for one just past an edge of its face, the one across that edge.
Texel cube_wrap(int size, Texel texel);

// What a shader reads from a level of RGB faces: bilinear, and seamless across the edges.
void cube_sample(const Image faces[CUBE_FACES], Vec3 direction, float rgb[3]);

// The luminance of a level of RGB faces, integrated over the sphere.
double cube_energy(const Image faces[CUBE_FACES]);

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

static inline float *cube_texel(const Image faces[CUBE_FACES], Texel texel)
{
    return image_pixel(&faces[texel.face], texel.x, texel.y);
}

static inline double rgb_luminance(const float rgb[3]) // Rec. 709
{
    return 0.2126 * (double)rgb[0] + 0.7152 * (double)rgb[1] + 0.0722 * (double)rgb[2];
}
