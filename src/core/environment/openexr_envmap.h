// The two layouts of OpenEXR's envmap attribute. In both, the outermost pixels are centred on the
// edges, half a pixel further out than ours, so they are resampled. Both work in place, on RGB.
#pragma once

#include "core/environment/projection.h"

extern const FaceCell OPENEXR_CUBE_CELLS[CUBE_FACES];

bool openexr_resample_cube(const Image *strip, Error *error);

// It also turns the panorama, whose middle is +Z where ours is +X.
bool openexr_resample_latlong(const Image *panorama, Error *error);
