// A lobe that is narrower than a node would take many more levels of the tree, for each texel
// anew. A quadrature rule that is made for that lobe does the same in one step.
//
// The rule is a product of one along each axis. Each is cut into pieces at the lobe's peak and at
// the cells' borders, so that the radiance is smooth within a piece. At a distance x from the peak,
// a lobe of width b changes over a length of about b + x. So the pieces grow in proportion to that,
// and their Gauss points are placed in w = (1 + x / b)^(1/4), which is nearly its logarithm.
//
// Every cell's weight then has a small relative error, so it does not matter how bright it is.
#include "core/environment/near_field.h"

#include "core/environment/lobe_weight.h"

// Gauss-Legendre rules on [-1, 1], and the factor by which b + x may grow within a piece that uses
// each. The factors are from experiment: texels are then off by about 0.04% (rms) at worst.
static const struct {
    double growth, knots[4], weights[4];
} GAUSS_RULES[] = {
    {1.03, {0}, {2}},
    {1.35, {-0.57735027, 0.57735027}, {1, 1}},
    {2.2, {-0.77459667, 0, 0.77459667}, {5.0 / 9, 8.0 / 9, 5.0 / 9}},
    {4,
     {-0.86113631, -0.33998104, 0.33998104, 0.86113631},
     {0.34785485, 0.65214515, 0.65214515, 0.34785485}},
};

// As a share of the region's side. It bounds the count of pieces.
#define MIN_WIDTH 1e-5

enum {
    MAX_CELLS = 6, // Along a side. With more, it is quicker to divide the region first.
    MAX_SAMPLES = 2 * MAX_CELLS,
    // A piece for each cell and one more, and up to 9 for the growth on each side of the peak.
    MAX_POINTS = 7 * MAX_LANES,
};

// A region, with the radiance at one point of each flat cell, or at 2 x 2 of each bilinear one.
typedef struct {
    const Source *source;
    int cells; // In a pixel; also the samples in a cell.
    LobeShape lobe;
    Region region;
    GridAxis across, down;
    GridRadiance radiance;
} NearField;

// Along one axis. A point's weight is shared among the samples of its cell.
typedef struct {
    int count;
    double at[MAX_POINTS + LANES]; // The peak pads them to whole vectors.
    int first_sample[MAX_POINTS];
    float weights[2][MAX_POINTS];
} Rule;

// A region's side, in cells.
typedef struct {
    int cells;
    double start, end;
    double peak, width; // Of the lobe. The peak is from start to end.
} Side;

// A part of a side that lies within one cell, and is integrated by one of GAUSS_RULES.
typedef struct {
    int cell, rule;
    double scale;    // The lobe's width, negative before the peak.
    double from, to; // Values of w.
} Piece;

static bool place_samples(int cells, double start, double length, GridAxis *axis)
{
    int first = (int)(start * cells) * cells;
    axis->count = (int)ceil((start + length) * cells) * cells - first;
    for (int i = 0; i < min_int(axis->count, MAX_SAMPLES); i++) {
        axis->at[i] = (first + i + 0.5) / (cells * cells);
    }
    return axis->count <= MAX_CELLS * cells;
}

static inline double smaller(double a, double b)
{
    return a < b ? a : b;
}

// From the peak to the side's end, or with a `sign` of -1 to its start. Returns the new count.
static inline int cut_pieces(const Side *side, int sign, Piece *pieces, int count)
{
    double per_width = 1 / side->width;
    double last = 1 + sign * ((sign > 0 ? side->end : side->start) - side->peak) * per_width;
    int cell = sign > 0 ? (int)side->peak : (int)ceil(side->peak) - 1;
    // `from`, `to` and `border` are values of w^4.
    for (double from = 1, w = 1; from < last; count++) {
        double border = 1 + sign * (cell + (sign > 0) - side->peak) * per_width;
        double to = smaller(from * GAUSS_RULES[3].growth, smaller(border, last));
        Piece *piece = &pieces[count];
        *piece = (Piece){cell, .scale = sign * side->width, .from = w, .to = sqrt(sqrt(to))};
        for (int i = 0; i < 3; i++) {
            piece->rule += to > from * GAUSS_RULES[i].growth;
        }
        cell += sign * (to >= border);
        from = to;
        w = piece->to;
    }
    return count;
}

