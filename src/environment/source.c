#include "environment/source.h"

#include <stdlib.h>

#include "base/half.h"
#include "base/portable_math.h"

// Where a chart stands in the picture, in a grid of square cells.
typedef struct {
    int column, row;
    bool upside_down;
} Cell;

typedef struct {
    const char *name;
    int columns, rows;
    Cell faces[CUBE_FACES];
} Cross;

static const Cross CROSSES[] = {
    {"horizontal cross",
     4,
     3,
     {{2, 1, false}, {0, 1, false}, {1, 0, false}, {1, 2, false}, {1, 1, false}, {3, 1, false}}},
    {"vertical cross",
     3,
     4,
     {{2, 1, false}, {0, 1, false}, {1, 0, false}, {1, 2, false}, {1, 1, false}, {1, 3, true}}},
};

static const Cross *find_cross(int width, int height)
{
    for (size_t i = 0; i < COUNT_OF(CROSSES); i++) {
        int size = width / CROSSES[i].columns;
        if (width == size * CROSSES[i].columns && height == size * CROSSES[i].rows) {
            return &CROSSES[i];
        }
    }
    return NULL;
}

bool source_check_shape(int width, int height, Error *error)
{
    if (width > MAX_SOURCE_SIDE || height > MAX_SOURCE_SIDE) {
        return FAIL_INPUT(error, "%d x %d is past the limit of %d pixels a side; scale it down",
                          width, height, MAX_SOURCE_SIDE);
    }
    // Halving an odd width leaves the height rounded either way.
    bool known = width > 1 && height > 0 &&
                 (abs(width - 2 * height) <= 1 || find_cross(width, height) != NULL);
    if (!known) {
        return FAIL_INPUT(error,
                          "%d x %d is the wrong aspect ratio for an environment; use an "
                          "equirectangular panorama (2:1) or a cube cross (4:3 or 3:4)",
                          width, height);
    }
    return true;
}

// The top and bottom cells on the left are unused in either cross.
bool cross_has_blank_corners(const Image *image)
{
    const int samples = 16; // Along the diagonal of each.
    int size = image->width / find_cross(image->width, image->height)->columns;
    uint32_t blank = float_bits(*image_pixel(image, 0, 0)); // It may be NaN.
    int blanks = 0;
    for (int i = 0; i < samples; i++) {
        int inset = i * size / samples;
        blanks += float_bits(*image_pixel(image, inset, inset)) == blank;
        blanks += float_bits(*image_pixel(image, inset, image->height - 1 - inset)) == blank;
    }
    return blanks >= samples;
}

static void tabulate_panorama(Source *source)
{
    Chart *chart = &source->charts[0];
    for (int i = 0; i <= 2 * source->width; i++) {
        double longitude = PI * (i - source->width) / source->width;
        chart->columns[i] =
            (Vec3){(float)portable_cos(longitude), 0, (float)portable_sin(longitude)};
    }
    double half_row = PI / (2 * source->height);
    for (int i = 0; i <= 2 * source->height; i++) {
        chart->rows[i] =
            (RowTerm){(float)portable_sin(i * half_row), {0, (float)portable_cos(i * half_row), 0}};
    }
    for (int y = 0; y < source->height; y++) {
        double band = 4 * PI * portable_sin((2 * y + 1) * half_row) * portable_sin(half_row);
        source->solid_angles[y] = (float)(band / source->width);
    }
}

static void tabulate_cube(Source *source)
{
    int size = source->width;
    for (int face = 0; face < CUBE_FACES; face++) {
        const FaceAxes *axes = &CUBE_AXES[face];
        for (int i = 0; i <= 2 * size; i++) {
            float along = (float)(i - size) / (float)size;
            source->charts[face].columns[i] =
                vec3_add(axes->normal, vec3_scale(axes->right, along));
            source->charts[face].rows[i] = (RowTerm){1, vec3_scale(axes->down, along)};
        }
    }
    float *solid_angle = source->solid_angles;
    for (int y = 0; y < size; y++) {
        for (int x = 0; x < size; x++) {
            *solid_angle++ = (float)cube_solid_angle(size, x, y);
        }
    }
}

// Where the source's X and Z axes end up.
typedef struct {
    Vec3 x, z;
} Turn;

static Vec3 turned(const Turn *turn, Vec3 v)
{
    Vec3 level = vec3_add(vec3_scale(turn->x, v.x), vec3_scale(turn->z, v.z));
    return (Vec3){level.x, v.y, level.z};
}

static void orient(const Source *source, Chart *chart)
{
    double angle = fmod(source->orientation.rotation, 360) * (PI / 180);
    float cosine = (float)portable_cos(angle);
    float sine = (float)portable_sin(angle);
    Turn turn = {{cosine, 0, -sine},
                 vec3_scale((Vec3){sine, 0, cosine}, source->orientation.mirror ? -1 : 1)};
    for (int i = 0; i <= 2 * source->width; i++) {
        chart->columns[i] = turned(&turn, chart->columns[i]);
    }
    for (int i = 0; i <= 2 * source->height; i++) {
        chart->rows[i].offset = turned(&turn, chart->rows[i].offset);
    }
}

static bool tabulate(Source *source, Arena *arena, Error *error)
{
    size_t width = (size_t)source->width;
    size_t height = (size_t)source->height;
    source->solid_angles =
        arena_alloc(arena, source_is_cube(source) ? width * height : height, sizeof(float), error);
    if (!source->solid_angles) {
        return false;
    }
    for (int i = 0; i < source->chart_count; i++) {
        Chart *chart = &source->charts[i];
        chart->columns = arena_alloc(arena, 2 * width + 1, sizeof(Vec3), error);
        chart->rows = arena_alloc(arena, 2 * height + 1, sizeof(RowTerm), error);
        if (!chart->columns || !chart->rows) {
            return false;
        }
    }
    if (source_is_cube(source)) {
        tabulate_cube(source);
    } else {
        tabulate_panorama(source);
    }
    for (int i = 0; i < source->chart_count; i++) {
        orient(source, &source->charts[i]);
    }
    return true;
}

