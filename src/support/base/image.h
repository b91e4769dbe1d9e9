// Pixels in memory.
#pragma once

#include "support/base/common.h"

typedef struct {
    int width, height;
    int channels;  // 1 to 4, which files store as R, G, B, A.
    float *pixels; // Rows in file order, channels interleaved.
} Image;

enum {
    CUBE_FACES = 6, // +X, -X, +Y, -Y, +Z, -Z.
    MAX_LEVELS = 16,
};

// A flat image is a texture of one level and one face.
typedef struct {
    int level_count;
    int face_count;
    Image images[MAX_LEVELS][CUBE_FACES];
} Texture;

static inline float *image_pixel(const Image *image, int x, int y)
{
    return image->pixels + ((size_t)y * (size_t)image->width + (size_t)x) * (size_t)image->channels;
}

static inline Texture texture_of_image(Image image)
{
    return (Texture){.level_count = 1, .face_count = 1, .images = {{image}}};
}