static void make_rule(const Side *side, Rule *restrict rule)
{
    Piece pieces[MAX_POINTS / 4];
    int piece_count = cut_pieces(side, 1, pieces, cut_pieces(side, -1, pieces, 0));
    double cell_size = 1.0 / side->cells;
    int count = 0;
    for (const Piece *piece = pieces; piece < pieces + piece_count; piece++) {
        double radius = 0.5 * (piece->to - piece->from);
        double length = radius * (4 * side->width * cell_size);
        int first_sample = (piece->cell - (int)side->start) * side->cells;
#ifdef __GNUC__
#pragma GCC unroll 1 // As a loop it becomes vector operations; unrolled, it does not.
#endif
        for (int i = 0; i < 4; i++) { // The next piece overwrites those past the rule's own.
            double w = piece->from + radius * (1 + GAUSS_RULES[piece->rule].knots[i]);
            double at = side->peak + piece->scale * (square(w * w) - 1);
            double weight = GAUSS_RULES[piece->rule].weights[i] * length * (w * w * w);
            double second = (side->cells - 1) * (2 * (at - piece->cell) - 0.5);
            rule->at[count + i] = at * cell_size;
            rule->first_sample[count + i] = first_sample;
            rule->weights[0][count + i] = (float)(weight * (1 - second));
            rule->weights[1][count + i] = (float)(weight * second);
        }
        count += piece->rule + 1;
    }
    for (int i = 0; i < LANES; i++) {
        rule->at[count + i] = side->peak * cell_size;
    }
    rule->count = count;
}

static Side side_of(int cells, double start, double length, double peak, float width)
{
    return (Side){cells, start * cells, (start + length) * cells, peak * cells,
                  clamp((double)width, MIN_WIDTH * length, DBL_MAX) * cells};
}

// The peak is taken at the region's point that is nearest to n, and is wider the farther that is.
static void find_peak(const NearField *field, Vec3 n, Side sides[2])
{
    const Source *source = field->source;
    const Region *region = &field->region;
    FacePoint peak = source_locate_near(
        source, n, (FacePoint){region->chart, (float)region->x, (float)region->y});
    double x = clamp((double)peak.x, region->x, region->x + region->width);
    double y = clamp((double)peak.y, region->y, region->y + region->height);
    RowTerm row = source_row(source, region->chart, y);
    Vec3 gap = vec3_subtract(
        source_point(source, source_column(source, region->chart, x), row).direction, n);
    float angle = sqrtf(field->lobe.alpha / field->lobe.slope + vec3_dot(gap, gap));
    float width = angle / sqrtf(source->pixel_area);
    sides[0] = side_of(field->cells, region->x, region->width, x, width / (row.scale + angle));
    sides[1] = side_of(field->cells, region->y, region->height, y, width);
}

