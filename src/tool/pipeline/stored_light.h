// How much of an environment's light fits within the range of a file.
#pragma once

#include "core/environment/map.h"
#include "formats/image/encode.h"

typedef struct {
    float limit;  // The brightest value that the file holds.
    bool spreads; // What passes it moves to other texels.
    const Compute *compute;

    double most_filled; // The largest share of a level's texels that spreading leaves at the limit.
    int count;          // Of levels, or of an atlas's tiles.
    double (*kept)[3];  // The share of each one's red, green and blue. The caller gives the room.
} StoredLight;

// Adds a level. If light is spread, the map gets new faces in the arena.
bool stored_light_add(StoredLight *stored, FilteredMap *map, Arena *arena, Error *error);

// The same for each level of a texture.
bool stored_light_add_levels(StoredLight *stored, const Projection *projection, Texture *texture,
                             Arena *arena, Error *error);

// Sets each level's light in `stats`, before and after it is rounded to integers.
bool stored_light_round(const StoredLight *stored, const Projection *projection,
                        const Texture *texture, const EncodeOptions *options, EncodeStats *stats,
                        Error *error);

// Appends a clause and "; " for each level that loses light. `part` is "level" or "tile".
void stored_light_describe(const StoredLight *stored, const char *part, Buffer *text);
