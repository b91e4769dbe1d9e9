// The local-expansion half of a fast multipole method; node_kernel.c has the far-field half.
//
// A face is divided into blocks, and those into quarters, down to 4 x 4 texels. Light that varies
// smoothly over a block is summed once, at the block's 4 x 4 knots, and the quarters interpolate
// those sums. Light near the lobe's peak or on the horizon is passed down to the quarters.
//
// The tolerance is relative to the darkest texel's sum, which is known only afterwards. So the sums
// start from an estimate of that minimum, and are repeated where the estimate was too high.
//
// docs/environments.md, "Tuning", says how the constants were chosen.
#include "core/environment/convolve.h"

#include <string.h>

#include "core/environment/descent.h"
#include "core/environment/lagrange.h"

// The error allowed to one node, as a share of the minimum sum. This is the main trade of accuracy
// for time.
#define NODE_TOLERANCE 2.2e-3

// Sums are repeated if their minimum is below the estimate by more than this factor.
#define ESTIMATE_SLACK 1.5

// A sum far below the estimate is mostly error, so an estimate falls by at most this factor at a
// time. It matters little: from 4 to 4096 the errors are the same, and the work within 3%.
#define MAX_ESTIMATE_DROP 64

// A block's trial sums only set its tolerance, so they may have this many times the error.
#define TRIAL_LOOSENESS 8

enum {
    // A block is one thread's task. Larger ones share more light among their texels, and leave
    // fewer tasks.
    MAX_BLOCK_SIDE = 64,
};

// From a block's knots to those of its first or its second half, along one axis.
typedef struct {
    float weights[KNOT_COUNT][KNOT_COUNT]; // By the block's knot, then the half's.
} Interpolation;

typedef struct {
    const Tree *tree;
    const FilteredMap *map;
    LobeShape lobe;
    int block_side, blocks_across, blocks_down, block_count;
    Descend *descend;
    NodeList roots;
    Interpolation to_knots[2], to_texels[2];
} Convolution;

// The smallest sum among some texels, in each channel, or an estimate of it.
typedef struct {
    double sums[LIGHT_CHANNELS];
} MinimumSums;

// A square of texels. It may reach past the edge of its face.
typedef struct {
    Texel corner;
    int side;
    Batch batch; // At the knots, which in a block of 4 x 4 are the texels.
} Block;

typedef struct {
    const Convolution *job;
    SpareNodes *spare;
    MinimumSums of_block;  // Fixed for a block; governs the interpolated light.
    MinimumSums of_texels; // Updated after each 4 x 4 texels.
} BlockTask;

static const float TEXEL_KNOTS[KNOT_COUNT] = {-0.75f, -0.25f, 0.25f, 0.75f};

static Vec3 knot_direction(const FilteredMap *map, FacePoint knot)
{
    if (map->projection) {
        return map->projection->direction(map->size, knot);
    }
    return map_direction(map, (Texel){0, min_int((int)knot.x, map->size.width - 1),
                                      min_int((int)knot.y, map->size.height - 1)});
}

static void set_direction(Batch *batch, int i, Vec3 direction)
{
    batch->x[i] = direction.x;
    batch->y[i] = direction.y;
    batch->z[i] = direction.z;
}

// From a column's and a row's term, which is far quicker than knot by knot. The terms take whole
// numbers, so they are those of a finer map.
static void place_separable_knots(const FilteredMap *map, int face, const float x[KNOT_COUNT],
                                  const float y[KNOT_COUNT], Batch *batch)
{
    const int fineness = 4096;
    FaceSize fine = {map->size.width * fineness, map->size.height * fineness};
    Vec3 columns[KNOT_COUNT];
    RowTerm rows[KNOT_COUNT];
    for (int i = 0; i < KNOT_COUNT; i++) {
        columns[i] = map->projection->column_term(fine, face, (int)(x[i] * (float)(2 * fineness)));
        rows[i] = map->projection->row_term(fine, face, (int)(y[i] * (float)(2 * fineness)));
    }
    for (int i = 0; i < BATCH_SIZE; i++) {
        set_direction(batch, i, separable_direction(columns[i % KNOT_COUNT], rows[i / KNOT_COUNT]));
    }
    for (int i = 0; i < BATCH_SIZE; i++) { // On its own, this loop is vectorised.
        set_direction(batch, i, vec3_normalize((Vec3){batch->x[i], batch->y[i], batch->z[i]}));
    }
}

