// Bilinear interpolation that conserves energy on the sphere.
//
// Interpolation exchanges light between neighbouring pixels. Where their solid angles differ, as
// near a pole, the exchange is unequal: a sun in the top row would gain 8%. Let A_ij be the solid
// angle, weighted by the filter, over which pixel i takes pixel j's radiance. Scaling that weight
// by
//
//   2 A_ji / (A_ij + A_ji)
//
// makes the exchange symmetric, and both pixels still agree on the value at their border.
#include "core/environment/reconstruction.h"

#include <string.h>

enum {
    // Pixels in a quarter turn, from which on their edges count as straight. One bright pixel of a
    // 64 x 32 source then keeps its energy to 1e-5. At 64 that is 9e-5; at 256 it is hardly better,
    // with four times the pixels.
    MIN_RESOLUTION = 128,
};

// A pixel is [1][1], and its neighbours are around it.
typedef struct Exchange {
    float solid_angles[3][3]; // A_ij
    float factors[3][3];      // The scaling above.
} Exchange;

typedef struct {
    double rgb[3][3][3]; // Each neighbour minus the pixel, times the symmetry factor.
} NeighbourDeltas;

// Along one axis: the neighbour that a point is interpolated with, and that neighbour's weight.
typedef struct {
    int side; // 0 or 2.
    double weight;
} LinearTap;

static LinearTap tap_at(double position)
{
    double offset = position - (int)position - 0.5;
    return (LinearTap){offset < 0 ? 0 : 2, fabs(offset)};
}

// Pixels of the same shape share an index: those of a panorama's row, or of each face of a cube.
static ptrdiff_t shape_index(const Source *source, int x, int y)
{
    return source->projection->uniform_rows ? y : (ptrdiff_t)y * source->width + x;
}

// Summed over `parts` x `parts` subpixels.
static Exchange exchange_areas(const Source *source, int parts, int x, int y)
{
    const Projection *projection = source->projection;
    FaceSize finer = {source->width * parts, source->height * parts};
    double sums[3][3] = {0};
    double size = 0;
    for (int j = 0; j < parts; j++) {
        for (int i = 0; i < parts; i++) {
            LinearTap across = tap_at((i + 0.5) / parts);
            LinearTap down = tap_at((j + 0.5) / parts);
            if (i == 0 || !projection->uniform_rows) {
                size = projection->solid_angle(finer, x * parts + i, y * parts + j);
            }
            sums[1][across.side] += size * across.weight * (1 - down.weight);
            sums[down.side][1] += size * (1 - across.weight) * down.weight;
            sums[down.side][across.side] += size * across.weight * down.weight;
        }
    }
    Exchange areas = {0};
    for (int i = 0; i < 9; i++) {
        areas.solid_angles[i / 3][i % 3] = (float)sums[i / 3][i % 3];
    }
    return areas;
}

// Beyond a chart's edge, the geometry is the mirror image of that within.
static float symmetry_factor(const Reconstruction *job, Texel pixel, int dx, int dy)
{
    const Source *source = job->source;
    int x = clamp_int(pixel.x + dx, 0, source->width - 1);
    int y = clamp_int(pixel.y + dy, 0, source->height - 1);
    const Exchange *own = &job->exchanges[shape_index(source, pixel.x, pixel.y)];
    const Exchange *other = &job->exchanges[shape_index(source, x, y)];
    float taken = own->solid_angles[1 + dy][1 + dx];
    float given =
        other->solid_angles[y == pixel.y ? 1 + dy : 1 - dy][x == pixel.x ? 1 + dx : 1 - dx];
    return taken > 0 ? 2 * given / (taken + given) : 0;
}

// Three pixels meet at a cube's corner. The missing fourth is their mean.
static void fill_missing_corners(const Source *source, Texel pixel, NeighbourDeltas *deltas)
{
    for (int corner = 0; corner < 4; corner++) {
        int x = corner % 2;
        int y = corner / 2;
        if (pixel.x == x * (source->width - 1) && pixel.y == y * (source->height - 1)) {
            for (int c = 0; c < 3; c++) {
                deltas->rgb[y + y][x + x][c] =
                    (deltas->rgb[1][x + x][c] + deltas->rgb[y + y][1][c]) / 3;
            }
        }
    }
}

