// A face is divided into blocks, those into quarters, and so on down to 4 x 4 texels. Light that
// varies smoothly over a block is summed once, at the block's 4 x 4 knots, and its quarters
// interpolate that. Only the rest, what is near or on the horizon, is passed down to them. With the
// tree's proxies, that makes this a fast multipole method.
//
// Errors must be small next to the darkest texel that they reach, and how dark that is, is known
// only afterwards. So the work starts from a guess, and is done again where the guess proves high.
#include "environment/convolve.h"

#include "environment/lobe.h"

#define NODE_TOLERANCE 2.5e-3 // One node's estimated error, as a share of the darkest sum.

enum {
    MAX_BLOCK_SIDE = 64
};

typedef struct {
    const Tree *tree;
    double roughness;
    const Image *faces;
    int size, block_side;
    LobeDescend *descend;
} Convolution;

// The least of some texels' sums in each channel, as far as it is known.
typedef struct {
    double sums[LIGHT_CHANNELS];
} Darkest;

// A square of texels. It may reach past the edge of its face.
typedef struct {
    Texel corner;
    int side;
    Basis across, down;
    LobeBatch batch;    // At the knots.
    NodeList remaining; // The light that the batch does not hold.
} Block;

typedef struct {
    const Convolution *job;
    Darkest of_block;  // Guessed once for a whole block, and used for all that is interpolated.
    Darkest of_texels; // Follows the texels as they are finished.
} Guesses;

static void place_block(const Convolution *job, Texel corner, int side, Block *block)
{
    block->corner = corner;
    block->side = side;
    block->across = basis_over(corner.x, side);
    block->down = basis_over(corner.y, side);
    block->batch = lobe_batch(job->roughness);
    float size = (float)job->size;
    for (int i = 0; i < BATCH_SIZE; i++) {
        float s = (2 * block->across.knots.at[i % KNOT_COUNT] - size) / size;
        float t = (2 * block->down.knots.at[i / KNOT_COUNT] - size) / size;
        lobe_aim(&block->batch, i, cube_face_direction(corner.face, s, t));
    }
}

// Half the longer diagonal. The outer knots span 0.86 of it.
static float block_radius(const LobeBatch *batch)
{
    float longest = 0;
    for (int i = 0; i < KNOT_COUNT; i += KNOT_COUNT - 1) {
        int j = BATCH_SIZE - 1 - i;
        float length = vec3_distance((Vec3){batch->x[i], batch->y[i], batch->z[i]},
                                     (Vec3){batch->x[j], batch->y[j], batch->z[j]});
        longest = length > longest ? length : longest;
    }
    return longest / (2 * 0.86f);
}

static void inherit_sums(const Block *parent, Block *block)
{
    Knots across[KNOT_COUNT];
    Knots down[KNOT_COUNT];
    for (int i = 0; i < KNOT_COUNT; i++) {
        across[i] = basis_shares(&parent->across, block->across.knots.at[i]);
        down[i] = basis_shares(&parent->down, block->down.knots.at[i]);
    }
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        for (int y = 0; y < KNOT_COUNT; y++) {
            float row[KNOT_COUNT] = {0};
            for (int i = 0; i < BATCH_SIZE; i++) {
                row[i % KNOT_COUNT] += down[y].at[i / KNOT_COUNT] * parent->batch.sums[c][i];
            }
            for (int x = 0; x < KNOT_COUNT; x++) {
                float sum = 0;
                for (int j = 0; j < KNOT_COUNT; j++) {
                    sum += across[x].at[j] * row[j];
                }
                block->batch.sums[c][y * KNOT_COUNT + x] = sum;
            }
        }
    }
}

static Descent descent_from(const Tree *tree, const NodeList *nodes, const Darkest *guess)
{
    Descent descent = {.tree = tree, .nodes = nodes};
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        double tolerance = NODE_TOLERANCE * guess->sums[c];
        descent.tolerance[c] = (float)clamp(tolerance, (double)FLT_MIN, (double)FLT_MAX);
    }
    return descent;
}

// Never below the floors: DARKNESS_FLOOR for the colours, and one of its own for the weight.
static Darkest find_darkest(const LobeBatch *batch, const Tree *tree, const Darkest *guess)
{
    Darkest found;
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        float least = batch->sums[c][0];
        for (int i = 1; i < BATCH_SIZE; i++) {
            least = batch->sums[c][i] < least ? batch->sums[c][i] : least;
        }
        // Sums far below the guess are mostly error, so it falls by steps.
        found.sums[c] = clamp((double)least, guess->sums[c] / 64, DBL_MAX);
    }
    // Even a lobe that falls between pixels gathers about alpha^2 of their weight.
    double least_weight = 1e-3 * square((double)batch->alpha) * tree->energy[WEIGHT];
    found.sums[WEIGHT] = clamp(found.sums[WEIGHT], least_weight, DBL_MAX);
    double share = DARKNESS_FLOOR * found.sums[WEIGHT] / tree->energy[WEIGHT];
    for (int c = 0; c < WEIGHT; c++) {
        found.sums[c] = clamp(found.sums[c], share * tree->energy[c], DBL_MAX);
    }
    return found;
}

