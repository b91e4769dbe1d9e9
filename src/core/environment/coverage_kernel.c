// On the plane of a face, a pixel is a quadrilateral. By Green's theorem, the area of its part
// between two horizontal lines and left of x = X is
//
//   | sum over its edges, cut to those lines, of  dy * mean(max(X - x, 0)) |,
//
// and the difference of that between two texel borders is its area within one texel. This is how
// fonts are rasterised; it has no branches, so each lane takes a pixel. Area times
// (1 + s^2 + t^2)^-1.5 is solid angle.
#include "core/environment/coverage.h"

#include "support/compute/vector.h"

// Guards, not tolerances. The first replaces a length of zero in a divisor. The second keeps a
// corner behind the face's plane finite and far outside it: the face's own points have depths above
// 0.57.
#define MIN_LENGTH 1e-18f
#define MIN_DEPTH 0.01f

enum {
    ROW_VECTORS = MAX_COVER_SIDE / LANES
};

// In texels from the centre of the face, where a pole's thin pixels need the precision.
typedef struct {
    vfloat x, y;
} Point;

// One coordinate of a pixel's corners.
typedef struct {
    vfloat corners[4], low, high; // From the first corner.
    vfloat border;                // Likewise: the last texel border before the pixel.
    vfloat origin;                // The first corner.
    vfloat first_texel;           // From the tile's corner.
} Extent;

// An edge's part within one row of texels.
typedef struct {
    vfloat dy, low, high, half_per_width;
} Segment;

typedef struct {
    int columns, rows; // Enough for every lane.
    float first_column[LANES], first_row[LANES];
    float touches[LANES]; // 0 for a pixel that misses the tile.
    float weights[MAX_PIXEL_SPAN][MAX_PIXEL_SPAN][LANES];
} Coverage;

// Entries of a chart's column table, in the face's axes.
typedef struct {
    float right[MAX_COVER_SIDE + 1], down[MAX_COVER_SIDE + 1], depth[MAX_COVER_SIDE + 1];
} Columns;

static inline Point project(const Tile *tile, const Columns *columns, int column, RowTerm row)
{
    vfloat right = v_load(&columns->right[column]) * row.scale + row.offset.x;
    vfloat down = v_load(&columns->down[column]) * row.scale + row.offset.y;
    vfloat depth = v_load(&columns->depth[column]) * row.scale + row.offset.z;
    vfloat to_texels = (0.5f * (float)tile->size) / v_max(depth, v_splat(MIN_DEPTH));
    return (Point){right * to_texels, down * to_texels};
}

static inline Extent extent_of(const vfloat corners[4], int size, int tile_start)
{
    Extent extent = {.origin = corners[0]};
    vfloat lowest = corners[0];
    for (int i = 1; i < 4; i++) {
        extent.corners[i] = corners[i] - corners[0];
        extent.low = v_min(extent.low, extent.corners[i]);
        extent.high = v_max(extent.high, extent.corners[i]);
        lowest = v_min(lowest, corners[i]);
    }
    float shift = size % 2 ? 0.5f : 0;
    vfloat border = v_floor(lowest + shift) - shift;
    extent.border = border - corners[0];
    extent.first_texel = border + (0.5f * (float)size - (float)tile_start);
    return extent;
}

// Positive where the pixel overlaps the tile's `length` texels.
static inline vfloat overlap(const Extent *extent, int length)
{
    vfloat end =
        extent->first_texel + v_min(extent->high - extent->border, v_splat(MAX_PIXEL_SPAN));
    return v_min(end, (float)length - extent->first_texel);
}

static inline int texels_spanned(const Extent *extent, vfloat touches)
{
    vfloat length = (extent->high - extent->border) * touches;
    int count = 0;
    while (count < MAX_PIXEL_SPAN && v_any(v_less(v_splat((float)count), length))) {
        count++;
    }
    return count;
}

// The pixel's nth texel border, or its own end if that comes first.
static inline vfloat border_at(const Extent *extent, int n)
{
    return v_clamp(extent->border + (float)n, extent->low, extent->high);
}

static inline Segment cut_edge(Point from, Point to, vfloat dx_dy, vfloat top, vfloat bottom)
{
    vfloat y0 = v_clamp(from.y, top, bottom);
    vfloat y1 = v_clamp(to.y, top, bottom);
    vfloat x0 = from.x + (y0 - from.y) * dx_dy;
    vfloat x1 = from.x + (y1 - from.y) * dx_dy;
    Segment segment = {y1 - y0, v_min(x0, x1), v_max(x0, x1), v_splat(0.0f)};
    segment.half_per_width = 0.5f / v_max(segment.high - segment.low, v_splat(MIN_LENGTH));
    return segment;
}

