#include "core/environment/map.h"

#include <string.h>

enum {
    MAX_BANDS = 64,
    MIN_BAND_ROWS = 64, // Fewer take less time than starting a thread.
};

// Without a projection, it is estimated from the directions of the texels on either side.
double map_solid_angle(const FilteredMap *map, Texel texel)
{
    if (map->projection) {
        return map->projection->solid_angle(map->size, texel.x, texel.y);
    }
    int left = max_int(texel.x - 1, 0), right = min_int(texel.x + 1, map->size.width - 1);
    int top = max_int(texel.y - 1, 0), bottom = min_int(texel.y + 1, map->size.height - 1);
    Vec3 u = vec3_add(map_direction(map, (Texel){0, right, texel.y}),
                      vec3_scale(map_direction(map, (Texel){0, left, texel.y}), -1));
    Vec3 v = vec3_add(map_direction(map, (Texel){0, texel.x, bottom}),
                      vec3_scale(map_direction(map, (Texel){0, texel.x, top}), -1));
    double squared = (double)(vec3_dot(u, u) * vec3_dot(v, v) - vec3_dot(u, v) * vec3_dot(u, v));
    return sqrt(fmax(squared, 1e-24)) / max_int((right - left) * (bottom - top), 1);
}

typedef struct {
    const FilteredMap *map;
    float limit;
    int count;
    double sums[MAX_BANDS][3];
} Bands;

static bool row_passes(const FilteredMap *map, int y, float limit)
{
    int any = 0;
    for (int face = 0; !any && face < map_face_count(map); face++) {
        const float *values = map_texel(map, (Texel){face, 0, y});
        for (int i = 0; i < 3 * map->size.width; i++) {
            any |= values[i] > limit;
        }
    }
    return any;
}

static void add_row(const FilteredMap *map, int y, float limit, double sums[3])
{
    const float *rows[CUBE_FACES];
    int face_count = map_face_count(map);
    for (int face = 0; face < face_count; face++) {
        rows[face] = map_texel(map, (Texel){face, 0, y});
    }
    double solid_angle = 0;
    for (int x = 0; x < map->size.width; x++) {
        if (x == 0 || !map->projection || !map->projection->uniform_rows) {
            solid_angle = map_solid_angle(map, (Texel){0, x, y});
        }
        double excess[3] = {0};
        for (int face = 0; face < face_count; face++) {
            for (int c = 0; c < 3; c++) {
                float value = rows[face][3 * x + c];
                excess[c] += (double)((value > limit ? value : limit) - limit);
            }
        }
        for (int c = 0; c < 3; c++) {
            sums[c] += solid_angle * excess[c];
        }
    }
}

static void sum_band(void *context, int band, int thread)
{
    (void)thread;
    Bands *bands = context;
    int height = bands->map->size.height;
    double sums[3] = {0};
    for (int y = height * band / bands->count; y < height * (band + 1) / bands->count; y++) {
        if (row_passes(bands->map, y, bands->limit)) {
            add_row(bands->map, y, bands->limit, sums);
        }
    }
    memcpy(bands->sums[band], sums, sizeof sums);
}

bool map_light_above(const FilteredMap *map, float limit, const Compute *compute, double rgb[3])
{
    Bands bands = {map, limit, .count = clamp_int(map->size.height / MIN_BAND_ROWS, 1, MAX_BANDS)};
    parallel_for(compute, NULL, bands.count, sum_band, &bands);
    for (int c = 0; c < 3; c++) {
        rgb[c] = 0;
        for (int band = 0; band < bands.count; band++) {
            rgb[c] += bands.sums[band][c];
        }
    }
    return rgb[0] + rgb[1] + rgb[2] > 0;
}

void map_copy_face(const FilteredMap *map, int face, int border, const Image *picture, Texel corner)
{
    FaceSize size = map->size;
    for (int y = -border; y < size.height + border; y++) {
        for (int x = -border; x < size.width + border; x++) {
            float *rgb = image_pixel(picture, corner.x + border + x, corner.y + border + y);
            Texel texel = {face, x, y};
            // Past a cube's edge, texels do not line up with those of the next face.
            if (!map->projection->three_way_corners ||
                (x >= 0 && x < size.width && y >= 0 && y < size.height)) {
                memcpy(rgb, map_texel(map, projection_wrap(map->projection, size, texel)),
                       sizeof(float[3]));
            } else {
                projection_sample(map->projection, map->faces, map_direction(map, texel), rgb);
            }
        }
    }
}

bool map_lay_out(const Projection *projection, const Texture *faces, Arena *arena,
                 Texture *pictures, Error *error)
{
    *pictures = *faces;
    for (int level = 0; projection->columns > 0 && level < faces->level_count; level++) {
        const Image *own = faces->images[level];
        FilteredMap map = {.size = {own->width, own->height}, .projection = projection};
        memcpy(map.faces, own, sizeof map.faces);
        FaceSize cell = {own->width + 2 * projection->border, own->height + 2 * projection->border};
        Image picture = {cell.width * projection->columns, cell.height * projection->rows, 3, NULL};
        picture.pixels = arena_alloc(arena, (size_t)picture.width * (size_t)picture.height,
                                     sizeof(float[3]), error);
        if (!picture.pixels) {
            return false;
        }
        for (int face = 0; face < projection->face_count; face++) {
            FaceCell place = projection->cells[face];
            map_copy_face(&map, face, projection->border, &picture,
                          (Texel){0, place.column * cell.width, place.row * cell.height});
        }
        pictures->face_count = 1;
        pictures->images[level][0] = picture;
    }
    return true;
}

double picture_solid_angle(const void *projection, const Image *picture, int x, int y)
{
    const Projection *layout = projection;
    FaceSize cell = {picture->width / max_int(layout->columns, 1),
                     picture->height / max_int(layout->rows, 1)};
    FaceSize face = {cell.width - 2 * layout->border, cell.height - 2 * layout->border};
    x = x % cell.width - layout->border;
    y = y % cell.height - layout->border;
    return x >= 0 && x < face.width && y >= 0 && y < face.height ? layout->solid_angle(face, x, y)
                                                                 : 0;
}
