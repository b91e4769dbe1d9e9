#include "core/environment/tree.h"

#include "support/os/memory.h"

// How deep the stored tree goes only trades memory for time, as leaves are divided on demand.
enum {
    MIN_DEPTH = 4,   // Leaves are then small enough to integrate the solid angle and the harmonics.
    USUAL_DEPTH = 8, // Leaves are then about as large as 4 x 4 texels of a 128 cube.
    // A larger source's tree goes deeper, and takes at most a fifth of the source's memory.
    MAX_LEAF_PIXELS = 1024,
};

typedef struct {
    const Reconstruction *reconstruction;
    TreeNode *nodes;  // Each root, followed by its descendants.
    int across, down; // Roots in a chart.
    int depth, nodes_of_root;
    FillSubtree *fill;
} Building;

static void fill_root(void *context, int root, int thread)
{
    (void)thread;
    const Building *job = context;
    TreeNode *node = &job->nodes[(ptrdiff_t)root * job->nodes_of_root];
    double width = (double)job->reconstruction->source->width / job->across;
    double height = (double)job->reconstruction->source->height / job->down;
    int row = root / job->across;
    node->region = (Region){row / job->down, root % job->across * width, row % job->down * height,
                            width, height};
    job->fill(job->reconstruction, node, job->depth, node + 1);
}

static int stored_depth(double root_pixels)
{
    int depth = MIN_DEPTH;
    while (ldexp(root_pixels, -depth) > (depth < USUAL_DEPTH ? 1 : MAX_LEAF_PIXELS)) {
        depth++;
    }
    return depth;
}

bool tree_build(Reconstruction reconstruction, const Compute *compute, Arena *arena, Tree *tree,
                Error *error)
{
    // Roots are 45 degrees wide.
    const Source *source = reconstruction.source;
    int across = 2 * source->projection->quarter_turns_across;
    int down = 2 * source->projection->quarter_turns_down;
    *tree = (Tree){reconstruction, .root_count = source->chart_count * across * down};

    Building job = {&tree->reconstruction, .across = across, .down = down,
                    .depth = stored_depth((double)source->width * source->height / (across * down)),
                    .fill = SELECT_KERNEL(compute->isa, fill_subtree)};
    job.nodes_of_root = (2 << job.depth) - 1;
    job.nodes = arena_alloc_dense(arena, (size_t)tree->root_count * (size_t)job.nodes_of_root,
                                  sizeof(TreeNode), error);
    tree->spares = arena_alloc(arena, (size_t)compute->threads, sizeof(SpareNodes), error);
    if (!job.nodes || !tree->spares) {
        return false;
    }
    parallel_for(compute, "summarising the source", tree->root_count, fill_root, &job);
    if (!compute_check(compute, error)) {
        return false;
    }
    for (int root = 0; root < tree->root_count; root++) {
        tree->roots[root] = &job.nodes[(ptrdiff_t)root * job.nodes_of_root];
        for (int c = 0; c < LIGHT_CHANNELS; c++) {
            tree->energy[c] += (double)tree->roots[root]->energy[c];
        }
    }
    return true;
}
