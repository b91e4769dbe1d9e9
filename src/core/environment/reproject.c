// A pixel's corners are located in the map, and joined by straight lines. Across a seam or a
// crease, or around a pole, those lines are wrong. There the pixel's centre is not where its
// corners predict, and the pixel is quartered until it is.
#include "core/environment/reproject.h"

#include "support/base/portable_math.h"

// How far a centre may lie from its corners' mean, in texels. A lone pixel then keeps its energy
// within 0.3%.
#define MAX_BEND 0.02f

// Corners are rounded to this part of a texel, so that a pixel that matches a texel is copied
// whole.
#define SNAP 1024.0f

// In pixels. A corner is kept this far from its chart's edge, as a pole has no longitude.
#define EDGE_INSET 1e-5

// A part that a seam crosses is taken as a point once it is this small, in texels. So is any part
// of MIN_PART_SIDE pixels, which is enough to reach every texel around a pole of the largest
// panorama.
#define MIN_PART_RADIUS (1.0f / 64)
#define MIN_PART_SIDE (1.0 / 1024)

// A square part of a pixel.
typedef struct {
    Texel pixel;
    double x, y, side;
    FacePoint corners[4]; // Clockwise from the top left.
} Part;

typedef struct {
    const Reprojection *job;
    Tile *tile;
    Quads quads; // Waiting to be covered.
} Spreading;

Cap reprojection_bounds(const Reprojection *job, const Tile *tile)
{
    const int cells =
        16; // Along each side. No direction is farther from their centres than a cell is wide.
    Cap cap = {job->projection->direction(
                   job->size,
                   (FacePoint){tile->corner.face, (float)tile->corner.x + 0.5f * (float)tile->width,
                               (float)tile->corner.y + 0.5f * (float)tile->height}),
               0};
    float step = 0;
    Vec3 before = cap.centre;
    for (int i = 0; i < cells * cells; i++) {
        // Back and forth, so that each cell is next to the one before.
        int row = i / cells;
        int column = row % 2 ? cells - 1 - i % cells : i % cells;
        FacePoint point = {tile->corner.face,
                           (float)(tile->corner.x + tile->width * (column + 0.5) / cells),
                           (float)(tile->corner.y + tile->height * (row + 0.5) / cells)};
        Vec3 direction = job->projection->direction(job->size, point);
        cap.radius = fmaxf(cap.radius, vec3_distance(direction, cap.centre));
        step = i > 0 ? fmaxf(step, vec3_distance(direction, before)) : 0;
        before = direction;
    }
    cap.radius += step;
    return cap;
}

static SourcePoint point_at(const Source *source, int chart, double x, double y)
{
    return source_point(
        source, source_column(source, chart, x),
        source_row(source, chart, clamp(y, EDGE_INSET, source->height - EDGE_INSET)));
}

// From the tile's corner.
static FacePoint locate(const Spreading *state, int chart, double x, double y)
{
    const Reprojection *job = state->job;
    FacePoint point =
        job->projection->locate(job->size, point_at(job->source, chart, x, y).direction);
    point.x = floorf((point.x - (float)state->tile->corner.x) * SNAP + 0.5f) / SNAP;
    point.y = floorf((point.y - (float)state->tile->corner.y) * SNAP + 0.5f) / SNAP;
    return point;
}

static Channels energy_of(const Source *source, const Part *part)
{
    double density = (double)point_at(source, part->pixel.face, part->x + part->side / 2,
                                      part->y + part->side / 2)
                         .density;
    double solid_angle = density * square(part->side);
    const float *rgb = source_pixel(source, part->pixel.face, part->pixel.x, part->pixel.y);
    return (Channels){{(double)rgb[0] * solid_angle, (double)rgb[1] * solid_angle,
                       (double)rgb[2] * solid_angle, solid_angle}};
}

static void add_point(const Spreading *state, const Part *part, float x, float y)
{
    Tile *tile = state->tile;
    // The map's far edges belong to its last texels.
    x -= x == (float)(state->job->size.width - tile->corner.x) ? 0.5f : 0;
    y -= y == (float)(state->job->size.height - tile->corner.y) ? 0.5f : 0;
    if (x >= 0 && x < (float)tile->width && y >= 0 && y < (float)tile->height) {
        Channels energy = energy_of(state->job->source, part);
        for (int c = 0; c < LIGHT_CHANNELS; c++) {
            tile->sums[(int)y + MAX_PIXEL_SPAN][(int)x + MAX_PIXEL_SPAN][c] += energy.channels[c];
        }
    }
}

