#include "core/environment/source.h"

#include "support/base/half.h"
#include "support/base/portable_math.h"

const Projection *source_projection(int width, int height, FaceSize *size)
{
    for (size_t i = 0; i < PROJECTIONS.count; i++) {
        const Projection *projection = catalog_row(&PROJECTIONS, i);
        if (projection->column_term && projection_face_size(projection, width, height, size)) {
            return projection;
        }
    }
    return NULL;
}

bool source_check_shape(int width, int height, Error *error)
{
    if ((int64_t)width * height > MAX_SOURCE_PIXELS) {
        return FAIL_INPUT(error, "%d x %d is past the limit of %d pixels; scale it down", width,
                          height, MAX_SOURCE_PIXELS);
    }
    FaceSize size;
    if (!source_projection(width, height, &size)) {
        return FAIL_INPUT(
            error,
            "%d x %d is the wrong aspect ratio for an environment; use an "
            "equirectangular panorama (2:1), a cube cross (4:3 or 3:4), a strip "
            "(6:1 or 1:6), or six faces, listed in order or named as px, nx and so on%s",
            width, height,
            width == height ? ". Octahedral maps, atlases and mirror balls are not read" : "");
    }
    return true;
}

// Looks at the top and bottom cells on the left, which every cross leaves unused.
bool source_corners_are_blank(const Source *source, const Image *image)
{
    const Projection *projection = source->projection;
    if (projection->columns * projection->rows == projection->face_count) {
        return true;
    }
    const int samples = 16; // Along the diagonal of each cell. Half of all must match the first.
    uint32_t blank = float_bits(*image_pixel(image, 0, 0)); // It may be NaN.
    int blanks = 0;
    for (int i = 0; i < samples; i++) {
        int inset = i * source->width / samples;
        blanks += float_bits(*image_pixel(image, inset, inset)) == blank;
        blanks += float_bits(*image_pixel(image, inset, image->height - 1 - inset)) == blank;
    }
    return blanks >= samples;
}

static Vec3 rotate(const Rotation *rotation, Vec3 v)
{
    Vec3 horizontal = vec3_add(vec3_scale(rotation->x, v.x), vec3_scale(rotation->z, v.z));
    return (Vec3){horizontal.x, v.y, horizontal.z};
}

static Vec3 rotate_back(const Rotation *rotation, Vec3 v)
{
    return (Vec3){vec3_dot(v, rotation->x), v.y, vec3_dot(v, rotation->z)};
}

static Rotation rotation_of(Orientation orientation)
{
    double angle = fmod(orientation.rotation, 360) * (PI / 180);
    float cosine = (float)portable_cos(angle);
    float sine = (float)portable_sin(angle);
    return (Rotation){{cosine, 0, -sine},
                      vec3_scale((Vec3){sine, 0, cosine}, orientation.mirror ? -1 : 1)};
}

FacePoint source_locate(const Source *source, Vec3 direction)
{
    return source->projection->locate(source_face_size(source),
                                      rotate_back(&source->rotation, direction));
}

FacePoint source_locate_near(const Source *source, Vec3 direction, FacePoint point)
{
    return source->projection->locate_near(source_face_size(source),
                                           rotate_back(&source->rotation, direction), point);
}

static void tabulate_directions(Source *source, int face)
{
    const Projection *projection = source->projection;
    FaceSize size = {source->width * source->steps / 2, source->height * source->steps / 2};
    Chart *chart = &source->charts[face];
    for (int i = 0; i <= 2 * size.width; i++) {
        chart->columns[i] = rotate(&source->rotation, projection->column_term(size, face, i));
    }
    for (int i = 0; i <= 2 * size.height; i++) {
        chart->rows[i] = projection->row_term(size, face, i);
        chart->rows[i].offset = rotate(&source->rotation, chart->rows[i].offset);
    }
}

static float central_pixel_area(const Source *source)
{
    FaceSize fine = {MAX_SOURCE_SIDE, MAX_SOURCE_SIDE};
    double area = source->projection->solid_angle(fine, fine.width / 2, fine.height / 2);
    return (float)(area * square(MAX_SOURCE_SIDE) / source->width / source->height);
}

static bool tabulate(Source *source, Arena *arena, Error *error)
{
    // With 1024 entries in a quarter turn, interpolating between them is good to 3e-7.
    source->steps = 2 * (int)ceil(512 / source_resolution(source));
    source->pixel_area = central_pixel_area(source);
    size_t steps = (size_t)source->steps;
    size_t width = (size_t)source->width;
    size_t height = (size_t)source->height;
    for (int i = 0; i < source->chart_count; i++) {
        Chart *chart = &source->charts[i];
        chart->columns = arena_alloc(arena, steps * width + 1, sizeof(Vec3), error);
        chart->rows = arena_alloc(arena, steps * height + 1, sizeof(RowTerm), error);
        if (!chart->columns || !chart->rows) {
            return false;
        }
        tabulate_directions(source, i);
    }
    return true;
}

static Chart chart_in_cell(const Image *image, FaceCell cell, FaceSize size)
{
    int x = cell.column * size.width + (cell.flip_x ? size.width - 1 : 0);
    int y = cell.row * size.height + (cell.flip_y ? size.height - 1 : 0);
    ptrdiff_t step = image->channels;
    return (Chart){.pixels = image_pixel(image, x, y),
                   .x_step = cell.flip_x ? -step : step,
                   .y_step = (cell.flip_y ? -step : step) * image->width};
}

bool source_open(const Image *image, Orientation orientation, Arena *arena, Source *source,
                 Error *error)
{
    if (!source_check_shape(image->width, image->height, error)) {
        return false;
    }
    FaceSize size = {0};
    const Projection *projection = source_projection(image->width, image->height, &size);
    *source = (Source){.projection = projection,
                       .rotation = rotation_of(orientation),
                       .chart_count = projection->face_count,
                       .width = size.width,
                       .height = size.height,
                       .gain = 1};
    for (int face = 0; face < projection->face_count; face++) {
        source->charts[face] = chart_in_cell(image, projection->cells[face], size);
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
    return (double)source->width / source->projection->quarter_turns_across;
}

int source_root_patches(const Source *source, Patch patches[MAX_ROOT_PATCHES])
{
    int across = min_int(2 * source->projection->quarter_turns_across, source->width);
    int down = min_int(2 * source->projection->quarter_turns_down, source->height);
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

Cap source_bounds(const Source *source, Patch patch)
{
    const Chart *chart = &source->charts[patch.chart];
    ptrdiff_t half = source->steps / 2;
    Cap cap = {
        vec3_normalize(separable_direction(chart->columns[(2 * patch.x + patch.width) * half],
                                           chart->rows[(2 * patch.y + patch.height) * half])),
        0};
    for (int corner = 0; corner < 4; corner++) {
        int i = source->steps * (patch.x + corner % 2 * patch.width);
        int j = source->steps * (patch.y + corner / 2 * patch.height);
        float distance = vec3_distance(
            cap.centre, vec3_normalize(separable_direction(chart->columns[i], chart->rows[j])));
        cap.radius = distance > cap.radius ? distance : cap.radius;
    }
    return cap;
}
