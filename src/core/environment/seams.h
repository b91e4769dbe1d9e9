// Whether a picture's light is continuous where its edges meet on the sphere.
#pragma once

#include "core/environment/projection.h"

// A face's cell is flipped first, and then perhaps transposed: that gives all eight orientations.
typedef struct {
    FaceCell cell;
    bool is_transposed;
} Placement;

// One way to read a picture as a cube.
typedef struct {
    const Image *picture; // RGB. It may hold NaN, infinite and negative values.
    int size;             // Of a face.
    Placement faces[CUBE_FACES];
} CubeNet;

typedef struct {
    double mismatch; // The relative step across a seam, summed over all twelve.
    int open_count;  // Of the seams whose step is far larger than the steps beside it.
    int open_by_face[CUBE_FACES];
} Seams;

Seams seams_of_cube(const CubeNet *net);

// Of a panorama's left and right edges.
bool panorama_seam_is_open(const Image *picture);

// From 0 for the same colour towards 1. Differences well below `dark` do not count.
double color_difference(const float a[3], const float b[3], double dark);