static bool guess_held(const Darkest *guess, const Darkest *found)
{
    bool held = true;
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        held &= found->sums[c] >= guess->sums[c] / 2;
    }
    return held;
}

// Returns the batch with all the light under `nodes` added, and moves the guess to what it found.
static LobeBatch completed(const Convolution *job, const LobeBatch *start, const NodeList *nodes,
                           Darkest *guess)
{
    Darkest used = *guess;
    for (;;) {
        LobeBatch batch = *start;
        Descent descent = descent_from(job->tree, nodes, &used);
        job->descend(&batch, &descent);
        *guess = find_darkest(&batch, job->tree, &used);
        if (guess_held(&used, guess)) {
            return batch;
        }
        // Each try halves a channel's guess at least, and raises none, so the floors end the loop.
        for (int c = 0; c < LIGHT_CHANNELS; c++) {
            used.sums[c] = fmin(used.sums[c], guess->sums[c]);
        }
    }
}

static void store_texels(const Convolution *job, Texel corner, const LobeBatch *batch)
{
    for (int i = 0; i < BATCH_SIZE; i++) {
        Texel texel = {corner.face, corner.x + i % KNOT_COUNT, corner.y + i / KNOT_COUNT};
        if (texel.x < job->size && texel.y < job->size) {
            double sums[LIGHT_CHANNELS];
            for (int c = 0; c < LIGHT_CHANNELS; c++) {
                sums[c] = (double)batch->sums[c][i];
            }
            lobe_store_mean(job->tree, sums, cube_texel(job->faces, texel));
        }
    }
}

static void finish_texels(Guesses *guesses, const Block *parent, Block *block)
{
    const Convolution *job = guesses->job;
    const LobeBatch empty = block->batch;
    inherit_sums(parent, block);
    LobeBatch batch = completed(job, &block->batch, &parent->remaining, &guesses->of_texels);
    if (!guess_held(&guesses->of_block, &guesses->of_texels)) {
        batch = completed(job, &empty, &job->tree->roots, &guesses->of_texels);
    }
    store_texels(job, block->corner, &batch);
}

// Adds what is smooth of the light under `nodes`, and leaves the rest to the block's quarters.
static void divide_block(Guesses *guesses, Block *block, const NodeList *nodes)
{
    const Convolution *job = guesses->job;
    Descent descent = descent_from(job->tree, nodes, &guesses->of_block);
    descent.deferred = &block->remaining;
    block->remaining.count = 0;
    block->batch.radius = block_radius(&block->batch);
    job->descend(&block->batch, &descent);

    int half = block->side / 2;
    for (int i = 0; i < 4; i++) {
        Texel corner = {block->corner.face, block->corner.x + i % 2 * half,
                        block->corner.y + i / 2 * half};
        if (corner.x >= job->size || corner.y >= job->size) {
            continue;
        }
        Block quarter;
        place_block(job, corner, half, &quarter);
        if (half == KNOT_COUNT) {
            finish_texels(guesses, block, &quarter);
        } else {
            inherit_sums(block, &quarter);
            divide_block(guesses, &quarter, &block->remaining);
        }
    }
}

static void convolve_block(void *context, int item, int thread)
{
    (void)thread;
    const Convolution *job = context;
    int side = job->block_side;
    Texel place = cube_nth_texel(divide_rounding_up(job->size, side), item);
    Block block;
    place_block(job, (Texel){place.face, place.x * side, place.y * side}, side, &block);

    // K integrates to between 2 pi and 8 pi, so an even source sums to about its energy. A trial at
    // the knots does better.
    Guesses guesses = {.job = job};
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        guesses.of_texels.sums[c] = job->tree->energy[c];
    }
    LobeBatch trial = completed(job, &block.batch, &job->tree->roots, &guesses.of_texels);
    guesses.of_block = guesses.of_texels;
    if (side == KNOT_COUNT) {
        store_texels(job, block.corner, &trial);
    } else {
        divide_block(&guesses, &block, &job->tree->roots);
    }
}

void convolve_level(const Tree *tree, double roughness, const Compute *compute,
                    const Image faces[CUBE_FACES])
{
    int size = faces[0].width;
    int side = KNOT_COUNT; // A face gets several blocks, so that there is work for every thread.
    while (side < MAX_BLOCK_SIDE && 2 * side < size) {
        side *= 2;
    }
    Convolution job = {tree, roughness, faces,
                       size, side,      SELECT_KERNEL(compute->isa, lobe_descend)};
    int across = divide_rounding_up(size, side);
    parallel_for(compute, "prefiltering", CUBE_FACES * across * across, convolve_block, &job);
}
