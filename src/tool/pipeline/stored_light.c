#include "tool/pipeline/stored_light.h"

#include <math.h>
#include <string.h>

#include "core/environment/excess.h"

static double share_at_limit(const FilteredMap *map, float limit)
{
    int count = 0;
    for (int i = 0; i < map_texel_count(map); i++) {
        const float *rgb = map_texel(map, map_nth_texel(map, i));
        count += rgb[0] >= limit || rgb[1] >= limit || rgb[2] >= limit;
    }
    return (double)count / map_texel_count(map);
}

bool stored_light_add(StoredLight *stored, FilteredMap *map, Arena *arena, Error *error)
{
    double given[3] = {0}, lost[3];
    if (map_light_above(map, stored->limit, stored->compute, lost)) {
        map_light_above(map, 0, stored->compute, given);
        if (stored->spreads) {
            if (!map_spread_excess(map, stored->limit, arena, error)) {
                return false;
            }
            map_light_above(map, stored->limit, stored->compute, lost);
            stored->most_filled = fmax(stored->most_filled, share_at_limit(map, stored->limit));
        }
    }
    for (int c = 0; c < 3; c++) {
        stored->kept[stored->count][c] = given[c] > 0 ? fmax(1 - lost[c] / given[c], 0) : 1;
    }
    stored->count++;
    return true;
}

static FilteredMap map_of_level(const Projection *projection, const Image *faces)
{
    FilteredMap map = {.size = {faces->width, faces->height}, .projection = projection};
    memcpy(map.faces, faces, sizeof map.faces);
    return map;
}

bool stored_light_add_levels(StoredLight *stored, const Projection *projection, Texture *texture,
                             Arena *arena, Error *error)
{
    bool ok = true;
    for (int level = 0; ok && level < texture->level_count; level++) {
        Image *faces = texture->images[level];
        FilteredMap map = map_of_level(projection, faces);
        ok = stored_light_add(stored, &map, arena, error);
        memcpy(faces, map.faces, sizeof map.faces);
    }
    return ok;
}

bool stored_light_round(const StoredLight *stored, const Projection *projection,
                        const Texture *texture, const EncodeOptions *options, EncodeStats *stats,
                        Error *error)
{
    bool ok = true;
    for (int level = 0; ok && level < texture->level_count; level++) {
        FilteredMap map = map_of_level(projection, texture->images[level]);
        double all[3], lost[3];
        map_light_above(&map, 0, stored->compute, all);
        map_light_above(&map, stored->limit, stored->compute, lost);
        for (int c = 0; c < 3; c++) {
            stats->light_given[level][c] = all[c] - lost[c];
        }
        Arena scratch = {0};
        for (int face = 0; ok && face < map_face_count(&map); face++) {
            map.faces[face].pixels = image_round(&map.faces[face], options, &scratch, error);
            ok = map.faces[face].pixels != NULL;
        }
        if (ok) {
            map_light_above(&map, 0, stored->compute, stats->light_stored[level]);
        }
        arena_free(&scratch);
    }
    return ok;
}

void stored_light_describe(const StoredLight *stored, const char *part, Buffer *text)
{
    const double all = 0.9995; // Prints as 100.0%.
    bool is_first = true;
    for (int i = 0; i < stored->count; i++) {
        const double *kept = stored->kept[i];
        if (kept[0] < all || kept[1] < all || kept[2] < all) {
            buffer_printf(
                text,
                is_first
                    ? "%s %d keeps %.1f%% of its red, %.1f%% of its green and %.1f%% of its blue; "
                    : "%s %d keeps %.1f%%, %.1f%% and %.1f%%; ",
                part, i, 100 * kept[0], 100 * kept[1], 100 * kept[2]);
            is_first = false;
        }
    }
}
