// The environment filtered for one roughness: a level of a cubemap, the irradiance map, a tile of
// an atlas.
#pragma once

#include "core/environment/lobe.h"
#include "core/environment/projection.h"
#include "support/base/arena.h"
#include "support/compute/compute.h"

// Relative error in luminance, against a direct integral over the whole source.
typedef struct {
    int probe_count; // 0 at roughness 0, which is resampled and not convolved.
    double rms, max;
} ProbeError;

typedef struct {
    int size; // Of a face.
    double roughness;
    double energy; // As a share of the source's: ideally 1. 0 for a list of directions.
    ProbeError error;
} LevelSummary;

typedef struct {
    double roughness; // 0 to 1. At 0 the source is sharp, and at 1 the result is irradiance / pi.
    FaceSize size;
    const Projection *projection; // NULL where `directions` is given.
    const Vec3 *directions;       // Of unit length: one for each texel of one face, row by row.
    const Lobe *lobe; // NULL stands for GGX_LOBE, of which the comment on `roughness` speaks.

    // The results.
    Image faces[CUBE_FACES]; // RGB.
    LevelSummary summary;
} FilteredMap;

static inline int map_face_count(const FilteredMap *map)
{
    return map->projection ? map->projection->face_count : 1;
}

static inline int map_texel_count(const FilteredMap *map)
{
    return map_face_count(map) * map->size.width * map->size.height;
}

// Counts through the texels, face by face and row by row.
static inline Texel map_nth_texel(const FilteredMap *map, int index)
{
    int row = index / map->size.width;
    return (Texel){row / map->size.height, index % map->size.width, row % map->size.height};
}

static inline float *map_texel(const FilteredMap *map, Texel texel)
{
    return image_pixel(&map->faces[texel.face], texel.x, texel.y);
}

static inline Vec3 map_direction(const FilteredMap *map, Texel texel)
{
    return map->projection ? map->projection->direction(map->size, texel_centre(texel))
                           : map->directions[texel.y * map->size.width + texel.x];
}

double map_solid_angle(const FilteredMap *map, Texel texel);

// What each colour has above `limit`, integrated over the sphere: at 0, all its light. False if no
// value passes the limit.
bool map_light_above(const FilteredMap *map, float limit, const Compute *compute, double rgb[3]);

// Copies one face of a projection's map into an RGB picture, inside a border of the light that lies
// beyond its edges. The top left texel of the border goes to (corner.x, corner.y).
void map_copy_face(const FilteredMap *map, int face, int border, const Image *picture,
                   Texel corner);

// Lays out each level's faces in one picture, in their cells and inside their borders. Unused cells
// are black. No cell may be flipped. A projection without cells keeps its faces.
bool map_lay_out(const Projection *projection, const Texture *faces, Arena *arena,
                 Texture *pictures, Error *error);

// Of a texel in one of those pictures. A border has none.
double picture_solid_angle(const void *projection, const Image *picture, int x, int y);
