// The files in which engines take an environment.
#pragma once

#include "core/environment/environment.h"
#include "formats/image/encode.h"
#include "support/base/json_writer.h"

enum {
    MAX_TILES = 16
};

// What a file is made from. The pixels are linear RGB, and are not yet within any range.
typedef struct {
    const char *name;
    const Texture *cube;
    const FilteredMap *tiles; // Of an atlas, in the order of its list_tiles.
    int tile_count;
    const Harmonics *harmonics;
} Lighting;

// Where it goes. The file starts empty, and the statistics at 0.
typedef struct {
    const EncodeOptions *options;
    const Compute *compute;
    Arena *scratch;
    Buffer *file;
    EncodeStats *stats;
} Packing;

typedef struct {
    Entry entry;      // The name is the file's extension, and the summary a noun for messages.
    bool is_code;     // It holds no pixels, and the next five members do not apply.
    FormatId format;  // The codec of its pixels.
    PixelTypeId type; // The only one that the engine takes.
    EncodingId encoding;
    float largest_value; // Brighter values are clipped. 0: the limit of the type and encoding.
    bool allows_zstd;
    bool holds_skybox; // The engine takes its background in the same kind of file.

    int min_size, max_size; // Unless 0, the size must be a power of two within these.
    bool fixes_levels;      // The file's layout leaves no choice of levels or their roughness.

    // For an atlas, which is made of these maps and not of the cube. Returns their count.
    int (*list_tiles)(int size, FilteredMap tiles[MAX_TILES]);
    bool (*write)(const Lighting *lighting, const Packing *packing, Error *error);
} Container;

extern const Container BABYLON_ENV, FILAMENT_KTX, GLTF_LIGHT, PLAYCANVAS_ATLAS, CESIUM_KTX2;
extern const Container THREEJS_KTX2, THREEJS_LOADER, THREEJS_ATLAS;

// The roughness that Babylon.js expects in a level of a cube of this size.
double babylon_level_roughness(int size, int level);

// The rest is for the writers.

// The cube in the options' format, as it is written without a container.
bool pack_cube(const Lighting *lighting, const Packing *packing, Error *error);

// Appends the image to `file` in the options' format, and adds to the statistics.
bool pack_image(const Packing *packing, const Image *image, Buffer *file, Error *error);

// The same for a face of a cube, which is not a file of its own and so has no recipe.
bool pack_face(const Packing *packing, const Image *face, bool bottom_row_first, Buffer *file,
               Error *error);

// A black image in the scratch arena. Its pixels are NULL on failure.
Image scratch_image(const Packing *packing, FaceSize size, int channels, Error *error);

void json_rgb(JsonWriter *json, const char *key, const double rgb[3]); // In a float's digits.
