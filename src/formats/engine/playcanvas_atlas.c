// PlayCanvas's envAtlas, as its EnvLighting.generateAtlas lays it out: 13 panoramas, each inside a
// border, in one square RGBP picture. The shader's coordinates are those of a picture of 512
// texels, so a larger one has a wider border.
#include <math.h>

#include "core/environment/equirectangular.h"
#include "formats/engine/container.h"

enum {
    UNIT_WIDTH = 512,
    LARGEST_VALUE = 64
};

typedef struct {
    int x, y, width; // With the border, in a picture of UNIT_WIDTH. The height is half the width.
    double roughness;
} Tile;

static const Tile TILES[] = {
    // The mirror's mip chain.
    {0, 0, 512, 0},
    {256, 256, 256, 0},
    {384, 384, 128, 0},
    {448, 448, 64, 0},
    {480, 480, 32, 0},
    {496, 496, 16, 0},
    // The engine's own lobes: roughness = 1 - log2(power) / 11, for the powers 512, 128 ... 1.
    {0, 256, 256, 2.0 / 11},
    {0, 384, 128, 4.0 / 11},
    {0, 448, 64, 6.0 / 11},
    {0, 480, 32, 8.0 / 11},
    {0, 496, 16, 10.0 / 11},
    {0, 504, 8, 1},
    // Irradiance.
    {128, 384, 64, 1},
};

static Vec3 swap_x_and_z(Vec3 v)
{
    return (Vec3){v.z, v.y, v.x};
}

static Vec3 tile_direction(FaceSize size, FacePoint point)
{
    return swap_x_and_z(equirectangular_direction(size, point));
}

static FacePoint tile_locate(FaceSize size, Vec3 direction)
{
    return equirectangular_locate(size, swap_x_and_z(direction));
}

static const Projection TILE_PROJECTION = {
    {"equirectangular", "u = 0.5 + atan2(x, z) / (2 pi)"},
    .face_count = 1,
    .quarter_turns_across = 4,
    .quarter_turns_down = 2,
    .uniform_rows = true,
    .direction = tile_direction,
    .locate = tile_locate,
    .solid_angle = equirectangular_solid_angle,
    .across_edge = equirectangular_across_edge,
};

// The picture is twice as wide as `size`, as the largest panorama is twice as wide as high.
static int list_tiles(int size, FilteredMap tiles[MAX_TILES])
{
    int scale = 2 * size / UNIT_WIDTH;
    for (size_t i = 0; i < COUNT_OF(TILES); i++) {
        int width = TILES[i].width;
        tiles[i] = (FilteredMap){.roughness = TILES[i].roughness,
                                 .size = {scale * (width - 2), scale * (width / 2 - 2)},
                                 .projection = &TILE_PROJECTION};
    }
    return COUNT_OF(TILES);
}

// value = (rgb (8 - 7 alpha))^2. The GPU filters before the shader decodes, so alpha must vary
// smoothly: it is the largest that holds the colour.
static void encode_rgbp(const float rgb[3], float rgba[4], EncodeStats *stats)
{
    float roots[3];
    float largest = 1;
    for (int c = 0; c < 3; c++) {
        if (rgb[c] > LARGEST_VALUE) {
            EncodeStats clipped = {.saturated = 1,
                                   .extreme = rgb[c],
                                   .extreme_excess = rgb[c] - LARGEST_VALUE,
                                   .extreme_channel = c};
            encode_stats_add(stats, &clipped);
        }
        roots[c] = sqrtf(fminf(rgb[c], LARGEST_VALUE));
        largest = fmaxf(largest, roots[c]);
    }
    rgba[3] = floorf((8 - largest) / 7 * 255) / 255;
    for (int c = 0; c < 3; c++) {
        rgba[c] = roots[c] / (8 - 7 * rgba[3]);
    }
}

static bool write_atlas(const Lighting *lighting, const Packing *packing, Error *error)
{
    int scale = lighting->tiles[0].size.width / (UNIT_WIDTH - 2);
    FaceSize size = {scale * UNIT_WIDTH, scale * UNIT_WIDTH};
    Image atlas = scratch_image(packing, size, 3, error);
    Image encoded = scratch_image(packing, size, 4, error);
    if (!atlas.pixels || !encoded.pixels) {
        return false;
    }
    for (int i = 0; i < lighting->tile_count; i++) {
        Texel corner = {0, scale * TILES[i].x, scale * TILES[i].y};
        map_copy_face(&lighting->tiles[i], 0, scale, &atlas, corner);
    }
    for (int y = 0; y < size.height; y++) {
        for (int x = 0; x < size.width; x++) {
            encode_rgbp(image_pixel(&atlas, x, y), image_pixel(&encoded, x, y), packing->stats);
        }
    }
    return pack_image(packing, &encoded, packing->file, error);
}

const Container PLAYCANVAS_ATLAS = {
    {"png", "PlayCanvas's atlas"},  .format = FORMAT_PNG,       .type = TYPE_U8,
    .largest_value = LARGEST_VALUE, .min_size = UNIT_WIDTH / 2, .max_size = 2048,
    .fixes_levels = true,           .list_tiles = list_tiles,   .write = write_atlas,
};