static Block place_block(const Convolution *job, Texel corner, int side)
{
    const float *knots = side == KNOT_COUNT ? TEXEL_KNOTS : GAUSS_KNOTS;
    float x[KNOT_COUNT];
    float y[KNOT_COUNT];
    for (int i = 0; i < KNOT_COUNT; i++) {
        x[i] = (float)corner.x + 0.5f * (float)side * (1 + knots[i]);
        y[i] = (float)corner.y + 0.5f * (float)side * (1 + knots[i]);
    }
    Block block = {corner, .side = side};
    if (job->map->projection && job->map->projection->column_term) {
        place_separable_knots(job->map, corner.face, x, y, &block.batch);
        return block;
    }
    for (int i = 0; i < BATCH_SIZE; i++) {
        FacePoint knot = {corner.face, x[i % KNOT_COUNT], y[i / KNOT_COUNT]};
        set_direction(&block.batch, i, knot_direction(job->map, knot));
    }
    return block;
}

static bool is_inside(const Convolution *job, Texel texel)
{
    return texel.x < job->map->size.width && texel.y < job->map->size.height;
}

// Half the block's longer diagonal, from the distance between its outer knots.
static float block_radius(const Batch *batch)
{
    float longest = 0;
    for (int i = 0; i < KNOT_COUNT; i += KNOT_COUNT - 1) {
        int j = BATCH_SIZE - 1 - i;
        float length = vec3_distance((Vec3){batch->x[i], batch->y[i], batch->z[i]},
                                     (Vec3){batch->x[j], batch->y[j], batch->z[j]});
        longest = length > longest ? length : longest;
    }
    return longest / (2 * OUTER_KNOT);
}

static Interpolation interpolation_to(const float knots[KNOT_COUNT], int half)
{
    Interpolation result;
    for (int i = 0; i < KNOT_COUNT; i++) {
        float x = 0.5f * (knots[i] + (half ? 1.0f : -1.0f));
        const float weights[] = {FOR_EACH_KNOT(LAGRANGE, x)};
        for (int j = 0; j < KNOT_COUNT; j++) {
            result.weights[j][i] = weights[j];
        }
    }
    return result;
}

// Interpolates each row of a 4 x 4 grid, and transposes the result: twice makes a bicubic.
static void interpolate_rows(const Interpolation *along, const float *restrict from,
                             float *restrict to)
{
    const float(*weights)[KNOT_COUNT] = along->weights;
    for (ptrdiff_t row = 0; row < KNOT_COUNT; row++) {
        const float *in = &from[row * KNOT_COUNT];
        for (ptrdiff_t i = 0; i < KNOT_COUNT; i++) {
            to[i * KNOT_COUNT + row] = weights[0][i] * in[0] + weights[1][i] * in[1] +
                                       weights[2][i] * in[2] + weights[3][i] * in[3];
        }
    }
}

static void interpolate_sums(const Convolution *job, const Block *parent, int which, Block *quarter)
{
    const Interpolation *to_half = quarter->side == KNOT_COUNT ? job->to_texels : job->to_knots;
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        float columns[BATCH_SIZE];
        interpolate_rows(&to_half[which % 2], parent->batch.sums[c], columns);
        interpolate_rows(&to_half[which / 2], columns, quarter->batch.sums[c]);
    }
}

static Descent descent_for(const BlockTask *task, const MinimumSums *estimate, double looseness)
{
    Descent descent = {task->job->tree, task->job->lobe, .spare = task->spare};
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        double tolerance = NODE_TOLERANCE * looseness * estimate->sums[c];
        descent.inverse_tolerance[c] = (float)(1 / clamp(tolerance, (double)FLT_MIN, 1e37));
    }
    return descent;
}

