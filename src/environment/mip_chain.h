// Which roughness each level of a prefiltered cubemap holds.
#pragma once

#include "base/catalog.h"
#include "image/image.h"

// A level's `position` is level / (levels - 1).
typedef struct {
    Entry entry;
    double (*roughness_at)(double position);
    double (*position_of)(double roughness);
    const char *expression; // The position in shader syntax, from `roughness`.
} MipMapping;

extern const Catalog MIP_MAPPINGS;

typedef struct {
    int level_count;           // 1 to MAX_LEVELS.
    const MipMapping *mapping; // NULL: `listed` holds the roughnesses.
    double listed[MAX_LEVELS]; // Rising, within [0, 1]. Shaders interpolate between them.
} MipChain;

// The levels down to 16 x 16, below which rough reflections show their texels; but at least 5,
// where the size has that many.
int mip_default_level_count(int size);

double mip_roughness(const MipChain *chain, int level);

// The inverse: the fractional level to read for a roughness, clamped to the chain.
double mip_level(const MipChain *chain, double roughness);

// Refuses more levels than a cube of this size has, and a list that does not rise.
bool mip_chain_check(const MipChain *chain, int size, Error *error);
