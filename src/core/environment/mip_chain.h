// Which roughness each level of a prefiltered cubemap holds.
#pragma once

#include "support/base/catalog.h"
#include "support/base/image.h"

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
    int tail_count;            // Of the levels: how many repeat the end of the mapping.
    double listed[MAX_LEVELS]; // Rising, within [0, 1]; the last may repeat, to fill a chain.
} MipChain;

int mip_full_level_count(int size); // The levels down to 1 x 1.

// The levels down to 16 x 16, below which rough reflections show their texels; but at least 5,
// where the size has that many.
int mip_default_level_count(int size);

// Adds levels of the last roughness, down to 1 x 1.
void mip_chain_fill(MipChain *chain, int size);

// The level at the end of a mapping, before any tail.
static inline int mip_last_mapped_level(const MipChain *chain)
{
    return chain->level_count - chain->tail_count - 1;
}

double mip_roughness(const MipChain *chain, int level);

// The inverse: the fractional level to read for a roughness, clamped to the chain. Of levels with
// the same roughness, it gives the first.
double mip_level(const MipChain *chain, double roughness);

// Refuses more levels than a cube of this size has, and a list that does not rise.
bool mip_chain_check(const MipChain *chain, int size, Error *error);