// The batch's minimum sums, held above DARKNESS_FLOOR in the colours. K integrates to at least 2
// pi, which is the floor of the weight.
static MinimumSums minimum_sums(const Batch *batch, const Tree *tree, const MinimumSums *estimate)
{
    MinimumSums found;
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        float least = batch->sums[c][0];
        for (int i = 1; i < BATCH_SIZE; i++) {
            least = batch->sums[c][i] < least ? batch->sums[c][i] : least;
        }
        found.sums[c] = clamp((double)least, estimate->sums[c] / MAX_ESTIMATE_DROP, DBL_MAX);
    }
    found.sums[WEIGHT] =
        clamp(found.sums[WEIGHT], tree->energy[WEIGHT] / 2, 2 * tree->energy[WEIGHT]);
    double share = DARKNESS_FLOOR * found.sums[WEIGHT] / tree->energy[WEIGHT];
    for (int c = 0; c < WEIGHT; c++) {
        found.sums[c] = clamp(found.sums[c], share * tree->energy[c], DBL_MAX);
    }
    return found;
}

static bool estimate_holds(const MinimumSums *estimate, const MinimumSums *found)
{
    bool held = true;
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        held &= found->sums[c] >= estimate->sums[c] / ESTIMATE_SLACK;
    }
    return held;
}

// Returns the batch with all the light under `nodes` added, and sets task->of_texels to its
// minimum.
static Batch with_light_of(BlockTask *task, const Batch *start, const NodeList *nodes,
                           double looseness)
{
    MinimumSums used = task->of_texels;
    for (;;) {
        Batch batch = *start;
        Descent descent = descent_for(task, &used, looseness);
        task->job->descend(&batch, &descent, nodes);
        task->of_texels = minimum_sums(&batch, task->job->tree, &used);
        if (estimate_holds(&used, &task->of_texels)) {
            return batch;
        }
        // Each repeat lowers one channel's estimate by the slack and raises none, so the floors end
        // the loop.
        for (int c = 0; c < LIGHT_CHANNELS; c++) {
            used.sums[c] = fmin(used.sums[c], task->of_texels.sums[c]);
        }
    }
}

static void store_texels(const Convolution *job, Texel corner, const Batch *batch)
{
    int width = min_int(KNOT_COUNT, job->map->size.width - corner.x);
    int height = min_int(KNOT_COUNT, job->map->size.height - corner.y);
    for (int y = 0; y < height; y++) {
        float *rgb = map_texel(job->map, (Texel){corner.face, corner.x, corner.y + y});
        for (int x = 0; x < width; x++, rgb += 3) {
            double sums[LIGHT_CHANNELS];
            for (int c = 0; c < LIGHT_CHANNELS; c++) {
                sums[c] = (double)batch->sums[c][y * KNOT_COUNT + x];
            }
            store_mean(sums, rgb);
        }
    }
}

static void finish_texels(BlockTask *task, Block *block, const NodeList *nodes)
{
    Batch batch = with_light_of(task, &block->batch, nodes, 1);
    if (!estimate_holds(&task->of_block, &task->of_texels)) {
        memset(block->batch.sums, 0, sizeof block->batch.sums);
        batch = with_light_of(task, &block->batch, &task->job->roots, 1);
    }
    store_texels(task->job, block->corner, &batch);
}

