// Sums the light of a tree for 16 directions at once, from the coarsest nodes that are good enough.
#pragma once

#include "core/environment/lobe.h"
#include "core/environment/tree.h"

enum {
    BATCH_SIZE = MAX_LANES,
    MAX_LISTED_NODES = 1024, // With a full list, nodes are passed on unopened: slower, not wrong.
};

typedef struct {
    float x[BATCH_SIZE], y[BATCH_SIZE], z[BATCH_SIZE]; // The directions.
    float radius; // Of the block that the sums will be interpolated over. 0 if they will not be.
    float sums[LIGHT_CHANNELS][BATCH_SIZE]; // Of K times energy.
} Batch;

typedef struct {
    int count;
    const TreeNode *nodes[MAX_LISTED_NODES];
} NodeList;

typedef struct {
    const Tree *tree;
    LobeShape lobe;
    float inverse_tolerance[LIGHT_CHANNELS]; // Of the estimated error that one node may have.
    SpareNodes *spare;
    // For a batch with a radius: gets the nodes whose light would not interpolate well enough. Some
    // may be spare nodes, which the caller pops when it has done with the list.
    NodeList *deferred;
} Descent;

typedef void Descend(Batch *batch, const Descent *descent, const NodeList *nodes);
DECLARE_KERNEL(Descend, descend);
