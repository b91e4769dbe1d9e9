// Point samples miss a small sun or count it twice. Here each pixel is shared out among the texels
// by area, so its energy arrives whole at any size.
#include "environment/resample.h"

#include <string.h>

#include "environment/coverage.h"
#include "environment/enlarge.h"

enum {
    MIN_RESOLUTION = 128, // Pixels in a quarter turn. From here on, their edges count as straight.
};

typedef struct {
    const Source *source;
    const Image *faces;
    int tiles_across;
    Tile *tiles; // One for each thread.
    CoverTile *cover;
} Resampling;

// The planes around a tile, through the cube's centre; their normals point inward.
typedef struct {
    Vec3 normals[4];
} Frustum;

static Frustum frustum_of(const Tile *tile)
{
    const FaceAxes *axes = &CUBE_AXES[tile->corner.face];
    const int borders[] = {tile->corner.x, tile->corner.x + tile->width, tile->corner.y,
                           tile->corner.y + tile->height};
    Frustum frustum;
    for (int side = 0; side < 4; side++) {
        float along = (float)(2 * borders[side] - tile->size) / (float)tile->size;
        Vec3 normal =
            vec3_subtract(side < 2 ? axes->right : axes->down, vec3_scale(axes->normal, along));
        frustum.normals[side] = vec3_scale(vec3_normalize(normal), side % 2 ? -1 : 1);
    }
    return frustum;
}

static bool may_overlap(const Frustum *frustum, Cap cap)
{
    for (int side = 0; side < 4; side++) {
        if (vec3_dot(frustum->normals[side], cap.centre) < -cap.radius) {
            return false;
        }
    }
    return true;
}

static void cover_patch(const Resampling *job, Tile *tile, const Frustum *frustum, Patch patch)
{
    if (!may_overlap(frustum, source_bounds(job->source, patch))) {
        return;
    }
    int columns = divide_rounding_up(patch.width, MAX_COVER_SIDE);
    int rows = divide_rounding_up(patch.height, MAX_COVER_SIDE);
    if (columns == 1 && rows == 1) {
        job->cover(tile, job->source, patch);
        return;
    }
    Patch halves[2];
    if (columns >= rows) {
        patch_cut_columns(patch, columns / 2 * MAX_COVER_SIDE, halves);
    } else {
        patch_cut_rows(patch, rows / 2 * MAX_COVER_SIDE, halves);
    }
    cover_patch(job, tile, frustum, halves[0]);
    cover_patch(job, tile, frustum, halves[1]);
}

static void resample_tile(void *context, int item, int thread)
{
    const Resampling *job = context;
    Texel place = cube_nth_texel(job->tiles_across, item);
    Tile *tile = &job->tiles[thread];
    memset(tile, 0, sizeof *tile);
    tile->size = job->faces[0].width;
    tile->corner = (Texel){place.face, place.x * TILE_SIDE, place.y * TILE_SIDE};
    tile->width = min_int(TILE_SIDE, tile->size - tile->corner.x);
    tile->height = min_int(TILE_SIDE, tile->size - tile->corner.y);

    Frustum frustum = frustum_of(tile);
    Patch roots[MAX_ROOT_PATCHES];
    int root_count = source_root_patches(job->source, roots);
    for (int root = 0; root < root_count; root++) {
        cover_patch(job, tile, &frustum, roots[root]);
    }
    for (int y = 0; y < tile->height; y++) {
        for (int x = 0; x < tile->width; x++) {
            store_mean(
                tile->sums[y + MAX_PIXEL_SPAN][x + MAX_PIXEL_SPAN],
                image_pixel(&job->faces[place.face], tile->corner.x + x, tile->corner.y + y));
        }
    }
}

// Pixels end up no more than 1.5 times as large as texels, which keeps them from showing as blocks
// and within MAX_PIXEL_SPAN.
static Enlargement enlargement_for(const Source *source, int size)
{
    double resolution = source_resolution(source);
    int to_match = (int)(size / resolution + 0.5);
    return (Enlargement){.factor = max_int(to_match, (int)ceil(MIN_RESOLUTION / resolution)),
                         .smooth = to_match > 1};
}

static bool resample_with(const Source *source, const Compute *compute, const Image *faces,
                          Arena *scratch, Error *error)
{
    Enlargement how = enlargement_for(source, faces[0].width);
    Source fine = *source;
    if (how.factor > 1 && !source_enlarge(source, how, compute, scratch, &fine, error)) {
        return false;
    }
    int across = divide_rounding_up(faces[0].width, TILE_SIDE);
    int tile_count = CUBE_FACES * across * across;
    Tile *tiles = arena_alloc(scratch, (size_t)compute->threads, sizeof(Tile), error);
    if (!tiles) {
        return false;
    }
    Resampling job = {&fine, faces, across, tiles, SELECT_KERNEL(compute->isa, cover_tile)};
    parallel_for(compute, "resampling", tile_count, resample_tile, &job);
    return true;
}

bool resample_level(const Source *source, const Compute *compute, const Image faces[CUBE_FACES],
                    Error *error)
{
    Arena scratch = {0};
    bool done = resample_with(source, compute, faces, &scratch, error);
    arena_free(&scratch);
    return done;
}