static inline vfloat area_left_of(const Segment segments[4], vfloat x)
{
    vfloat area = v_splat(0.0f);
    for (int i = 0; i < 4; i++) {
        const Segment *segment = &segments[i];
        vfloat within = v_clamp(x, segment->low, segment->high) - segment->low;
        vfloat beyond = v_max(x - segment->high, v_splat(0.0f));
        area += segment->dy * (within * segment->half_per_width * within + beyond);
    }
    return area;
}

// With a `to_face` of 0, the weights are plain areas.
static inline void weigh_texels(const Extent *x, const Extent *y, float to_face, Coverage *coverage)
{
    Point corners[5];
    vfloat dx_dy[4];
    for (int i = 0; i < 5; i++) {
        corners[i] = (Point){x->corners[i % 4], y->corners[i % 4]};
    }
    for (int i = 0; i < 4; i++) {
        vfloat dy = corners[i + 1].y - corners[i].y;
        dy = v_select(v_less(v_abs(dy), v_splat(MIN_LENGTH)), v_splat(1.0f), dy);
        dx_dy[i] = (corners[i + 1].x - corners[i].x) / dy;
    }
    vfloat rights[MAX_PIXEL_SPAN];
    vfloat s2[MAX_PIXEL_SPAN];
    for (int column = 0; column < coverage->columns; column++) {
        rights[column] = border_at(x, column + 1);
        vfloat s = (x->origin + 0.5f * (border_at(x, column) + rights[column])) * to_face;
        s2[column] = s * s;
    }
    for (int row = 0; row < coverage->rows; row++) {
        vfloat top = border_at(y, row);
        vfloat bottom = border_at(y, row + 1);
        vfloat t = (y->origin + 0.5f * (top + bottom)) * to_face;
        Segment segments[4];
        for (int i = 0; i < 4; i++) {
            segments[i] = cut_edge(corners[i], corners[i + 1], dx_dy[i], top, bottom);
        }
        vfloat area_before = v_splat(0.0f);
        for (int column = 0; column < coverage->columns; column++) {
            vfloat r2 = 1.0f + t * t + s2[column];
            vfloat area = area_left_of(segments, rights[column]);
            v_store(coverage->weights[row][column], v_abs(area - area_before) / (r2 * v_sqrt(r2)));
            area_before = area;
        }
    }
}

static inline void measure_coverage(const Tile *tile, const Point corners[4], bool on_cube,
                                    Coverage *coverage)
{
    const vfloat xs[] = {corners[0].x, corners[1].x, corners[2].x, corners[3].x};
    const vfloat ys[] = {corners[0].y, corners[1].y, corners[2].y, corners[3].y};
    Extent x = on_cube ? extent_of(xs, tile->size, tile->corner.x) : extent_of(xs, 0, 0);
    Extent y = on_cube ? extent_of(ys, tile->size, tile->corner.y) : extent_of(ys, 0, 0);
    vfloat inside = v_min(overlap(&x, tile->width), overlap(&y, tile->height));
    vfloat touches = v_select(v_less(v_splat(0.0f), inside), v_splat(1.0f), v_splat(0.0f));
    v_store(coverage->touches, touches);
    v_store(coverage->first_column, x.first_texel);
    v_store(coverage->first_row, y.first_texel);
    coverage->columns = texels_spanned(&x, touches);
    coverage->rows = texels_spanned(&y, touches);
    if (coverage->rows > 0) {
        weigh_texels(&x, &y, on_cube ? 2 / (float)tile->size : 0, coverage);
    }
}

// Texels past a pixel's own span have weight 0 exactly, so the other lanes cannot change a sum.
static inline void accumulate(Tile *tile, const Coverage *coverage, int lane, Channels radiance)
{
    int left = (int)coverage->first_column[lane] + MAX_PIXEL_SPAN;
    int top = (int)coverage->first_row[lane] + MAX_PIXEL_SPAN;
    for (int row = 0; row < coverage->rows; row++) {
        for (int column = 0; column < coverage->columns; column++) {
            double weight = (double)coverage->weights[row][column][lane];
            double *restrict sums = tile->sums[top + row][left + column];
#ifdef __GNUC__
#pragma GCC unroll 1 // As a loop it becomes one vector operation; unrolled, it stays four.
#endif
            for (int c = 0; c < LIGHT_CHANNELS; c++) {
                sums[c] += weight * radiance.channels[c];
            }
        }
    }
}

