// From pixels to a file's bytes.
#pragma once

#include "compute/compute.h"
#include "image/encoding.h"
#include "image/format.h"
#include "image/image.h"

// A value this little past the end of a type's range is rounding dust, and is moved to the end.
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
    bool zstd;                    // Where the format allows it.
    bool reverse_rows;            // The file starts with the Image's last row.
    const char *recipe;           // One line of JSON, stored where the format holds it.
    const char *channel_names[4]; // For messages, comments and CSV headings. NULL: R, G, B, A.
    const char *identifier;       // Of a C array, valid in C and C++. NULL: "pixels".
    Coordinate x, y;              // Without values: "column" and "row", counted from 0.
} EncodeOptions;

// What is about to be stored.
typedef struct {
    int channels;
    bool is_cubemap; // Or has several levels.
} Contents;

typedef struct {
    double max_error;    // The largest |stored - given|, not counting saturation.
    size_t saturated;    // Values that the type cannot hold. NaN becomes 0.
    float extreme;       // Of those, the farthest from the range...
    int extreme_channel; // ...and its channel.
} EncodeStats;

// Refuses at once what image_encode would refuse whatever the pixels are.
bool encode_check(const EncodeOptions *options, Contents contents, Error *error);

// For options that pass encode_check: the type with the default filled in, and the channels in the
// file. Padding is 0, or 1 in alpha.
const PixelType *encode_type(const EncodeOptions *options);
int encode_stored_channels(const EncodeOptions *options, int channels);

// Fills `file`, which starts empty and is the caller's to free, after a failure too. Each level of
// the texture is half the size of the one before, rounded down. `compute` hears of the progress.
bool image_encode(const Texture *texture, const EncodeOptions *options, const Compute *compute,
                  Buffer *file, EncodeStats *stats, Error *error);

// Something to look at, such as a report's error map.
typedef struct {
    int width, height;
    const uint8_t *rgb; // Three bytes a pixel, top row first.
} Picture;

// Appends a PNG file to `file`.
bool picture_encode_png(const Picture *picture, Buffer *file, Error *error);
