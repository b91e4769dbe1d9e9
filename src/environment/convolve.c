// Each batch of 4 x 4 texels descends the tree until no node's error matters next to the batch's
// darkest texel. How dark that is, is known only afterwards. So a batch guesses from its
// neighbour, and sums again if it turns out much darker than the guess.
#include "environment/convolve.h"

#include <float.h>

#include "base/portable_math.h"
#include "environment/lobe.h"

#define NODE_TOLERANCE 2e-3 // One node's estimated error, as a share of the sum.

typedef struct {
    const Tree *tree;
    double roughness;
    const Image *faces;
    LobeAddTree *add_tree;
} Convolution;

// The least of a batch's sums in each channel, as far as it is known.
typedef struct {
    double sums[LIGHT_CHANNELS];
} Darkest;

// Moves the guess to what the batch found. True if it was low enough for that batch.
static bool revise(Darkest *guess, const LobeBatch *batch, const Tree *tree)
{
    bool held = true;
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        float least = batch->sums[c][0];
        for (int i = 1; i < BATCH_SIZE; i++) {
            least = batch->sums[c][i] < least ? batch->sums[c][i] : least;
        }
        // Sums far below the guess are mostly error, so it falls by steps.
        double lowest = fmax(guess->sums[c] / 64, DARKNESS_FLOOR * tree->energy[c]);
        double found = fmax((double)least, lowest);
        held = held && found >= guess->sums[c] / 2;
        guess->sums[c] = found;
    }
    return held;
}

static void convolve_batch(const Convolution *job, Texel corner, Darkest *guess)
{
    int size = job->faces[0].width;
    Texel texels[BATCH_SIZE];
    for (int i = 0; i < BATCH_SIZE; i++) {
        texels[i] = (Texel){corner.face, min_int(corner.x + i % BATCH_SIDE, size - 1),
                            min_int(corner.y + i / BATCH_SIDE, size - 1)};
    }
    const LobeBatch empty = lobe_batch(job->roughness, size, texels);
    LobeBatch batch;
    do {
        float tolerance[LIGHT_CHANNELS];
        for (int c = 0; c < LIGHT_CHANNELS; c++) {
            tolerance[c] = (float)fmax(NODE_TOLERANCE * guess->sums[c], (double)FLT_MIN);
        }
        batch = empty;
        job->add_tree(&batch, job->tree, tolerance);
    } while (!revise(guess, &batch, job->tree));

    for (int i = 0; i < BATCH_SIZE; i++) {
        double sums[LIGHT_CHANNELS];
        for (int c = 0; c < LIGHT_CHANNELS; c++) {
            sums[c] = (double)batch.sums[c][i];
        }
        store_mean(sums, cube_texel(job->faces, texels[i]));
    }
}

static void convolve_row(void *context, int row, int thread)
{
    (void)thread;
    const Convolution *job = context;
    int size = job->faces[0].width;
    // K integrates to between 2 pi and 8 pi, so an even source sums to about its energy.
    Darkest guess;
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        guess.sums[c] = job->tree->energy[c] / 2;
    }
    for (int x = 0; x < size; x += BATCH_SIDE) {
        convolve_batch(job, (Texel){row % CUBE_FACES, x, row / CUBE_FACES * BATCH_SIDE}, &guess);
    }
}

void convolve_level(const Tree *tree, double roughness, const Compute *compute,
                    const Image faces[CUBE_FACES])
{
    Convolution job = {tree, roughness, faces, SELECT_KERNEL(compute->isa, lobe_add_tree)};
    int row_count = CUBE_FACES * divide_rounding_up(faces[0].width, BATCH_SIDE);
    parallel_for(compute, "prefiltering", row_count, convolve_row, &job);
}
