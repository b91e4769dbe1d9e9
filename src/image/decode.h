// From a file's bytes to pixels. The format is told from the bytes, not from a name.
#pragma once

#include "base/arena.h"
#include "image/format.h"
#include "image/image.h"

enum {
    MAX_IMAGE_SIDE = 32768,
    MAX_IMAGE_PIXELS = 32768 * 16384,
    MAX_RAW_LAYOUTS = 32,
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
    bool unorm_is_srgb;   // The colours of a u8 or u16 file are decoded from sRGB.
    const RawLayout *raw; // Reads the bytes as this, and looks for no header.
    ConsumedListener *on_consumed;
    void *consumed_context;
} DecodeOptions;

// What a file claims about its values. Decoding never acts on it.
typedef enum {
    COLOR_UNTAGGED, // Or tagged as linear.
    COLOR_SRGB,
    COLOR_GAMMA,   // A PNG's gAMA chunk, other than 1.
    COLOR_PROFILE, // A PNG's ICC profile.
} ColorTag;

typedef struct {
    const Format *format;
    const PixelType *type; // The narrowest that holds what the file stores.
    int unorm_bits;        // Of red, where the type is unorm: 1 to 16. Otherwise 0.
    int width, height;
    int channels; // In the file. A palette gives 3, or 4 with transparency.
    bool is_grey; // Then a second channel is alpha.
    int level_count, face_count;
    ColorTag color_tag;
} ImageInfo;

typedef struct {
    ImageInfo info;
    Image image;        // The first face of the largest level. An .hdr is turned top row first.
    const char *recipe; // Or NULL. Whoever made the file wrote it: parse with care.
} DecodedImage;

// The format that these bytes start as, or NULL, as for a raw file.
const Format *format_detect(Bytes file);

// Reads the header alone.
bool image_probe(Bytes file, ImageInfo *info, Error *error);

// The pixels and the recipe are put in the arena. NaN, infinite and negative values are kept.
bool image_decode(Bytes file, const DecodeOptions *options, Arena *arena, DecodedImage *decoded,
                  Error *error);

// The square, 2:1 and 4:1 layouts that a raw file of this size could have. Returns how many.
int raw_plausible_layouts(size_t file_size, RawLayout layouts[MAX_RAW_LAYOUTS]);