// Sums K times solid angle down each column of points, for each row of samples.
static inline void sum_columns(const NearField *field, Vec3 n, const Rule *across, const Rule *down,
                               float rows[][MAX_POINTS])
{
    const Source *source = field->source;
    int cells = field->cells;
    LobeShape lobe = field->lobe;
    bool is_unit = source->projection->terms_are_unit;
    int count = divide_rounding_up(across->count, LANES) * LANES;
    float columns[3][MAX_POINTS];
    for (int i = 0; i < count; i++) {
        Vec3 column = source_column(source, field->region.chart, across->at[i]);
        columns[0][i] = column.x;
        columns[1][i] = column.y;
        columns[2][i] = column.z;
    }
    for (int y = 0; y < field->down.count; y++) {
        memset(rows[y], 0, (size_t)count * sizeof(float));
    }
    RowTerm terms[MAX_POINTS];
    for (int j = 0; j < down->count; j++) {
        terms[j] = source_row(source, field->region.chart, down->at[j]);
    }
    for (int j = 0; j < down->count; j++) {
        RowTerm row = terms[j];
        float area = source->pixel_area * row.scale;
        float weights[] = {down->weights[0][j] * area, down->weights[1][j] * area};
        float(*sums)[MAX_POINTS] = &rows[down->first_sample[j]];
        for (int lane = 0; lane < count; lane += LANES) {
            vfloat x = v_load(&columns[0][lane]) * row.scale + row.offset.x;
            vfloat y = v_load(&columns[1][lane]) * row.scale + row.offset.y;
            vfloat z = v_load(&columns[2][lane]) * row.scale + row.offset.z;
            vfloat k;
            if (is_unit) {
                k = lobe_weight(lobe, false, squared_length(x - n.x, y - n.y, z - n.z));
            } else {
                vfloat inverse = 1.0f / v_sqrt(squared_length(x, y, z));
                vfloat d2 = squared_length(x * inverse - n.x, y * inverse - n.y, z * inverse - n.z);
                k = lobe_weight(lobe, false, d2) * (inverse * (inverse * inverse));
            }
            v_store(&sums[0][lane], v_load(&sums[0][lane]) + k * weights[0]);
            if (cells == 2) {
                v_store(&sums[1][lane], v_load(&sums[1][lane]) + k * weights[1]);
            }
        }
    }
}

static void add_direction(const NearField *field, const Side sides[2], Batch *batch, int index)
{
    Vec3 n = {batch->x[index], batch->y[index], batch->z[index]};
    Rule across;
    Rule down;
    float rows[MAX_SAMPLES][MAX_POINTS];
    make_rule(&sides[0], &across);
    make_rule(&sides[1], &down);
    sum_columns(field, n, &across, &down, rows);

    float weights[MAX_SAMPLES][MAX_SAMPLES]; // Of the samples, by row and column.
    memset(weights, 0, (size_t)field->down.count * sizeof *weights);
    for (int i = 0; i < across.count; i++) {
        for (int s = 0; s < field->cells; s++) {
            for (int y = 0; y < field->down.count; y++) {
                weights[y][across.first_sample[i] + s] += rows[y][i] * across.weights[s][i];
            }
        }
    }
    float sums[LIGHT_CHANNELS] = {0};
    for (int y = 0; y < field->down.count; y++) {
        for (int x = 0; x < field->across.count; x++) {
            float weight = weights[y][x] * field->source->gain;
            for (int c = 0; c < LIGHT_CHANNELS; c++) {
                sums[c] += weight * field->radiance.at[y][x][c];
            }
        }
    }
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        batch->sums[c][index] += sums[c];
    }
}

bool KERNEL(add_near_field)(Batch *batch, unsigned wanted, const Descent *descent,
                            const Region *region)
{
    const Reconstruction *reconstruction = &descent->tree->reconstruction;
    NearField field; // Not zeroed, as its radiance is large.
    field.source = reconstruction->source;
    field.cells = reconstruction_cells(reconstruction);
    field.lobe = descent->lobe;
    field.region = *region;
    if (!place_samples(field.cells, region->x, region->width, &field.across) ||
        !place_samples(field.cells, region->y, region->height, &field.down)) {
        return false;
    }
    reconstruction_sample(reconstruction, region->chart, &field.across, &field.down,
                          &field.radiance);
    int indices[BATCH_SIZE];
    int count = 0;
    for (int i = 0; i < BATCH_SIZE; i++) {
        indices[count] = i;
        count += (int)(wanted >> i & 1);
    }
    Side sides[BATCH_SIZE][2]; // All found first, so that their long chains of operations overlap.
    for (int k = 0; k < count; k++) {
        int i = indices[k];
        find_peak(&field, (Vec3){batch->x[i], batch->y[i], batch->z[i]}, sides[k]);
    }
    for (int k = 0; k < count; k++) {
        add_direction(&field, sides[k], batch, indices[k]);
    }
    return true;
}
