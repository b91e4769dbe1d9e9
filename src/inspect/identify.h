// The search as a whole, and the verdict on what it found.
#pragma once

#include "inspect/ranking.h"

enum {
    MAX_ALTERNATIVES = 8,
    FEWEST_TEXELS = 16, // Fewer would match something by chance.
};

typedef struct {
    bool found;
    Reading reading;
    Noise noise;
    bool is_as_claimed;

    // Other readings that the pixels do not rule out.
    int alternative_count;
    Reading alternatives[MAX_ALTERNATIVES];
} Identity;

// `claimed` is NULL, or a recipe's reading. It only settles what the pixels leave open.
bool identify_image(const Storage *storage, const Reading *claimed, Isa isa, Identity *identity,
                    Error *error);
