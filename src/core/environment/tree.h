// The source as a binary tree, in which a few lights stand in for each region.
#pragma once

#include "core/environment/reconstruction.h"

enum {
    KNOT_COUNT = 4, // Along each side: enough for cubic interpolation.
    FINE_COUNT = KNOT_COUNT * KNOT_COUNT,
    COARSE_COUNT = 4,
    SPARE_NODE_COUNT = 4096,
};

// A rectangle of a chart, in pixels. Its borders may cut through pixels.
typedef struct {
    int chart;
    double x, y, width, height;
} Region;

typedef struct TreeNode {
    Cap bounds;
    float size2; // The squared radius of a square with the region's longer side, which sets the
                 // error.
    float energy[LIGHT_CHANNELS];
    // The energy that a bilinear ramp over the region does not explain. The lights' error grows
    // with it.
    float unevenness[LIGHT_CHANNELS];
    const struct TreeNode *children; // Two. NULL for a leaf, which split_leaf can still divide.
    Light coarse[COARSE_COUNT];      // Exact for a bilinear kernel.
    Light fine[FINE_COUNT];          // Exact for a bicubic one.
    Region region;
} TreeNode;

// A thread's stack of nodes below the leaves.
typedef struct {
    int count;
    TreeNode nodes[SPARE_NODE_COUNT];
} SpareNodes;

typedef struct {
    Reconstruction reconstruction;
    int root_count;
    const TreeNode *roots[MAX_ROOT_PATCHES];
    double energy[LIGHT_CHANNELS]; // Of the whole source, in the lights' unit.
    SpareNodes *spares;            // One for each thread.
} Tree;

bool tree_build(Reconstruction reconstruction, const Compute *compute, Arena *arena, Tree *tree,
                Error *error);

// Fills `node` from its region, and the `depth` levels below it, which go in `descendants`.
typedef void FillSubtree(const Reconstruction *reconstruction, TreeNode *node, int depth,
                         TreeNode *descendants);
DECLARE_KERNEL(FillSubtree, fill_subtree);

// Computes the children that a leaf would have. There is no end to this: it goes on within a pixel.
typedef void SplitLeaf(const Reconstruction *reconstruction, const TreeNode *leaf,
                       TreeNode halves[2]);
DECLARE_KERNEL(SplitLeaf, split_leaf);
