// A JPEG's gain map: a second picture, after the first in the file, which says how much brighter
// each pixel really is. Its metadata is ISO 21496-1's, or the XMP of Adobe and Ultra HDR.
#pragma once

#include "support/base/buffer.h"
#include "support/base/image.h"

typedef enum {
    GAIN_MAP_NONE,
    GAIN_MAP_USABLE,
    GAIN_MAP_UNREAD,    // Apple's own kind, or metadata that is not understood.
    GAIN_MAP_MISSING,   // The first picture announces one, and the file ends without it.
    GAIN_MAP_TRUNCATED, // The file ends within it.
} GainMapStatus;

// light = (base + base_offset) 2^mix(least, most, map^(1 / gamma)) - offset
typedef struct {
    GainMapStatus status;
    size_t start; // Of its JPEG in the file.
    double least[3], most[3], gamma[3], base_offset[3], offset[3];
    bool has_own_primaries; // The formula holds in the map's primaries, not in the base's.
} GainMap;

// `end` is where the file's first picture ends.
GainMap gain_map_find(Bytes file, size_t end);

// `map` is its picture as stored, of any size, and `image` is linear RGB.
void gain_map_apply(const GainMap *gain_map, const Image *map, const Image *image);
