// A hypothesis about how an image was baked: a convention, and the mistakes that the baker made.
#pragma once

#include "core/table/table.h"
#include "formats/image/encoding.h"

// The transfer function between a stored value and the linear one.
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
    Convention convention; // As the baker intended it. An unrecognised channel is NULL.
    TransferId transfer;
    MaskingId masking;
    bool mirror_x;
    bool rounded_down;       // Integer codes were truncated.
    double shift_x, shift_y; // In texels, toward the axis's larger coordinates.
    double gain;             // The values are 1 + gain times the true ones.
} Hypothesis;

// A column, and a row in file order, of an image of this size.
typedef struct {
    int column, row;
    int width, height;
} TexelPlace;

// The shading point at which the baker integrated this texel, mistakes included.
ShadingPoint hypothesis_point(const Hypothesis *hypothesis, TexelPlace texel);

// The visibility term that the baker used, mistakes included.
Visibility hypothesis_visibility(const Hypothesis *hypothesis);

// The transfer as a config's encoding. Values that were decoded by mistake count as linear.
const Encoding *hypothesis_encoding(const Hypothesis *hypothesis);

const Channel *slot_padding(int slot); // The channel of an unused slot: zero, or one in alpha.

// The convention as a config states it: an unrecognised channel is `zero`, and trailing padding is
// left out.
Convention hypothesis_convention(const Hypothesis *hypothesis);

// Counts the mistakes in baking, not those in storing. An equal shift on both axes counts once.
int hypothesis_mistakes(const Hypothesis *hypothesis);

// The same axes, pointing the same ways.
bool same_orientation(const Hypothesis *a, const Hypothesis *b);

// Ignores the channels, the rounding and the size of a nonzero gain.
bool same_hypothesis(const Hypothesis *a, const Hypothesis *b);

// Lists where `hypothesis` differs from `base`, such as "grid ends, first row rough".
void hypothesis_describe_difference(const Hypothesis *hypothesis, const Hypothesis *base,
                                    Buffer *out);

// In place, from a texel's stored R, G, B, A to its values.
void transfer_decode(TransferId transfer, float texel[4]);

TransferId transfer_of_encoding(const Encoding *encoding);
