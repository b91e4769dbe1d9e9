// Sources for the environment tests, and their geometry worked out a second time.
#pragma once

#include "core/environment/environment.h"
#include "helpers/helpers.h"

extern Notes bake_notes; // Of the last bake.

Image sky_flat(int width, int height, float radiance);
void sky_paint(const Image *sky, int x, int y, Vec3 rgb);

// Fills an equirectangular picture or a cross from a function of direction.
Image sky_from(int width, int height, Vec3 (*radiance)(Vec3 direction));

// Red, green and blue run from 1 to 3 along X, Y and Z.
Vec3 ramp_radiance(Vec3 direction);

typedef struct {
    double direction[3];
    double solid_angle; // 0 in a cross's empty cells.
} SkyPixel;

SkyPixel sky_pixel(const Image *sky, int x, int y);

// At any point, in pixels from the top left corner. The solid angle is that of a square pixel
// there.
SkyPixel sky_point(const Image *sky, double x, double y);

double sky_energy(const Image *sky); // Of its luminance.

double projection_energy(const Projection *projection, const Image *faces); // Likewise.

// One level of that size and roughness, and the least of everything else.
EnvironmentSettings single_level(int size, double roughness);

const Environment *bake_sky(Image sky, EnvironmentSettings settings);
const Environment *bake_sky_with(const Compute *compute, Image sky, EnvironmentSettings settings);

// Only those maps. The settings give the orientation, and the size that the source is reconstructed
// for.
Environment filter_sky_into(Image sky, EnvironmentSettings settings, FilteredMap *maps, int count);
FilteredMap filter_sky(Image sky, EnvironmentSettings settings, FilteredMap map);

int texel_count(const Image faces[CUBE_FACES]);
const float *nth_texel(const Image faces[CUBE_FACES], int index);
Vec3 nth_direction(const Image faces[CUBE_FACES], int index);
