// Stage 2: the ways to turn points of the unit square into half vectors.
#pragma once

#include "base/catalog.h"

typedef struct {
    Entry entry;
} Sampler;

extern const Catalog SAMPLERS;
