// Bilinear interpolation makes neighbouring pixels trade light. Where one is larger than the other,
// as near a pole, the trade is unequal: a sun in the top row would gain 8%. So where pixel i would
// take pixel j's radiance over a solid angle A_ij, its share is scaled by
//
//   2 A_ji / (A_ij + A_ji).
//
// That makes the two trades equal, and both sides still agree on the value at their border.
#include "environment/enlarge.h"

// A pixel is [1][1], and its neighbours are around it.
typedef struct {
    float solid_angles[3][3]; // A_ij
} Trades;

typedef struct {
    double rgb[3][3][3]; // What a full share of each neighbour adds to the pixel.
} Pulls;

// How one of the finer pixels leans towards a neighbour of the pixel that it is part of.
typedef struct {
    int side; // 0 or 2.
    double share;
} Lean;

typedef struct {
    const Source *source;
    const Source *enlarged;
    int factor;
    const Lean *leans;    // One for each part along a side.
    const Trades *trades; // Indexed as the source's solid angles are.
} Enlarging;

static Trades sum_trades(const Enlarging *job, int x, int y)
{
    double sums[3][3] = {0};
    for (int j = 0; j < job->factor; j++) {
        for (int i = 0; i < job->factor; i++) {
            Lean across = job->leans[i];
            Lean down = job->leans[j];
            double size =
                (double)source_solid_angle(job->enlarged, x * job->factor + i, y * job->factor + j);
            sums[1][across.side] += size * across.share * (1 - down.share);
            sums[down.side][1] += size * (1 - across.share) * down.share;
            sums[down.side][across.side] += size * across.share * down.share;
        }
    }
    Trades trades;
    for (int i = 0; i < 9; i++) {
        trades.solid_angles[i / 3][i % 3] = (float)sums[i / 3][i % 3];
    }
    return trades;
}

// Beyond a chart's edge, the geometry is the mirror image of that within.
static double fairness(const Enlarging *job, Texel pixel, int dx, int dy)
{
    const Source *source = job->source;
    int x = clamp_int(pixel.x + dx, 0, source->width - 1);
    int y = clamp_int(pixel.y + dy, 0, source->height - 1);
    const Trades *own = &job->trades[source_shape_index(source, pixel.x, pixel.y)];
    const Trades *other = &job->trades[source_shape_index(source, x, y)];
    float taken = own->solid_angles[1 + dy][1 + dx];
    float given =
        other->solid_angles[y == pixel.y ? 1 + dy : 1 - dy][x == pixel.x ? 1 + dx : 1 - dx];
    return taken > 0 ? (double)(2 * given / (taken + given)) : 0;
}

// Three pixels meet at a cube's corner. The missing fourth is their mean.
static void mend_corners(const Source *source, Texel pixel, Pulls *pulls)
{
    for (int corner = 0; corner < 4; corner++) {
        int x = corner % 2;
        int y = corner / 2;
        if (pixel.x == x * (source->width - 1) && pixel.y == y * (source->height - 1)) {
            for (int c = 0; c < 3; c++) {
                pulls->rgb[y + y][x + x][c] =
                    (pulls->rgb[1][x + x][c] + pulls->rgb[y + y][1][c]) / 3;
            }
        }
    }
}

static Pulls find_pulls(const Enlarging *job, Texel pixel, const float own[3])
{
    const Source *source = job->source;
    Pulls pulls;
    for (int dy = -1; dy <= 1; dy++) {
        for (int dx = -1; dx <= 1; dx++) {
            Texel other = source_wrap(source, (Texel){pixel.face, pixel.x + dx, pixel.y + dy});
            const float *rgb = source_pixel(source, other.face, other.x, other.y);
            double scale = fairness(job, pixel, dx, dy);
            for (int c = 0; c < 3; c++) {
                pulls.rgb[1 + dy][1 + dx][c] = scale * ((double)rgb[c] - (double)own[c]);
            }
        }
    }
    if (source_is_cube(source)) {
        mend_corners(source, pixel, &pulls);
    }
    return pulls;
}

static void enlarge_pixel(const Enlarging *job, Texel pixel)
{
    const float *own = source_pixel(job->source, pixel.face, pixel.x, pixel.y);
    Pulls pulls = find_pulls(job, pixel, own);
    for (int y = 0; y < job->factor; y++) {
        Lean down = job->leans[y];
        double row[3][3];
        for (int side = 0; side < 3; side++) {
            for (int c = 0; c < 3; c++) {
                row[side][c] = (double)own[c] + mix(pulls.rgb[1][side][c],
                                                    pulls.rgb[down.side][side][c], down.share);
            }
        }
        float *rgb = source_pixel(job->enlarged, pixel.face, pixel.x * job->factor,
                                  pixel.y * job->factor + y);
        for (const Lean *across = job->leans; across < job->leans + job->factor; across++) {
            for (int c = 0; c < 3; c++) {
                *rgb++ = radiance_to_float(mix(row[1][c], row[across->side][c], across->share));
            }
        }
    }
}

static void enlarge_row(void *context, int row, int thread)
{
    (void)thread;
    const Enlarging *job = context;
    for (int x = 0; x < job->source->width; x++) {
        enlarge_pixel(job, (Texel){row / job->source->height, x, row % job->source->height});
    }
}

bool source_enlarge(const Source *source, Enlargement how, const Compute *compute, Arena *arena,
                    Source *enlarged, Error *error)
{
    int columns = source_is_cube(source) ? source->width : 1; // That differ in shape.
    Lean *leans = arena_alloc(arena, (size_t)how.factor, sizeof *leans, error);
    Trades *trades =
        arena_alloc(arena, (size_t)columns * (size_t)source->height, sizeof *trades, error);
    if (!leans || !trades || !source_create_finer(source, how.factor, arena, enlarged, error)) {
        return false;
    }
    for (int part = 0; part < how.factor; part++) {
        double offset = (part + 0.5) / how.factor - 0.5;
        leans[part] = (Lean){offset < 0 ? 0 : 2, how.smooth ? fabs(offset) : 0};
    }
    Enlarging job = {source, enlarged, how.factor, leans, trades};
    for (int i = 0; i < columns * source->height; i++) {
        trades[i] = sum_trades(&job, i % columns, i / columns);
    }
    parallel_for(compute, "enlarging the source", source->chart_count * source->height, enlarge_row,
                 &job);
    return true;
}
