// The structure of a JPEG file (ITU-T T.81, annex B): a series of markers, most of which head a
// segment of data.
#pragma once

#include "support/base/buffer.h"

#define JPEG_SIGNATURE "\xff\xd8\xff"

enum {
    MARKER_END_OF_IMAGE = 0xd9,
    MARKER_APP1 = 0xe1,
    MARKER_APP2 = 0xe2,
};

typedef struct {
    int marker;
    Bytes data;
    size_t end; // The offset in the file of what follows.
} JpegSegment;  // Starts as {0}.

// Moves to the next segment, skipping coded pixels. False where the file ends first, and after the
// end of the image.
bool jpeg_next_segment(Bytes file, JpegSegment *segment);

// Moves to the next segment with this marker that starts with this name and its NUL. Its data is
// then what follows those.
bool jpeg_next_named(Bytes file, int marker, const char *name, JpegSegment *segment);
