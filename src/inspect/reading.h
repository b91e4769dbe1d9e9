// One way to read an image as a table: a convention, and the mistakes made in baking it.
#pragma once

#include "image/encoding.h"
#include "integrate/table.h"

// What a stored value stands for.
typedef enum {
    TRANSFER_LINEAR,
    TRANSFER_SRGB,
    TRANSFER_GAMMA,
    TRANSFER_RGBD,
    TRANSFER_SRGB_DECODED,
    TRANSFER_GAMMA_DECODED,
    TRANSFER_COUNT,
} TransferId;

// Which alpha went into the visibility term.
typedef enum {
    MASKING_RIGHT,
    MASKING_DIRECT_LIGHT,
    MASKING_UNSQUARED,
    MASKING_SQUARED_TWICE,
    MASKING_COUNT,
} MaskingId;

// Without mistakes, every member after the convention is 0.
typedef struct {
    Convention convention; // What the baker meant. A channel that is not recognised is NULL.
    TransferId transfer;
    MaskingId masking;
    bool squared_twice; // The roughness axis was squared, and then squared again for alpha.
    bool mirror_x;
    bool rounded_down;       // Integer codes were truncated.
    double shift_x, shift_y; // In texels, toward the axis's larger values.
    double gain;             // The values are 1 + gain times the true ones.
} Reading;

// A column, and a row in file order, of an image of this size.
typedef struct {
    int column, row;
    int width, height;
} TexelPlace;

// Where the baker really integrated that texel.
Surface reading_surface(const Reading *reading, TexelPlace texel);

// The term that the baker really used.
Visibility reading_visibility(const Reading *reading);

// The nearest of the encodings that a config can name.
const Encoding *reading_encoding(const Reading *reading);

const Channel *slot_padding(int slot); // What fills up a pixel: zero, or one in alpha.

// As a config would say it: a channel that is not recognised is `zero`, and those that merely fill
// up the pixel are left out.
Convention reading_convention(const Reading *reading);

// Those of the baking, not of the storing. One shift along both axes is one mistake.
int reading_mistakes(const Reading *reading);

// The same axes, pointing the same ways.
bool same_orientation(const Reading *a, const Reading *b);

// Alike in all but their channels, their rounding and the amount of their gain.
bool same_reading(const Reading *a, const Reading *b);

// For R, G and B, before any division by alpha.
double transfer_curve(TransferId transfer, double stored);

// In place, from a texel's stored R, G, B, A to its values.
void transfer_decode(TransferId transfer, float texel[4]);

TransferId transfer_of_encoding(const Encoding *encoding);

// Roughness is the square of this axis's coordinate.
extern const Axis SQRT_ROUGHNESS_AXIS;