static Chart chart_in_cell(const Image *image, Cell cell, int size)
{
    int inset = cell.upside_down ? size - 1 : 0;
    ptrdiff_t step = cell.upside_down ? -image->channels : image->channels;
    float *first = image_pixel(image, cell.column * size + inset, cell.row * size + inset);
    return (Chart){.pixels = first, .x_step = step, .y_step = step * image->width};
}

bool source_open(const Image *image, Orientation orientation, Arena *arena, Source *source,
                 Error *error)
{
    if (!source_check_shape(image->width, image->height, error)) {
        return false;
    }
    *source = (Source){.orientation = orientation, .gain = 1};
    const Cross *cross = find_cross(image->width, image->height);
    if (cross) {
        source->projection = cross->name;
        source->chart_count = CUBE_FACES;
        source->width = source->height = image->width / cross->columns;
        for (int face = 0; face < CUBE_FACES; face++) {
            source->charts[face] = chart_in_cell(image, cross->faces[face], source->width);
        }
    } else {
        source->projection = "equirectangular";
        source->chart_count = 1;
        source->width = image->width;
        source->height = image->height;
        source->charts[0] = chart_in_cell(image, (Cell){0}, image->height);
    }
    return tabulate(source, arena, error);
}

bool source_create_finer(const Source *original, int factor, Arena *arena, Source *finer,
                         Error *error)
{
    *finer = *original;
    finer->width *= factor;
    finer->height *= factor;
    for (int i = 0; i < finer->chart_count; i++) {
        size_t count = (size_t)finer->width * (size_t)finer->height;
        float *pixels = arena_alloc(arena, count, sizeof(float[3]), error);
        if (!pixels) {
            return false;
        }
        finer->charts[i] =
            (Chart){.pixels = pixels, .x_step = 3, .y_step = 3 * (ptrdiff_t)finer->width};
    }
    return tabulate(finer, arena, error);
}

double source_resolution(const Source *source)
{
    return source_is_cube(source) ? source->width : source->width / 4.0;
}

int source_root_patches(const Source *source, Patch patches[MAX_ROOT_PATCHES])
{
    int across = min_int(source_is_cube(source) ? 2 : 8, source->width);
    int down = min_int(source_is_cube(source) ? 2 : 4, source->height);
    int count = 0;
    for (int chart = 0; chart < source->chart_count; chart++) {
        for (int i = 0; i < across * down; i++) {
            int left = source->width * (i % across) / across;
            int right = source->width * (i % across + 1) / across;
            int top = source->height * (i / across) / down;
            int bottom = source->height * (i / across + 1) / down;
            patches[count++] = (Patch){chart, left, top, right - left, bottom - top};
        }
    }
    return count;
}

static Vec3 combine(Vec3 column, RowTerm row)
{
    return vec3_add(vec3_scale(column, row.scale), row.offset);
}

Vec3 source_direction(const Source *source, int chart, float x, float y)
{
    int i = clamp_int((int)(2 * x), 0, 2 * source->width - 1);
    int j = clamp_int((int)(2 * y), 0, 2 * source->height - 1);
    const Vec3 *columns = source->charts[chart].columns;
    const RowTerm *rows = source->charts[chart].rows;
    Vec3 column = vec3_mix(columns[i], columns[i + 1], 2 * x - (float)i);
    return vec3_normalize(
        vec3_mix(combine(column, rows[j]), combine(column, rows[j + 1]), 2 * y - (float)j));
}

Cap source_bounds(const Source *source, Patch patch)
{
    const Chart *chart = &source->charts[patch.chart];
    Cap cap = {vec3_normalize(combine(chart->columns[2 * patch.x + patch.width],
                                      chart->rows[2 * patch.y + patch.height])),
               0};
    for (int corner = 0; corner < 4; corner++) {
        int i = 2 * (patch.x + corner % 2 * patch.width);
        int j = 2 * (patch.y + corner / 2 * patch.height);
        float distance =
            vec3_distance(cap.centre, vec3_normalize(combine(chart->columns[i], chart->rows[j])));
        cap.radius = distance > cap.radius ? distance : cap.radius;
    }
    return cap;
}

void source_lights(const Source *source, Patch patch, Light *restrict lights)
{
    const Chart *chart = &source->charts[patch.chart];
    for (int y = patch.y; y < patch.y + patch.height; y++) {
        RowTerm row = chart->rows[2 * y + 1];
        for (int x = patch.x; x < patch.x + patch.width; x++, lights++) {
            Vec3 along = combine(chart->columns[2 * x + 1], row);
            lights->direction = source_is_cube(source) ? vec3_normalize(along) : along;
            source_energy(source, (Texel){patch.chart, x, y}, lights->energy);
        }
    }
}

Texel source_wrap(const Source *source, Texel pixel)
{
    if (pixel.x >= 0 && pixel.x < source->width && pixel.y >= 0 && pixel.y < source->height) {
        return pixel;
    }
    if (source_is_cube(source)) {
        return cube_wrap(source->width, pixel);
    }
    int y = clamp_int(pixel.y, 0, source->height - 1);
    int over_the_pole = y == pixel.y ? 0 : source->width / 2;
    return (Texel){0, (pixel.x + over_the_pole + source->width) % source->width, y};
}
