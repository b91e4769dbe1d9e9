// Point samples miss a small sun or count it twice. Here each pixel is shared out among the texels
// by area, so its energy arrives whole at any size.
#include "core/environment/resample.h"

#include <string.h>

#include "core/environment/reproject.h"

typedef struct {
    const Source *source;
    const FilteredMap *map;
    bool is_cube;
    Reprojection reprojection; // For other projections.
    int tiles_across, tiles_down;
    Tile *tiles; // One for each thread.
    CoverTile *cover;
} Resampling;

// Where a tile lies. On a cube, between four planes through the centre, whose normals point inward.
// Elsewhere, within a cap.
typedef struct {
    Vec3 normals[4];
    Cap cap;
} Bounds;

static Bounds frustum_of(const Tile *tile)
{
    const FaceAxes *axes = &CUBE_AXES[tile->corner.face];
    const int borders[] = {tile->corner.x, tile->corner.x + tile->width, tile->corner.y,
                           tile->corner.y + tile->height};
    Bounds frustum = {.cap.radius = 2};
    for (int side = 0; side < 4; side++) {
        float along = (float)(2 * borders[side] - tile->size) / (float)tile->size;
        Vec3 normal =
            vec3_subtract(side < 2 ? axes->right : axes->down, vec3_scale(axes->normal, along));
        frustum.normals[side] = vec3_scale(vec3_normalize(normal), side % 2 ? -1 : 1);
    }
    return frustum;
}

static bool may_overlap(const Bounds *bounds, Cap cap)
{
    for (int side = 0; side < 4; side++) {
        if (vec3_dot(bounds->normals[side], cap.centre) < -cap.radius) {
            return false;
        }
    }
    return vec3_distance(bounds->cap.centre, cap.centre) <= bounds->cap.radius + cap.radius;
}

static void cover_patch(const Resampling *job, Tile *tile, const Bounds *bounds, Patch patch)
{
    if (!may_overlap(bounds, source_bounds(job->source, patch))) {
        return;
    }
    int columns = divide_rounding_up(patch.width, MAX_COVER_SIDE);
    int rows = divide_rounding_up(patch.height, MAX_COVER_SIDE);
    if (columns == 1 && rows == 1) {
        if (job->is_cube) {
            job->cover(tile, job->source, patch);
        } else {
            reproject_patch(&job->reprojection, tile, patch);
        }
        return;
    }
    Patch halves[2];
    if (columns >= rows) {
        patch_cut_columns(patch, columns / 2 * MAX_COVER_SIDE, halves);
    } else {
        patch_cut_rows(patch, rows / 2 * MAX_COVER_SIDE, halves);
    }
    cover_patch(job, tile, bounds, halves[0]);
    cover_patch(job, tile, bounds, halves[1]);
}

static void resample_tile(void *context, int item, int thread)
{
    const Resampling *job = context;
    int row = item / job->tiles_across;
    Texel place = {row / job->tiles_down, item % job->tiles_across, row % job->tiles_down};
    Tile *tile = &job->tiles[thread];
    memset(tile, 0, sizeof *tile);
    tile->size = job->map->size.width;
    tile->corner = (Texel){place.face, place.x * TILE_SIDE, place.y * TILE_SIDE};
    tile->width = min_int(TILE_SIDE, tile->size - tile->corner.x);
    tile->height = min_int(TILE_SIDE, job->map->size.height - tile->corner.y);

    Bounds bounds = job->is_cube ? frustum_of(tile)
                                 : (Bounds){.cap = reprojection_bounds(&job->reprojection, tile)};
    Patch roots[MAX_ROOT_PATCHES];
    int root_count = source_root_patches(job->source, roots);
    for (int root = 0; root < root_count; root++) {
        cover_patch(job, tile, &bounds, roots[root]);
    }
    for (int y = 0; y < tile->height; y++) {
        float *rgb = map_texel(job->map, (Texel){place.face, tile->corner.x, tile->corner.y + y});
        for (int x = 0; x < tile->width; x++, rgb += 3) {
            store_mean(tile->sums[y + MAX_PIXEL_SPAN][x + MAX_PIXEL_SPAN], rgb);
        }
    }
}

static bool resample_texels(const Source *source, const FilteredMap *map, const Compute *compute,
                            Arena *scratch, Error *error)
{
    Source fine;
    Resampling job = {
        .source = &fine,
        .map = map,
        .is_cube = map->projection->direction == cube_point_direction,
        .reprojection = {&fine, map->projection, map->size,
                         SELECT_KERNEL(compute->isa, cover_quads)},
        .tiles_across = divide_rounding_up(map->size.width, TILE_SIDE),
        .tiles_down = divide_rounding_up(map->size.height, TILE_SIDE),
        .tiles = arena_alloc(scratch, (size_t)compute->threads, sizeof(Tile), error),
        .cover = SELECT_KERNEL(compute->isa, cover_tile),
    };
    if (!job.tiles || !source_enlarge(source, projection_resolution(map->projection, map->size),
                                      compute, scratch, &fine, error)) {
        return false;
    }
    parallel_for(compute, "resampling", map_face_count(map) * job.tiles_across * job.tiles_down,
                 resample_tile, &job);
    return true;
}

static void sample_directions(const Reconstruction *reconstruction, const FilteredMap *map)
{
    const Source *source = reconstruction->source;
    for (int i = 0; i < map_texel_count(map); i++) {
        FacePoint point = source_locate(source, map->directions[i]);
        GridAxis across = {1, {clamp((double)point.x, 0, source->width - 1e-3)}};
        GridAxis down = {1, {clamp((double)point.y, 0, source->height - 1e-3)}};
        GridRadiance radiance;
        reconstruction_sample(reconstruction, point.face, &across, &down, &radiance);
        memcpy(map_texel(map, map_nth_texel(map, i)), radiance.at[0][0], sizeof(float[3]));
    }
}

bool resample_map(const Reconstruction *reconstruction, const FilteredMap *map,
                  const Compute *compute, Error *error)
{
    if (!map->projection) {
        sample_directions(reconstruction, map);
        return true;
    }
    Arena scratch = {0};
    bool done = resample_texels(reconstruction->source, map, compute, &scratch, error);
    arena_free(&scratch);
    return done;
}
