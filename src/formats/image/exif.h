// Exif metadata, as JPEG and PNG files hold it.
#pragma once

#include "support/base/buffer.h"

enum {
    LAST_ORIENTATION = 8
};

// 1 is upright, and the others are turned or flipped. 0 if the TIFF structure states none.
int exif_orientation(Bytes tiff);
