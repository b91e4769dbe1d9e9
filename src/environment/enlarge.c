// Bilinear interpolation makes neighbouring pixels trade light. Where one is larger than the other,
// as near a pole, the trade is unequal: a sun in the top row would gain 8%. Pixel i takes its share
// of pixel j at a mean distance `lever` inside their border, where the density of solid angle is
// proportional to 1 - 2 lever (w_j - w_i) / (w_j + w_i). Scaling the share by
//
//   1 + 2 lever (w_j - w_i) / (w_j + w_i)
//
// makes the two trades equal, and both sides still agree on the value at the border.
#include "environment/enlarge.h"

typedef struct {
    const Source *source;
    const Source *enlarged;
    Enlargement how;
    double lever;
} Enlarging;

// How one of the finer pixels leans towards a neighbour of the pixel that it is part of.
typedef struct {
    int side; // 0 or 2, where the pixel itself is 1.
    double share;
} Lean;

static Lean lean_of(Enlargement how, int part)
{
    double offset = (part + 0.5) / how.factor - 0.5;
    return (Lean){offset < 0 ? 0 : 2, how.smooth ? fabs(offset) : 0};
}

static double mean_lever(Enlargement how)
{
    double moment = 0;
    double total = 0;
    for (int part = 0; part < how.factor; part++) {
        double share = lean_of(how, part).share;
        moment += share * (0.5 - share);
        total += share;
    }
    return total > 0 ? moment / total : 0;
}

// What a full share of the neighbour at (dx, dy) adds to a pixel.
static void find_pull(const Enlarging *job, Texel pixel, int dx, int dy, double pull[3])
{
    const Source *source = job->source;
    Texel other = source_wrap(source, (Texel){pixel.face, pixel.x + dx, pixel.y + dy});
    double own_size = (double)source_solid_angle(source, pixel.x, pixel.y);
    double other_size = (double)source_solid_angle(source, other.x, other.y);
    double fairness = 1 + 2 * job->lever * (other_size - own_size) / (other_size + own_size);
    const float *from = source_pixel(source, pixel.face, pixel.x, pixel.y);
    const float *to = source_pixel(source, other.face, other.x, other.y);
    for (int c = 0; c < 3; c++) {
        pull[c] = fairness * ((double)to[c] - (double)from[c]);
    }
}

// Three pixels meet at a cube's corner. The missing fourth is their mean.
static void mend_corners(const Source *source, Texel pixel, double pulls[3][3][3])
{
    for (int corner = 0; corner < 4 && source->chart_count == CUBE_FACES; corner++) {
        int x = corner % 2;
        int y = corner / 2;
        if (pixel.x == x * (source->width - 1) && pixel.y == y * (source->height - 1)) {
            for (int c = 0; c < 3; c++) {
                pulls[y + y][x + x][c] = (pulls[1][x + x][c] + pulls[y + y][1][c]) / 3;
            }
        }
    }
}

static void enlarge_pixel(const Enlarging *job, Texel pixel)
{
    double pulls[3][3][3];
    for (int i = 0; i < 9; i++) {
        find_pull(job, pixel, i % 3 - 1, i / 3 - 1, pulls[i / 3][i % 3]);
    }
    mend_corners(job->source, pixel, pulls);
    const float *own = source_pixel(job->source, pixel.face, pixel.x, pixel.y);
    int factor = job->how.factor;
    for (int y = 0; y < factor; y++) {
        Lean down = lean_of(job->how, y);
        for (int x = 0; x < factor; x++) {
            Lean across = lean_of(job->how, x);
            float *rgb =
                source_pixel(job->enlarged, pixel.face, pixel.x * factor + x, pixel.y * factor + y);
            for (int c = 0; c < 3; c++) {
                double level = across.share * pulls[1][across.side][c];
                double beyond =
                    mix(pulls[down.side][1][c], pulls[down.side][across.side][c], across.share);
                rgb[c] = radiance_to_float((double)own[c] + mix(level, beyond, down.share));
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
    if (!source_create_finer(source, how.factor, arena, enlarged, error)) {
        return false;
    }
    Enlarging job = {source, enlarged, how, mean_lever(how)};
    parallel_for(compute, "enlarging the source", source->chart_count * source->height, enlarge_row,
                 &job);
    return true;
}
