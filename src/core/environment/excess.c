#include "core/environment/excess.h"

#include <math.h>
#include <string.h>

#include "core/environment/source.h"

// A breadth-first search from one bright spot, in one colour.
typedef struct {
    const FilteredMap *map;
    float limit;
    int channel;
    int *queue, count;
    bool *is_queued;
} Search;

static float *value_at(const Search *search, int index)
{
    return map_texel(search->map, map_nth_texel(search->map, index)) + search->channel;
}

static void queue_neighbours(Search *search, int index, bool with_diagonals, float above)
{
    const FilteredMap *map = search->map;
    Texel centre = map_nth_texel(map, index);
    for (int k = 0; k < 9; k++) {
        Texel texel = {centre.face, centre.x + k % 3 - 1, centre.y + k / 3 - 1};
        int edges = (texel.x < 0 || texel.x >= map->size.width) +
                    (texel.y < 0 || texel.y >= map->size.height);
        if ((k % 2 == 0 && !with_diagonals) || edges > (map->projection ? 1 : 0)) {
            continue;
        }
        texel = edges > 0 ? projection_wrap(map->projection, map->size, texel) : texel;
        int next = (texel.face * map->size.height + texel.y) * map->size.width + texel.x;
        if (!search->is_queued[next] && *value_at(search, next) > above) {
            search->is_queued[next] = true;
            search->queue[search->count++] = next;
        }
    }
}

// Adds the ring's excess to what is carried, and fills its room from that. Returns what is left.
static double fill_ring(const Search *search, int first, double carried)
{
    double room = 0;
    for (int i = first; i < search->count; i++) {
        double over = (double)*value_at(search, search->queue[i]) - (double)search->limit;
        over *= map_solid_angle(search->map, map_nth_texel(search->map, search->queue[i]));
        carried += fmax(over, 0);
        room += fmax(-over, 0);
    }
    double share = carried < room ? carried / room : 1;
    for (int i = first; i < search->count; i++) {
        float *value = value_at(search, search->queue[i]);
        double filled = (double)*value + share * ((double)search->limit - (double)*value);
        *value = *value > search->limit ? search->limit : fminf((float)filled, search->limit);
    }
    return carried - room;
}

// The first ring is the whole spot. Diagonals on every other ring make the rest nearly round.
static void spread_spot(Search *search, int start)
{
    search->queue[0] = start;
    search->is_queued[start] = true;
    search->count = 1;
    for (int i = 0; i < search->count; i++) {
        queue_neighbours(search, search->queue[i], true, search->limit);
    }
    double carried = fill_ring(search, 0, 0);
    for (int ring = 0, first = 0; carried > 0 && first < search->count; ring++) {
        for (int end = search->count; first < end; first++) {
            queue_neighbours(search, search->queue[first], ring % 2 == 1, -1);
        }
        carried = fill_ring(search, first, carried);
    }
    for (int i = 0; i < search->count; i++) {
        search->is_queued[search->queue[i]] = false;
    }
}

bool map_spread_excess(FilteredMap *map, float limit, Arena *arena, Error *error)
{
    size_t face_texels = (size_t)map->size.width * (size_t)map->size.height;
    for (int face = 0; face < map_face_count(map); face++) {
        float *copy = arena_alloc(arena, face_texels, sizeof(float[3]), error);
        if (!copy) {
            return false;
        }
        memcpy(copy, map->faces[face].pixels, face_texels * sizeof(float[3]));
        map->faces[face].pixels = copy;
    }
    int count = map_texel_count(map);
    Search search = {map, limit, .queue = arena_alloc(arena, (size_t)count, sizeof(int), error),
                     .is_queued = arena_alloc(arena, (size_t)count, sizeof(bool), error)};
    if (!search.queue || !search.is_queued) {
        return false;
    }
    for (; search.channel < 3; search.channel++) {
        for (int i = 0; i < count; i++) {
            if (*value_at(&search, i) > limit) {
                spread_spot(&search, i);
            }
        }
    }
    return true;
}

bool source_clamp(const Image *picture, double limit, double removed[3], Error *error)
{
    Arena scratch = {0};
    Source source;
    double total[3] = {0}, cut[3] = {0};
    bool ok = source_open(picture, (Orientation){0}, &scratch, &source, error);
    for (int row = 0; ok && row < source.chart_count * source.height; row++) {
        int y = row % source.height;
        double weight = 0;
        for (int x = 0; x < source.width; x++) {
            if (x == 0 || !source.projection->uniform_rows) {
                weight = source.projection->solid_angle(source_face_size(&source), x, y);
            }
            float *rgb = source_pixel(&source, row / source.height, x, y);
            for (int c = 0; c < 3; c++) {
                double value = isfinite(rgb[c]) && rgb[c] > 0 ? (double)rgb[c] : 0;
                total[c] += weight * value;
                if (value > limit) {
                    cut[c] += weight * (value - limit);
                    rgb[c] = (float)limit;
                }
            }
        }
    }
    for (int c = 0; c < 3; c++) {
        removed[c] = total[c] > 0 ? cut[c] / total[c] : 0;
    }
    arena_free(&scratch);
    return ok;
}
