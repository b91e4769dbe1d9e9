// The file formats. A format's name is its extension.
#pragma once

#include "base/buffer.h"
#include "image/pixel_type.h"

typedef enum {
    FORMAT_PNG,
    FORMAT_EXR,
    FORMAT_KTX2,
    FORMAT_DDS,
    FORMAT_HDR,
    FORMAT_H,
    FORMAT_INC,
    FORMAT_BIN,
    FORMAT_CSV,
} FormatId;

struct Encoder;
struct Decoder;

typedef struct {
    Entry entry;
    FormatId id;
    int type_count;
    PixelTypeId types[TYPE_COUNT]; // The default first.
    int stored_channels[4];        // For 1 to 4 channels of a type that is not packed.
    bool holds_cubemaps;           // And mip chains.
    bool allows_zstd;

    // The codec, for encode.c and decode.c. Only `write` is never NULL.
    const char *signature; // What its files start with, if they are binary.
    bool (*write)(struct Encoder *encoder, Error *error);
    bool (*read)(struct Decoder *decoder, Error *error);
} Format;

extern const Catalog FORMATS; // Indexed by FormatId.

extern const char *const COMPONENT_NAMES[4]; // R, G, B and A.

// By the path's extension, in any letter case, or NULL.
const Format *format_find(const char *path);

// The same, with an error that offers the nearest extension and lists them all.
const Format *format_require(const char *path, Error *error);

bool format_allows(const Format *format, const PixelType *type);
