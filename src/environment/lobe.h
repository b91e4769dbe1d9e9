// The prefiltering kernel, summed over lights for 16 directions at once.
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
    BATCH_SIZE = MAX_LANES
};

typedef struct {
    float alpha, slope;
    float x[BATCH_SIZE], y[BATCH_SIZE], z[BATCH_SIZE]; // The directions.
    float radius; // Of the block that the sums will be interpolated over. 0 if they will not be.
    float sums[LIGHT_CHANNELS][BATCH_SIZE]; // Of K times energy.
} LobeBatch;

static inline LobeBatch lobe_batch(double roughness)
{
    // A lobe a hundred times narrower than any pixel is as good as a narrower one, and K stays
    // within a float's range.
    double alpha = clamp(roughness * roughness, 1e-6, 1);
    return (LobeBatch){.alpha = (float)alpha, .slope = (float)((1 - alpha * alpha) / (4 * alpha))};
}

static inline void lobe_aim(LobeBatch *batch, int index, Vec3 direction)
{
    batch->x[index] = direction.x;
    batch->y[index] = direction.y;
    batch->z[index] = direction.z;
}

// Only a source one pixel high can leave a direction with no light above its horizon.
static inline void lobe_store_mean(const Tree *tree, const double sums[LIGHT_CHANNELS],
                                   float rgb[3])
{
    store_mean(sums[WEIGHT] > 0 ? sums : tree->energy, rgb);
}

typedef void LobeAddLights(LobeBatch *batch, const Light *lights, int count);
DECLARE_KERNEL(LobeAddLights, lobe_add_lights);

typedef struct {
    const Tree *tree;
    const NodeList *nodes;
    float tolerance[LIGHT_CHANNELS]; // How far one node may put a sum off, by estimate.
    // For a batch with a radius: gets the nodes whose light would not interpolate well enough.
    NodeList *deferred;
} Descent;

// Adds the light under each node, from the coarsest proxies that meet the tolerance.
typedef void LobeDescend(LobeBatch *batch, const Descent *descent);
DECLARE_KERNEL(LobeDescend, lobe_descend);