// Adds the light under `nodes` that is smooth over the block, and passes the rest to its quarters.
static void divide_block(BlockTask *task, Block *block, const NodeList *nodes)
{
    const Convolution *job = task->job;
    int spare_count = task->spare->count;
    NodeList remaining;
    remaining.count = 0;
    Descent descent = descent_for(task, &task->of_block, 1);
    descent.deferred = &remaining;
    // Nothing can be interpolated across a crease. The block's parents had it too, so its sums are
    // 0.
    const Projection *projection = job->map->projection;
    if (!projection->has_crease ||
        !projection->has_crease(job->map->size, block->corner, block->side)) {
        block->batch.radius = block_radius(&block->batch);
        job->descend(&block->batch, &descent, nodes);
        nodes = &remaining;
    }

    int half = block->side / 2;
    for (int i = 0; i < 4; i++) {
        Texel corner = {block->corner.face, block->corner.x + i % 2 * half,
                        block->corner.y + i / 2 * half};
        if (is_inside(job, corner)) {
            Block quarter = place_block(job, corner, half);
            interpolate_sums(job, block, i, &quarter);
            (half == KNOT_COUNT ? finish_texels : divide_block)(task, &quarter, nodes);
        }
    }
    task->spare->count = spare_count;
}

static void convolve_block(void *context, int item, int thread)
{
    const Convolution *job = context; // Items count through the blocks of one map after another.
    for (; item >= job->block_count; job++) {
        item -= job->block_count;
    }
    int side = job->block_side;
    int row = item / job->blocks_across;
    Texel corner = {row / job->blocks_down, item % job->blocks_across * side,
                    row % job->blocks_down * side};
    Block block = place_block(job, corner, side);

    // A uniform source sums to about its energy. That is the first estimate, and a trial sum at the
    // knots refines it.
    BlockTask task = {job, .spare = &job->tree->spares[thread]};
    memcpy(task.of_texels.sums, job->tree->energy, sizeof task.of_texels.sums);
    Batch trial =
        with_light_of(&task, &block.batch, &job->roots, side == KNOT_COUNT ? 1 : TRIAL_LOOSENESS);
    task.of_block = task.of_texels;
    if (side == KNOT_COUNT) {
        store_texels(job, corner, &trial);
    } else {
        divide_block(&task, &block, &job->roots);
    }
}

// A quarter turn gets several blocks, so that there is work for every thread. Listed directions may
// be in any order, so nothing is interpolated between them.
static int block_side_of(const FilteredMap *map)
{
    const Projection *projection = map->projection;
    int quarter_turn = projection ? min_int(map->size.width / projection->quarter_turns_across,
                                            map->size.height / projection->quarter_turns_down)
                                  : 0;
    int side = KNOT_COUNT;
    while (side < MAX_BLOCK_SIDE && 2 * side < quarter_turn) {
        side *= 2;
    }
    return side;
}

static Convolution plan_convolution(const Tree *tree, const FilteredMap *map, Isa isa)
{
    int side = block_side_of(map);
    Convolution job = {
        .tree = tree,
        .map = map,
        .lobe = map->lobe->shape(map->roughness),
        .block_side = side,
        .blocks_across = divide_rounding_up(map->size.width, side),
        .blocks_down = divide_rounding_up(map->size.height, side),
        .descend = SELECT_KERNEL(isa, descend),
        .roots.count = tree->root_count,
        .to_knots = {interpolation_to(GAUSS_KNOTS, 0), interpolation_to(GAUSS_KNOTS, 1)},
        .to_texels = {interpolation_to(TEXEL_KNOTS, 0), interpolation_to(TEXEL_KNOTS, 1)},
    };
    memcpy(job.roots.nodes, tree->roots, sizeof tree->roots);
    job.block_count = map_face_count(map) * job.blocks_across * job.blocks_down;
    return job;
}

// One loop for all, so that the small maps' blocks keep threads busy while the large ones finish.
bool convolve_maps(const Tree *tree, const FilteredMap *maps, int map_count, const Compute *compute,
                   Error *error)
{
    Arena scratch = {0};
    Convolution *jobs = arena_alloc(&scratch, (size_t)map_count, sizeof *jobs, error);
    if (!jobs) {
        return false;
    }
    int block_count = 0;
    for (int i = 0; i < map_count; i++) {
        jobs[i] = plan_convolution(tree, &maps[i], compute->isa);
        block_count += jobs[i].block_count;
    }
    parallel_for(compute, "prefiltering", block_count, convolve_block, jobs);
    arena_free(&scratch);
    return compute_check(compute, error);
}
