// Light above a limit: cutting it, and spreading it.
#pragma once

#include "core/environment/map.h"

// Moves what passes `limit` into the nearest texels with room, which conserves each colour's light
// unless the whole map is full. The faces are replaced by copies in the arena.
bool map_spread_excess(FilteredMap *map, float limit, Arena *arena, Error *error);

// Cuts a source picture's finite values at `limit`, and gives the share that each colour loses.
bool source_clamp(const Image *picture, double limit, double removed[3], Error *error);
