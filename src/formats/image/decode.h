// From a file's bytes to pixels. The format is told from the bytes, not from a name.
#pragma once

#include "formats/image/color_space.h"
#include "formats/image/format.h"
#include "formats/image/gain_map.h"
#include "support/base/arena.h"
#include "support/base/image.h"

enum {
    MAX_IMAGE_SIDE = 32768,
    MAX_IMAGE_PIXELS = 32768 * 16384,
};

// What a file without a header holds: rows of little-endian texels.
typedef struct {
    int width, height, channels;
    const PixelType *type;
} RawLayout;

// The bytes before `offset` are not needed for now, so a mapped file's pages may be dropped. They
// must stay readable. Offsets only grow.
typedef void ConsumedListener(void *context, size_t offset);

// Starts as {0}: every channel as it is stored, with integer codes scaled to [0, 1].
typedef struct {
    bool as_rgb;          // Exactly 3 channels: grey is repeated, alpha dropped, and the rest 0.
    int face;             // Of a cubemap, in the order +X -X +Y -Y +Z -Z.
    const RawLayout *raw; // Reads the bytes as this, and looks for no header.
    const Image *into;    // Gets the pixels, in place of the arena. It must have their size.
    // Gives linear light, by this transfer and then, with as_rgb, by any usable gain map.
    const ToneCurve *transfer;
    ConsumedListener *on_consumed;
    void *consumed_context;
} DecodeOptions;

// The transfer function that a file is tagged with. Decoding reports it and does not apply it.
typedef enum {
    COLOR_UNTAGGED, // Or tagged as linear.
    COLOR_SRGB,
    COLOR_GAMMA,   // A PNG's gAMA chunk, other than 1.
    COLOR_PROFILE, // A PNG's ICC profile.
} ColorTag;

// OpenEXR's attribute of this name.
typedef enum {
    ENVMAP_NONE,
    ENVMAP_LATLONG,
    ENVMAP_CUBE,
} Envmap;

typedef struct {
    const Format *format;
    const PixelType *type; // The narrowest that holds what the file stores.
    int unorm_bits;        // Of red, where the type is unorm: 1 to 16. Otherwise 0.
    int width, height;
    int channels;    // In the file. A palette gives 3, or 4 with transparency.
    bool is_volume;  // A 3-D texture. `height` counts the rows of all its slices.
    bool is_grey;    // Then a second channel is alpha.
    bool is_guessed; // The size and type, for want of a header.
    bool is_block_compressed;
    int level_count, face_count;
    ColorTag color_tag;
    ColorSpace color; // All that its tags say, including that it is linear.
    GainMap gain_map;
    Envmap envmap;
    int exif_orientation;    // From 2 to 8 if the stored picture is turned or flipped by that.
    int ignored_orientation; // A PNG's, which few programs apply.
    bool may_undershoot;     // Its compression can take a dark value below 0.
} ImageInfo;

// Of the alpha that as_rgb drops from a file of integers, wherever it is above 0.
typedef struct {
    float least, most; // Both 0 if it is nowhere.
} AlphaRange;

typedef struct {
    ImageInfo info;
    Image image;        // The first face of the largest level. An .hdr is turned top row first.
    const char *recipe; // Or NULL. Untrusted text from the file.
    AlphaRange alpha;
} DecodedImage;

// The format that these bytes start as, or NULL, as for a raw file.
const Format *format_detect(Bytes file);

// Reads the header alone.
bool image_probe(Bytes file, ImageInfo *info, Error *error);

// The same, and refuses a truncated file, which may take a pass over its bytes.
bool image_probe_whole(Bytes file, ImageInfo *info, Error *error);

// Puts the recipe in the arena, or gives NULL if there is none. Reads no pixels.
bool image_probe_recipe(Bytes file, Arena *arena, const char **recipe, Error *error);

// The pixels and the recipe are put in the arena. NaN, infinite and negative values are kept.
bool image_decode(Bytes file, const DecodeOptions *options, Arena *arena, DecodedImage *decoded,
                  Error *error);