static void add_quad(Spreading *state, const Part *part)
{
    Quads *quads = &state->quads;
    for (int i = 0; i < 4; i++) {
        quads->x[i][quads->count] = part->corners[i].x;
        quads->y[i][quads->count] = part->corners[i].y;
    }
    quads->energies[quads->count++] = energy_of(state->job->source, part);
    if (quads->count == MAX_LANES) {
        state->job->cover(state->tile, quads);
        quads->count = 0;
    }
}

// One coordinate of a part's corners.
typedef struct {
    float low, high, mean;
} Span;

static Span span_of(float a, float b, float c, float d)
{
    Span span = {a, a, 0.25f * (a + b + c + d)};
    const float others[] = {b, c, d};
    for (int i = 0; i < 3; i++) {
        span.low = others[i] < span.low ? others[i] : span.low;
        span.high = others[i] > span.high ? others[i] : span.high;
    }
    return span;
}

// A part that is not straight can bulge past its corners, but not by more than its own size.
static bool misses(Span span, int length)
{
    float size = span.high - span.low;
    return span.high + size < -1 || span.low - size > (float)length + 1;
}

// Energy is shared by area, so solid angle must be spread evenly. Near a pole it is not.
static bool is_even(const Source *source, const Part *part)
{
    float top = source_row(source, part->pixel.face, part->y).scale;
    float bottom = source_row(source, part->pixel.face, part->y + part->side).scale;
    return part->side <= 0.125 || fabsf(bottom - top) < 0.05f * (top + bottom);
}

static bool has_corner_near(const Part *part, FacePoint centre)
{
    bool found = false;
    for (int i = 0; i < 4; i++) {
        found |= fabsf(part->corners[i].x - centre.x) + fabsf(part->corners[i].y - centre.y) <
                 MIN_PART_RADIUS;
    }
    return found;
}

static void spread_part(Spreading *state, const Part *part)
{
    const FacePoint *p = part->corners;
    Span x = span_of(p[0].x, p[1].x, p[2].x, p[3].x);
    Span y = span_of(p[0].y, p[1].y, p[2].y, p[3].y);
    if (misses(x, state->tile->width) || misses(y, state->tile->height)) {
        return;
    }
    if (x.high <= floorf(x.low) + 1 && y.high <= floorf(y.low) + 1) {
        add_point(state, part, x.mean, y.mean); // All within one texel.
        return;
    }
    int chart = part->pixel.face;
    double half = part->side / 2;
    FacePoint centre = locate(state, chart, part->x + half, part->y + half);
    bool is_small = x.high - x.low < MAX_PIXEL_SPAN - 1 && y.high - y.low < MAX_PIXEL_SPAN - 1;
    if (is_small && is_even(state->job->source, part) && fabsf(centre.x - x.mean) < MAX_BEND &&
        fabsf(centre.y - y.mean) < MAX_BEND) {
        add_quad(state, part);
        return;
    }
    if (half < MIN_PART_SIDE || has_corner_near(part, centre)) {
        add_point(state, part, centre.x, centre.y);
        return;
    }
    FacePoint top = locate(state, chart, part->x + half, part->y);
    FacePoint right = locate(state, chart, part->x + part->side, part->y + half);
    FacePoint bottom = locate(state, chart, part->x + half, part->y + part->side);
    FacePoint left = locate(state, chart, part->x, part->y + half);
    const Part quarters[] = {
        {part->pixel, part->x, part->y, half, {p[0], top, centre, left}},
        {part->pixel, part->x + half, part->y, half, {top, p[1], right, centre}},
        {part->pixel, part->x + half, part->y + half, half, {centre, right, p[2], bottom}},
        {part->pixel, part->x, part->y + half, half, {left, centre, bottom, p[3]}},
    };
    for (int i = 0; i < 4; i++) {
        spread_part(state, &quarters[i]);
    }
}

void reproject_patch(const Reprojection *job, Tile *tile, Patch patch)
{
    Spreading state = {job, .tile = tile};
    FacePoint corners[MAX_COVER_SIDE + 1][MAX_COVER_SIDE + 1];
    for (int y = 0; y <= patch.height; y++) {
        for (int x = 0; x <= patch.width; x++) {
            corners[y][x] = locate(&state, patch.chart, patch.x + x, patch.y + y);
        }
    }
    for (int y = 0; y < patch.height; y++) {
        for (int x = 0; x < patch.width; x++) {
            Texel pixel = {patch.chart, patch.x + x, patch.y + y};
            spread_part(&state, &(Part){pixel,
                                        pixel.x,
                                        pixel.y,
                                        1,
                                        {corners[y][x], corners[y][x + 1], corners[y + 1][x + 1],
                                         corners[y + 1][x]}});
        }
    }
    job->cover(tile, &state.quads);
}
