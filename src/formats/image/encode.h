// From pixels to a file's bytes.
#pragma once

#include "formats/image/encoding.h"
#include "formats/image/format.h"
#include "formats/image/primaries.h"
#include "support/base/image.h"
#include "support/compute/compute.h"

// A value at most this far outside a type's range is a rounding error: it is clamped, and not
// counted as saturated.
#define RANGE_TOLERANCE 1e-4f

// A leading column of a CSV file, which says where each texel stands.
typedef struct {
    const char *name;
    const double *values; // One for each column, or for each row, of the Image.
} Coordinate;

// Only `format` is required.
typedef struct {
    const Format *format;
    const PixelType *type;        // NULL: the first of the format's that suits the encoding.
    const Encoding *encoding;     // NULL: linear.
    const Primaries *primaries;   // NULL: Rec.709. See encode_labels_primaries.
    bool zstd;                    // Where the format allows it.
    bool labels_srgb;             // For sRGB-encoded u8 in KTX2 or DDS: the GPU decodes.
    bool reverse_rows;            // The file, or each slice, starts with its last row.
    const char *recipe;           // One line of JSON, stored where the format holds it.
    const char *channel_names[4]; // For messages, comments and CSV headings. NULL: R, G, B, A.
    const char *identifier;       // Of a C array, valid in C and C++. NULL: "pixels".
    // Above 1, the Image is so many slices, one below the other. KTX2 and DDS store a 3-D texture.
    int slices;
    Coordinate z;    // Of each slice.
    Coordinate x, y; // Without values: "column" and "row", counted from 0.
    // For the light in EncodeStats, which is not summed without it.
    double (*solid_angle)(const void *projection, const Image *image, int x, int y);
    const void *projection;
} EncodeOptions;

// What is about to be stored.
typedef struct {
    int channels;
    bool is_cubemap; // Or has several levels.
} Contents;

typedef struct {
    double max_error;     // The largest |stored - given|, not counting saturation.
    size_t saturated;     // Values that the type cannot hold. NaN becomes 0.
    float extreme;        // Of those, the farthest from the range.
    float extreme_excess; // How far.
    int extreme_channel;
    // Of block compression: the sum of |stored - given| / given, and the count of values in it.
    double relative_error_sum;
    size_t compressed;
    double light_given[MAX_LEVELS][3], light_stored[MAX_LEVELS][3]; // Within the type's range.
} EncodeStats;

// Adds one image's statistics to those of several.
void encode_stats_add(EncodeStats *total, const EncodeStats *part);

// Whether the file states `primaries`, which are not NULL, in a way that other programs read.
bool encode_labels_primaries(const EncodeOptions *options);

// Makes those checks of image_encode that need no pixels.
bool encode_check(const EncodeOptions *options, Contents contents, Error *error);

// For options that pass encode_check: the type with the default filled in, and the channels in the
// file. Padding is 0, or 1 in alpha.
const PixelType *encode_type(const EncodeOptions *options);
int encode_stored_channels(const EncodeOptions *options, int channels);

float encode_largest_value(const EncodeOptions *options); // Larger ones are clipped.

// Fills `file`, which starts empty and is the caller's to free, after a failure too. Each level of
// the texture is half the size of the one before, rounded down. Progress is reported to `compute`.
bool image_encode(const Texture *texture, const EncodeOptions *options, const Compute *compute,
                  Buffer *file, EncodeStats *stats, Error *error);

// The image's values as a shader reads them back from such a file, in the same order. NULL when
// memory runs out.
float *image_round(const Image *image, const EncodeOptions *options, Arena *arena, Error *error);

// An 8-bit picture for display, such as a report's error map.
typedef struct {
    int width, height;
    const uint8_t *rgb; // Three bytes a pixel, top row first.
} Picture;

// Appends a PNG file to `file`.
bool picture_encode_png(const Picture *picture, Buffer *file, Error *error);
