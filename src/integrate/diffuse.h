// The albedo of Burley's diffuse lobe as Unity's HDRP has it (DisneyDiffuseNoPI):
//
//   (1 + k (1 - l)^5) (1 + k (1 - v)^5) / (1.03571 pi),   k = roughness (1 + L.V) - 1 / 2
#pragma once

#include "brdf/surface.h"

#define UNITY_DIFFUSE_NORMALISATION 1.03571

double unity_diffuse_albedo(Surface surface);
