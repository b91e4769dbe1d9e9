// What a stored value stands for. A table's file is never tagged with it: the shader decodes.
#pragma once

#include "formats/image/pixel_type.h"
#include "support/base/arena.h"

typedef enum {
    ENCODING_LINEAR,
    ENCODING_SRGB,  // R, G and B go through the sRGB curve; A is linear.
    ENCODING_RGBD,  // value = rgb^2.2 / alpha
    ENCODING_GAMMA, // value = rgb^2.2; A is linear.
} EncodingId;

typedef struct {
    Entry entry;
    EncodingId id;
    unsigned types; // Bit `id` is set for each PixelType that it can be stored as.

    double (*curve)(double stored); // For R, G and B, before any division by alpha.

    // In place, from one texel's stored R, G, B, A to its values.
    void (*decode)(float texel[4]);
} Encoding;

extern const Catalog ENCODINGS; // Indexed by EncodingId.

const Encoding *encoding_of(EncodingId id);
bool encoding_allows(const Encoding *encoding, const PixelType *type);

// The curve at each code of u8 or u16.
const float *encoding_tabulate(const Encoding *encoding, const PixelType *type, Arena *arena,
                               Error *error);

// The curves of IEC 61966-2-1.
double srgb_to_linear(double stored);
double srgb_from_linear(double value);
