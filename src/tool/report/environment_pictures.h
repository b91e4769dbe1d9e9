// Pictures of a baked environment, all at one exposure.
#pragma once

#include "core/environment/environment.h"
#include "core/table/table.h"
#include "tool/report/canvas.h"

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
} Scene;

bool scene_prepare(const Environment *environment, const Compute *compute, Arena *arena,
                   Scene *scene, Error *error);

// Draws one level as an equirectangular picture, oriented like the source.
bool scene_draw_equirect(const Scene *scene, const Image faces[CUBE_FACES], Arena *arena,
                         Canvas *canvas, Error *error);

bool scene_draw_spheres(const Scene *scene, const SphereMaterial *material, Arena *arena,
                        Canvas *canvas, Error *error);
