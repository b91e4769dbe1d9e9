// The search's first pass, which finds the table's orientation and the channel in each slot.
#pragma once

#include "tool/inspect/ranking.h"

typedef enum {
    SEARCH_THOROUGH,
    SEARCH_QUICK,     // Assumes linear values, no row shift and the right alpha.
    SEARCH_SPLIT_SUM, // The same, and tries only a, b and e.
} SearchDepth;

// Tries every pair of axes, flip, visibility term, transfer and channel, and ranks the best
// hypothesis of each orientation. A slot that is padding, or resembles no channel, gets NULL.
bool coarse_search(const Storage *storage, SearchDepth depth, Isa isa, Ranking *orientations,
                   Error *error);
