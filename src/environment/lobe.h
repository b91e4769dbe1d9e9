// The prefiltering kernel, summed over lights for 16 texels at once.
//
// With N = V = R, light from l counts for a texel in direction n by D(h) max(n.l, 0), where h lies
// halfway between them (Karis 2013). In terms of the chord d = |n - l|, n.l = 1 - d^2 / 2 and
// (n.h)^2 = 1 - d^2 / 4. So for GGX, up to a constant that the weighted mean cancels,
//
//   K = max(2 - d^2, 0) / (alpha + slope d^2)^2,   slope = (1 - alpha^2) / (4 alpha).
//
// Unlike n.l, the chord keeps its precision inside a narrow lobe.
#pragma once

#include "environment/tree.h"

enum {
    BATCH_SIDE = 4,
    BATCH_SIZE = MAX_LANES,
};

typedef struct {
    float alpha, slope;
    float x[BATCH_SIZE], y[BATCH_SIZE], z[BATCH_SIZE]; // The texels' directions.
    float sums[LIGHT_CHANNELS][BATCH_SIZE];            // Of K times energy.
} LobeBatch;

static inline LobeBatch lobe_batch(double roughness, int size, const Texel texels[BATCH_SIZE])
{
    // A lobe a thousand times narrower than any pixel is as good as a narrower one, and K stays
    // within a float's range.
    double alpha = fmax(roughness * roughness, 1e-6);
    LobeBatch batch = {.alpha = (float)alpha, .slope = (float)((1 - alpha * alpha) / (4 * alpha))};
    for (int i = 0; i < BATCH_SIZE; i++) {
        Vec3 direction = cube_direction(size, texels[i]);
        batch.x[i] = direction.x;
        batch.y[i] = direction.y;
        batch.z[i] = direction.z;
    }
    return batch;
}

typedef void LobeAddLights(LobeBatch *batch, const Light *lights, int count);
DECLARE_KERNEL(LobeAddLights, lobe_add_lights);

// Adds the whole source. It uses a node's proxies wherever they are estimated to put no sum off by
// more than that channel's `tolerance`.
typedef void LobeAddTree(LobeBatch *batch, const Tree *tree, const float tolerance[LIGHT_CHANNELS]);
DECLARE_KERNEL(LobeAddTree, lobe_add_tree);