static NeighbourDeltas neighbour_deltas(const Reconstruction *job, Texel pixel, const float own[3])
{
    const Source *source = job->source;
    const Exchange *exchange = &job->exchanges[shape_index(source, pixel.x, pixel.y)];
    NeighbourDeltas deltas;
    for (int dy = -1; dy <= 1; dy++) {
        for (int dx = -1; dx <= 1; dx++) {
            Texel other = projection_wrap(source->projection, source_face_size(source),
                                          (Texel){pixel.face, pixel.x + dx, pixel.y + dy});
            const float *rgb = source_pixel(source, other.face, other.x, other.y);
            double scale = (double)exchange->factors[1 + dy][1 + dx];
            for (int c = 0; c < 3; c++) {
                deltas.rgb[1 + dy][1 + dx][c] = scale * ((double)rgb[c] - (double)own[c]);
            }
        }
    }
    if (source->projection->three_way_corners) {
        fill_missing_corners(source, pixel, &deltas);
    }
    return deltas;
}

// The end of the run of points that lie in the same pixel as the point `first`.
static int end_of_pixel(const GridAxis *axis, int first)
{
    int end = first + 1;
    while (end < axis->count && (int)axis->at[end] == (int)axis->at[first]) {
        end++;
    }
    return end;
}

// The radiance at a pixel's centre, [1][1], and at the corners and the middles of its sides.
typedef struct {
    float at[3][3][LIGHT_CHANNELS];
} PixelNodes;

static void find_nodes(const Reconstruction *job, Texel pixel, PixelNodes *nodes)
{
    const float *own = source_pixel(job->source, pixel.face, pixel.x, pixel.y);
    NeighbourDeltas deltas = neighbour_deltas(job, pixel, own);
    for (int y = 0; y < 3; y++) {
        for (int x = 0; x < 3; x++) {
            for (int c = 0; c < 3; c++) {
                double sum = deltas.rgb[y][x][c] + deltas.rgb[y][1][c] + deltas.rgb[1][x][c];
                nodes->at[y][x][c] = radiance_to_float((double)own[c] + 0.25 * sum);
            }
            nodes->at[y][x][WEIGHT] = 1;
        }
    }
}

static inline void mix_floats(const float *from, const float *to, LinearTap tap, int count,
                              float *restrict mixed)
{
    float share = (float)(2 * tap.weight); // A node is halfway to the neighbour.
#pragma GCC unroll 1 // As a loop it becomes vector operations; unrolled, it does not.
    for (int i = 0; i < count; i++) {
        mixed[i] = from[i] + (to[i] - from[i]) * share;
    }
}

static void interpolate_pixels(const Reconstruction *job, int chart, const GridAxis *across,
                               const GridAxis *down, GridRadiance *radiance)
{
    LinearTap taps[GRID_SIDE] = {0};
    for (int x = 0; x < across->count; x++) {
        taps[x] = tap_at(across->at[x]);
    }
    for (int top = 0, bottom; top < down->count; top = bottom) {
        bottom = end_of_pixel(down, top);
        for (int left = 0, right; left < across->count; left = right) {
            right = end_of_pixel(across, left);
            PixelNodes nodes;
            find_nodes(job, (Texel){chart, (int)across->at[left], (int)down->at[top]}, &nodes);
            for (int y = top; y < bottom; y++) {
                LinearTap tap = tap_at(down->at[y]);
                float row[3][LIGHT_CHANNELS];
                mix_floats((const float *)nodes.at[1], (const float *)nodes.at[tap.side], tap,
                           3 * LIGHT_CHANNELS, (float *)row);
                for (int x = left; x < right; x++) {
                    mix_floats(row[1], row[taps[x].side], taps[x], LIGHT_CHANNELS,
                               radiance->at[y][x]);
                }
            }
        }
    }
}

static void copy_pixels(const Source *source, int chart, const GridAxis *across,
                        const GridAxis *down, GridRadiance *radiance)
{
    int width = across->count; // A copy, which the stores below cannot be taken to change.
    ptrdiff_t offsets[GRID_SIDE];
    for (int x = 0; x < width; x++) {
        offsets[x] = (int)across->at[x] * source->charts[chart].x_step;
    }
    for (int y = 0; y < down->count; y++) {
        const float *row = source_pixel(source, chart, 0, (int)down->at[y]);
        for (int x = 0; x < width; x++) {
            memcpy(radiance->at[y][x], row + offsets[x], sizeof(float[3]));
            radiance->at[y][x][WEIGHT] = 1;
        }
    }
}

