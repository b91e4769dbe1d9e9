// One level of a prefiltered cubemap. The irradiance map is one more, of roughness 1.
#pragma once

#include "image/image.h"

// Relative error in luminance, against a sum over every pixel of the source.
typedef struct {
    int probe_count; // 0 at roughness 0, which is resampled and not convolved.
    double rms, max;
} ProbeError;

typedef struct {
    int size;
    double roughness;
    double energy; // As a share of the source's: ideally 1.
    ProbeError error;
} LevelSummary;

typedef struct {
    Image *faces;
    LevelSummary *summary;
} CubeLevel;
