// Brings a source picture into the arrangement that its shape's projection describes.
#pragma once

#include "core/environment/projection.h"
#include "support/base/arena.h"
#include "support/base/notes.h"

// What is known about a picture, beside its shape.
typedef enum {
    ARRANGEMENT_UNKNOWN, // Programs differ, so the filled cells and the seams decide.
    ARRANGEMENT_STATED,  // The faces are known by their axes. The seams only confirm that.
    ARRANGEMENT_OPENEXR, // That of OpenEXR's envmap attribute, as a panorama or a 1:6 strip.
} Arrangement;

// Works in place, on an RGB picture that has a projection. Notes seams that stay open, and any
// unusual change. Appends the layout's name to `layout`.
bool arrange_picture(const Image *picture, Arrangement arrangement, Buffer *layout, Notes *notes,
                     Error *error);
