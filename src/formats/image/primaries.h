// Which red, green, blue and white a picture's linear values stand for.
#pragma once

#include "support/base/catalog.h"
#include "support/base/image.h"

typedef struct {
    double x, y; // CIE 1931.
} Chromaticity;

typedef struct {
    Chromaticity red, green, blue, white;
} Primaries; // {0} where a file states none.

typedef struct {
    Entry entry;
    Primaries primaries;
    int cicp, khronos; // Its numbers in ITU-T H.273 and in KTX2. 0 for none.
} NamedPrimaries;

extern const Catalog NAMED_PRIMARIES;
extern const Primaries *const REC709;

typedef struct {
    double rows[3][3];
} ColorMatrix;

bool primaries_are_stated(const Primaries *primaries);

// Whether they span a triangle around their white. The functions below need that.
bool primaries_are_valid(const Primaries *primaries);

// White stays white, by the Bradford transform.
ColorMatrix primaries_conversion(const Primaries *from, const Primaries *to);

// Whether that conversion does nothing. So sRGB's primaries match their own adaptation to D50,
// which is how ICC profiles and the programs that read them state sRGB.
bool primaries_match(const Primaries *a, const Primaries *b);

const NamedPrimaries *primaries_name(const Primaries *primaries); // Or NULL.
const char *primaries_in_words(const Primaries *primaries);       // For messages.

// Converts an RGB image in place. A pixel with a NaN or an infinity is left as it is.
void primaries_convert(const Primaries *from, const Primaries *to, const Image *image);
