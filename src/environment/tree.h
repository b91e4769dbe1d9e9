// The source as a hierarchy, in which a few lights stand in for each patch of pixels.
#pragma once

#include "compute/compute.h"
#include "environment/source.h"

enum {
    PROXY_ORDER = 4, // Proxies along each side of a patch.
    PROXY_COUNT = PROXY_ORDER * PROXY_ORDER,
    MAX_LEAF_PIXELS = 1024,
    MAX_TREE_DEPTH = 32,
};

typedef struct {
    Light lights[PROXY_COUNT];
} Proxies;

typedef struct {
    Cap bounds;
    // The energy that is not spread evenly over the patch: what the proxies can get wrong.
    float unevenness[LIGHT_CHANNELS];
    int second_child; // The first follows its parent. 0 for a leaf.
    Patch patch;
} TreeNode;

typedef struct {
    const Source *source;
    int root_count;
    int roots[MAX_ROOT_PATCHES];
    int node_count;
    TreeNode *nodes;
    Proxies *proxies;              // One for each node.
    double energy[LIGHT_CHANNELS]; // Of the whole source, in the lights' unit.
} Tree;

bool tree_build(const Source *source, const Compute *compute, Arena *arena, Tree *tree,
                Error *error);
