// How the source is turned into the cubemap's axes. Every output follows it.
#pragma once

#include "support/base/common.h"

typedef struct {
    bool mirror;     // Negates z, which flips an equirectangular source left to right.
    double rotation; // Then turns by these degrees about +Y: at 90, what was at +Z is at +X.
} Orientation;
