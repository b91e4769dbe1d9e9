// What a file says about its colours, from each kind of tag that formats share.
#pragma once

#include "formats/image/primaries.h"
#include "formats/image/tone_curve.h"
#include "support/base/buffer.h"

typedef struct {
    ToneCurve transfer;
    Primaries primaries;
    // Whether the file has a tag for that part which could not be understood.
    bool has_unread_transfer, has_unread_primaries;
} ColorSpace; // {0} where a file states nothing.

// Takes all zeros as stating nothing, as some writers of Radiance files mean them.
void color_space_set_primaries(ColorSpace *color, Primaries primaries);

// From the code points of ITU-T H.273.
ColorSpace color_space_of_cicp(int primaries, int transfer);

// From the numbers in a Khronos data format descriptor.
ColorSpace color_space_of_khronos(int primaries, int transfer);

// From an ICC profile of the usual kind, which has a curve and three primaries.
ColorSpace color_space_of_icc(Bytes profile);
