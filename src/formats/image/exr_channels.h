// Which of an EXR file's named channels make the picture.
#pragma once

#include <openexr.h>

#include "formats/image/pixel_type.h"

typedef struct {
    const PixelType *type; // NULL where the file lacks it.
    size_t offset;         // The bytes in a pixel of the channels before it.
} ExrChannel;

typedef struct {
    int count;
    ExrChannel chosen[4];
    bool is_grey;
    PixelTypeId widest; // Of the chosen.
    size_t pixel_size;  // Of all in the file.
} ExrChannels;

// R, G, B and A, or else Y and A, or else the only channel. Where the file has no such channels
// outside a layer, those of its one colour layer, or of the layer that Blender calls Combined.
bool exr_choose_channels(const exr_attr_chlist_t *list, ExrChannels *channels, Error *error);
