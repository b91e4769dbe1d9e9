// The CubeUV atlas that three.js reads before version 0.187 (cube_uv_reflection_fragment.glsl).
//
// Each roughness is a block of 3 x 2 faces, and each face has a border of one texel. The blocks
// halve from the bottom left corner upward, down to faces of 16. Six rougher ones of that size
// follow to the right.
#include <math.h>

#include "formats/engine/container.h"

enum {
    SMALLEST_FACE = 16,
    SMALL_BLOCKS = 7,
};

static const double SMALL_BLOCK_ROUGHNESS[SMALL_BLOCKS] = {
    0.21, 0.305, 0.4, 0.4 + 0.4 / 3, 0.4 + 0.8 / 3, 0.8, 1,
};

// From a block's top left. The engine's order is -X -Y -Z over +X +Y +Z in its world, and it
// negates x to read a cubemap.
static const int FACE_IN_CELL[CUBE_FACES] = {0, 3, 5, 1, 2, 4};

static FilteredMap block(int face_size, double roughness)
{
    return (FilteredMap){.roughness = roughness,
                         .size = {face_size - 2, face_size - 2},
                         .projection = CUBE_PROJECTION};
}

// The shader picks the face size 2^m, with m = -2 log2(1.16 roughness).
static int list_tiles(int size, FilteredMap tiles[MAX_TILES])
{
    int count = 0;
    for (int face = size; face > SMALLEST_FACE; face /= 2) {
        tiles[count++] = block(face, face == size ? 0 : 1 / (1.16 * sqrt(face)));
    }
    for (int i = 0; i < SMALL_BLOCKS; i++) {
        tiles[count++] = block(SMALLEST_FACE, SMALL_BLOCK_ROUGHNESS[i]);
    }
    return count;
}

static bool write_atlas(const Lighting *lighting, const Packing *packing, Error *error)
{
    int size = lighting->tiles[0].size.width + 2;
    FaceSize atlas_size = {3 * max_int(size, SMALL_BLOCKS * SMALLEST_FACE), 4 * size};
    Image atlas = scratch_image(packing, atlas_size, 3, error);
    if (!atlas.pixels) {
        return false;
    }
    for (int i = 0; i < lighting->tile_count; i++) {
        const FilteredMap *tile = &lighting->tiles[i];
        int face = tile->size.width + 2;
        int left = 3 * face * max_int(i - (lighting->tile_count - SMALL_BLOCKS), 0);
        int top = 2 * face;
        for (int cell = 0; cell < CUBE_FACES; cell++) {
            Texel corner = {0, left + cell % 3 * face, top + cell / 3 * face};
            map_copy_face(tile, FACE_IN_CELL[cell], 1, &atlas, corner);
        }
    }
    return pack_image(packing, &atlas, packing->file, error);
}

const Container THREEJS_ATLAS = {
    {"exr", "three.js's CubeUV atlas"}, .format = FORMAT_EXR, .type = TYPE_F16,
    .min_size = SMALLEST_FACE,          .max_size = 2048,     .fixes_levels = true,
    .list_tiles = list_tiles,           .write = write_atlas,
};
