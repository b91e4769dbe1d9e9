// Pictures of a baked environment, all at one exposure.
#pragma once

#include "environment/environment.h"
#include "integrate/table.h"
#include "report/canvas.h"

enum {
    SPHERE_COUNT = 6 // In a row, with roughness from 0 to 1 in even steps.
};

typedef struct {
    const char *name;
    double f0, albedo;
} SphereMaterial;

typedef struct {
    const Environment *environment;
    double exposure;
    Table split_sum; // Of a and b.
} Studio;

bool studio_prepare(const Environment *environment, const Compute *compute, Arena *arena,
                    Studio *studio, Error *error);

// One level as an equirectangular picture, the way round that the source is.
bool studio_unwrap(const Studio *studio, const Image faces[CUBE_FACES], Arena *arena,
                   Canvas *canvas, Error *error);

bool studio_spheres(const Studio *studio, const SphereMaterial *material, Arena *arena,
                    Canvas *canvas, Error *error);
