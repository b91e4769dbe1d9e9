// The source's spherical harmonics, from its tree.
#pragma once

#include "core/environment/harmonics.h"
#include "core/environment/tree.h"

// Adds all the source's light, times `scale`, to `harmonics->radiance`.
void project_harmonics(const Tree *tree, double scale, Harmonics *harmonics);