static inline Vec3 in_face_axes(const Tile *tile, Vec3 v)
{
    const FaceAxes *axes = &CUBE_AXES[tile->corner.face];
    return (Vec3){vec3_dot(v, axes->right), vec3_dot(v, axes->down), vec3_dot(v, axes->normal)};
}

static inline RowTerm row_edge(const Tile *tile, const Chart *chart, int entry)
{
    RowTerm row = chart->rows[entry];
    return (RowTerm){row.scale, in_face_axes(tile, row.offset)};
}

// All at once, so that the rows' cache misses overlap.
static void read_patch(const Source *source, Patch patch, Channels pixels[][MAX_COVER_SIDE])
{
    for (int y = 0; y < patch.height; y++) {
        for (int x = 0; x < patch.width; x++) {
            const float *rgb = source_pixel(source, patch.chart, patch.x + x, patch.y + y);
            pixels[y][x] = (Channels){{(double)rgb[0], (double)rgb[1], (double)rgb[2], 1}};
        }
    }
}

void KERNEL(cover_tile)(Tile *tile, const Source *source, Patch patch)
{
    const Chart *chart = &source->charts[patch.chart];
    Columns columns;
    for (int i = 0; i <= MAX_COVER_SIDE; i++) {
        ptrdiff_t x = patch.x + min_int(i, patch.width);
        Vec3 column = in_face_axes(tile, chart->columns[source->steps * x]);
        columns.right[i] = column.x;
        columns.down[i] = column.y;
        columns.depth[i] = column.z;
    }
    Channels pixels[MAX_COVER_SIDE][MAX_COVER_SIDE];
    read_patch(source, patch, pixels);
    // Each step is a loop of its own, as a processor overlaps short chains of operations better.
    Point edges[MAX_COVER_SIDE + 1][ROW_VECTORS][2]; // The pixels' left and right corners.
    for (int y = 0; y <= patch.height; y++) {
        RowTerm edge = row_edge(tile, chart, source->steps * (patch.y + y));
        for (int x = 0; x < patch.width; x += LANES) {
            edges[y][x / LANES][0] = project(tile, &columns, x, edge);
            edges[y][x / LANES][1] = project(tile, &columns, x + 1, edge);
        }
    }
    for (int y = 0; y < patch.height; y++) {
        Coverage coverages[ROW_VECTORS];
        for (int v = 0; v * LANES < patch.width; v++) {
            const Point corners[] = {edges[y][v][0], edges[y][v][1], edges[y + 1][v][1],
                                     edges[y + 1][v][0]};
            measure_coverage(tile, corners, true, &coverages[v]);
        }
        for (int v = 0; v * LANES < patch.width; v++) {
            int count = coverages[v].rows > 0 ? min_int(LANES, patch.width - v * LANES) : 0;
            for (int lane = 0; lane < count; lane++) {
                if (coverages[v].touches[lane] != 0) {
                    accumulate(tile, &coverages[v], lane, pixels[y][v * LANES + lane]);
                }
            }
        }
    }
}

static void add_quad(Tile *tile, const Coverage *coverage, int lane, Channels energy)
{
    double area = 0;
    for (int row = 0; row < coverage->rows; row++) {
        for (int column = 0; column < coverage->columns; column++) {
            area += (double)coverage->weights[row][column][lane];
        }
    }
    double *first = tile->sums[(int)coverage->first_row[lane] + MAX_PIXEL_SPAN]
                              [(int)coverage->first_column[lane] + MAX_PIXEL_SPAN];
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        first[c] += area > 0 ? 0 : energy.channels[c];
        energy.channels[c] *= area > 0 ? 1 / area : 0;
    }
    accumulate(tile, coverage, lane, energy);
}

void KERNEL(cover_quads)(Tile *tile, const Quads *quads)
{
    for (int first = 0; first < quads->count; first += LANES) {
        Point corners[4];
        for (int i = 0; i < 4; i++) {
            corners[i] = (Point){v_load(&quads->x[i][first]), v_load(&quads->y[i][first])};
        }
        Coverage coverage;
        measure_coverage(tile, corners, false, &coverage);
        for (int lane = 0; lane < min_int(LANES, quads->count - first); lane++) {
            if (coverage.touches[lane] != 0) {
                add_quad(tile, &coverage, lane, quads->energies[first + lane]);
            }
        }
    }
}
