// The source as a hierarchy, in which a few lights stand in for each patch of pixels.
#pragma once

#include "compute/compute.h"
#include "environment/lagrange.h"
#include "environment/source.h"

enum {
    PROXY_COUNT = KNOT_COUNT * KNOT_COUNT,
    MAX_LEAF_PIXELS = 1024,
    MAX_TREE_DEPTH = 32,
    MAX_LISTED_NODES = 256,
};

typedef struct {
    Light lights[PROXY_COUNT];
} Proxies;

typedef struct {
    Cap bounds;
    float energy[LIGHT_CHANNELS];
    // The energy that is not spread evenly over the patch: what the proxies can get wrong.
    float unevenness[LIGHT_CHANNELS];
    int second_child; // The first follows its parent. 0 for a leaf.
    Patch patch;
} TreeNode;

typedef struct {
    int count;
    int nodes[MAX_LISTED_NODES];
} NodeList;

typedef struct {
    const Source *source;
    NodeList roots;
    int node_count;
    TreeNode *nodes;
    Proxies *proxies;              // One for each node.
    double energy[LIGHT_CHANNELS]; // Of the whole source, in the lights' unit.
} Tree;

bool tree_build(const Source *source, const Compute *compute, Arena *arena, Tree *tree,
                Error *error);
