// The file formats. A format's name is its extension.
#pragma once

#include "formats/image/pixel_type.h"
#include "support/base/buffer.h"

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
    FORMAT_WRITTEN_COUNT, // The rest are only read.
    FORMAT_KTX = FORMAT_WRITTEN_COUNT,
    FORMAT_JPEG,
    FORMAT_TGA,
    FORMAT_BMP,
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
    bool is_lossy; // Its compression moves values by several codes.

    // The codec, for encode.c and decode.c. Any member may be NULL.
    const char *signature;         // What its files start with,
    bool (*starts_as)(Bytes file); // or a test, where no fixed bytes tell.
    bool (*write)(struct Encoder *encoder, Error *error);
    bool (*read)(struct Decoder *decoder, Error *error);
} Format;

// Both are indexed by FormatId.
extern const Catalog FORMATS; // Those that are written.
extern const Catalog ALL_FORMATS;

extern const char *const COMPONENT_NAMES[4]; // R, G, B and A.

// By the path's extension, in any letter case, or NULL.
const Format *format_find(const char *path);

// The same, with an error that offers the nearest extension and lists them all.
const Format *format_require(const char *path, Error *error);

bool format_allows(const Format *format, const PixelType *type);