void reconstruction_sample(const Reconstruction *reconstruction, int chart, const GridAxis *across,
                           const GridAxis *down, GridRadiance *radiance)
{
    if (reconstruction->exchanges) {
        interpolate_pixels(reconstruction, chart, across, down, radiance);
    } else {
        copy_pixels(reconstruction->source, chart, across, down, radiance);
    }
}

static int factor_to_match(const Source *source, double resolution)
{
    return (int)(resolution / source_resolution(source) + 0.5);
}

static bool tabulate_areas(Reconstruction *reconstruction, int parts, Arena *arena, Error *error)
{
    const Source *source = reconstruction->source;
    int columns = source->projection->uniform_rows ? 1 : source->width;
    Exchange *areas =
        arena_alloc(arena, (size_t)columns * (size_t)source->height, sizeof *areas, error);
    for (int i = 0; areas && i < columns * source->height; i++) {
        areas[i] = exchange_areas(source, parts, i % columns, i / columns);
    }
    reconstruction->exchanges = areas;
    for (int i = 0; areas && i < columns * source->height; i++) {
        for (int j = 0; j < 9; j++) {
            areas[i].factors[j / 3][j % 3] = symmetry_factor(
                reconstruction, (Texel){0, i % columns, i / columns}, j % 3 - 1, j / 3 - 1);
        }
    }
    return areas != NULL;
}

bool reconstruction_create(const Source *source, double resolution, Arena *arena,
                           Reconstruction *reconstruction, Error *error)
{
    *reconstruction = (Reconstruction){.source = source};
    // Solid angle varies much within a pixel only at a pole, or in a tiny source.
    int parts = source->projection->uniform_rows || source->width < 32 ? 32 : 2;
    return factor_to_match(source, resolution) <= 1 ||
           tabulate_areas(reconstruction, parts, arena, error);
}

typedef struct {
    Reconstruction reconstruction;
    const Source *enlarged;
    int factor, bands_in_chart;
} Enlarging;

static GridAxis subpixel_centres(int first, int end, int factor)
{
    GridAxis axis = {.count = min_int(GRID_SIDE, end - first)};
    for (int i = 0; i < axis.count; i++) {
        axis.at[i] = (first + i + 0.5) / factor;
    }
    return axis;
}

static void enlarge_band(void *context, int band, int thread)
{
    (void)thread;
    const Enlarging *job = context;
    int chart = band / job->bands_in_chart;
    int top = band % job->bands_in_chart * GRID_SIDE;
    GridAxis down = subpixel_centres(top, job->enlarged->height, job->factor);
    for (int left = 0; left < job->enlarged->width; left += GRID_SIDE) {
        GridAxis across = subpixel_centres(left, job->enlarged->width, job->factor);
        GridRadiance radiance;
        reconstruction_sample(&job->reconstruction, chart, &across, &down, &radiance);
        for (int y = 0; y < down.count; y++) {
            for (int x = 0; x < across.count; x++) {
                memcpy(source_pixel(job->enlarged, chart, left + x, top + y), radiance.at[y][x],
                       sizeof(float[3]));
            }
        }
    }
}

bool source_enlarge(const Source *source, double resolution, const Compute *compute, Arena *arena,
                    Source *enlarged, Error *error)
{
    int to_match = factor_to_match(source, resolution);
    int factor = max_int(to_match, (int)ceil(MIN_RESOLUTION / source_resolution(source)));
    *enlarged = *source;
    if (factor == 1) {
        return true;
    }
    // Areas that are summed over these very subpixels keep the energy exactly.
    Enlarging job = {{.source = source},
                     enlarged,
                     factor,
                     divide_rounding_up(source->height * factor, GRID_SIDE)};
    if ((to_match > 1 && !tabulate_areas(&job.reconstruction, factor, arena, error)) ||
        !source_create_finer(source, factor, arena, enlarged, error)) {
        return false;
    }
    parallel_for(compute, "enlarging the source", source->chart_count * job.bands_in_chart,
                 enlarge_band, &job);
    return true;
}
