// Over a small patch, a smooth kernel K is close to the polynomial through its values at a grid of
// points p_j: K(x) ~ sum_j K(p_j) basis_j(x), with Lagrange's basis. So for the patch's pixels i
//
//   sum_i energy_i K(x_i)  ~  sum_j K(p_j) [ sum_i energy_i basis_j(x_i) ],
//
// and lights at p_j with the energies in brackets stand in for the pixels, whatever the kernel.
// Those energies can be negative. A parent's proxies follow exactly from its children's, since its
// basis is a polynomial over each child too. This is the far-field half of Fong and Darve's
// black-box multipole method (2009).
//
// The p_j are the Gauss points of the pixel grid. With them, evenly spread light is summed to twice
// the order, so nearly all the error comes from light that is not: a sun, a window, an edge.
#include "environment/tree.h"

#include <string.h>

#define EVEN_SHARE 0.03f // Evenly spread light counts this much towards unevenness.

typedef struct {
    float energy[LIGHT_CHANNELS];
} Energy;

typedef struct {
    Energy at[KNOT_COUNT];
} EnergyRow;

// A node's proxies in the making.
typedef struct {
    Basis across, down;
    EnergyRow rows[KNOT_COUNT];
} Moments;

static inline void add_scaled(Energy *sum, const Energy *term, float factor)
{
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        sum->energy[c] += term->energy[c] * factor;
    }
}

// Adds `count` lights at height `y`, given each one's shares across the patch.
static void add_row(Moments *moments, float y, const Energy *lights, const Knots *shares, int count)
{
    EnergyRow row = {0};
    for (int i = 0; i < count; i++) {
        for (int j = 0; j < KNOT_COUNT; j++) {
            add_scaled(&row.at[j], &lights[i], shares[i].at[j]);
        }
    }
    Knots row_shares = basis_shares(&moments->down, y);
    for (int k = 0; k < KNOT_COUNT; k++) {
        for (int j = 0; j < KNOT_COUNT; j++) {
            add_scaled(&moments->rows[k].at[j], &row.at[j], row_shares.at[k]);
        }
    }
}

static Energy total_energy(const Moments *moments)
{
    Energy total = {0};
    for (int i = 0; i < PROXY_COUNT; i++) {
        add_scaled(&total, &moments->rows[i / KNOT_COUNT].at[i % KNOT_COUNT], 1);
    }
    return total;
}

// Adds how far each of a node's parts is from its even share of the whole.
static void add_unevenness(TreeNode *node, const Moments *whole, const Energy *parts, int count)
{
    Energy total = total_energy(whole);
    float per_weight = 1 / total.energy[WEIGHT];
    Energy sum = {0};
    for (int i = 0; i < count; i++) {
        float share = parts[i].energy[WEIGHT] * per_weight;
        for (int c = 0; c < LIGHT_CHANNELS; c++) {
            sum.energy[c] += fabsf(parts[i].energy[c] - total.energy[c] * share);
        }
    }
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        node->unevenness[c] += 0.5f * sum.energy[c] + EVEN_SHARE * total.energy[c];
    }
}

// Too large to stand in each frame of a recursion.
typedef struct {
    Knots shares[MAX_LEAF_PIXELS];
    Energy pixels[MAX_LEAF_PIXELS];
} LeafScratch;

static void gather_pixels(const Source *source, TreeNode *node, Moments *moments,
                          LeafScratch *restrict scratch)
{
    Patch patch = node->patch;
    Knots *shares = scratch->shares;
    for (int x = 0; x < patch.width; x++) {
        shares[x] = basis_shares(&moments->across, (float)(patch.x + x) + 0.5f);
    }
    Energy *pixels = scratch->pixels;
    int count = 0;
    for (int y = patch.y; y < patch.y + patch.height; y++) {
        const Energy *row = &pixels[count];
        for (int x = patch.x; x < patch.x + patch.width; x++) {
            source_energy(source, (Texel){patch.chart, x, y}, pixels[count++].energy);
        }
        add_row(moments, (float)y + 0.5f, row, shares, patch.width);
    }
    add_unevenness(node, moments, pixels, count);
}

static void gather_child(Moments *moments, const Moments *child)
{
    Knots shares[KNOT_COUNT];
    for (int j = 0; j < KNOT_COUNT; j++) {
        shares[j] = basis_shares(&moments->across, child->across.knots.at[j]);
    }
    for (int k = 0; k < KNOT_COUNT; k++) {
        add_row(moments, child->down.knots.at[k], child->rows[k].at, shares, KNOT_COUNT);
    }
}

static void place_proxies(const Source *source, int chart, const Moments *moments, Proxies *proxies)
{
    for (int i = 0; i < PROXY_COUNT; i++) {
        int j = i % KNOT_COUNT;
        int k = i / KNOT_COUNT;
        Light *light = &proxies->lights[i];
        light->direction =
            source_direction(source, chart, moments->across.knots.at[j], moments->down.knots.at[k]);
        memcpy(light->energy, moments->rows[k].at[j].energy, sizeof light->energy);
    }
}

static Moments fill_node(const Tree *tree, int index, LeafScratch *scratch)
{
    TreeNode *node = &tree->nodes[index];
    Patch patch = node->patch;
    Moments moments = {.across = basis_over(patch.x, patch.width),
                       .down = basis_over(patch.y, patch.height)};
    if (node->second_child) {
        const int children[] = {index + 1, node->second_child};
        Energy parts[2];
        for (int i = 0; i < 2; i++) {
            Moments child = fill_node(tree, children[i], scratch);
            gather_child(&moments, &child);
            parts[i] = total_energy(&child);
            // Halved, since fine detail averages out. A sun does not, and is counted again below.
            for (int c = 0; c < LIGHT_CHANNELS; c++) {
                node->unevenness[c] += 0.5f * tree->nodes[children[i]].unevenness[c];
            }
        }
        add_unevenness(node, &moments, parts, 2);
    } else {
        gather_pixels(tree->source, node, &moments, scratch);
    }
    memcpy(node->energy, total_energy(&moments).energy, sizeof node->energy);
    node->bounds = source_bounds(tree->source, patch);
    place_proxies(tree->source, patch.chart, &moments, &tree->proxies[index]);
    return moments;
}

static void fill_root(void *context, int root, int thread)
{
    (void)thread;
    const Tree *tree = context;
    LeafScratch scratch;
    fill_node(tree, tree->roots.nodes[root], &scratch);
}

// Halves the side that is longer on the sphere, unless the proxies are already exact along it.
static void split(const Source *source, Patch patch, Patch halves[2])
{
    float across = source->charts[patch.chart].rows[2 * patch.y + patch.height].scale;
    bool wide = (float)patch.width * across >= (float)patch.height;
    if (patch.height <= KNOT_COUNT || (wide && patch.width > KNOT_COUNT)) {
        patch_cut_columns(patch, patch.width / 2, halves);
    } else {
        patch_cut_rows(patch, patch.height / 2, halves);
    }
}

// Appends a subtree in depth-first order. Without `tree->nodes`, it only counts.
static void lay_out(Tree *tree, Patch patch, int leaf_pixels)
{
    int index = tree->node_count++;
    int second_child = 0;
    if (patch.width * patch.height > leaf_pixels) {
        Patch halves[2];
        split(tree->source, patch, halves);
        lay_out(tree, halves[0], leaf_pixels);
        second_child = tree->node_count;
        lay_out(tree, halves[1], leaf_pixels);
    }
    if (tree->nodes) {
        tree->nodes[index] = (TreeNode){.patch = patch, .second_child = second_child};
    }
}

static void lay_out_roots(Tree *tree, int leaf_pixels)
{
    Patch patches[MAX_ROOT_PATCHES];
    tree->roots.count = source_root_patches(tree->source, patches);
    tree->node_count = 0;
    for (int root = 0; root < tree->roots.count; root++) {
        tree->roots.nodes[root] = tree->node_count;
        lay_out(tree, patches[root], leaf_pixels);
    }
}

bool tree_build(const Source *source, const Compute *compute, Arena *arena, Tree *tree,
                Error *error)
{
    *tree = (Tree){.source = source};
    // Leaves grow with the source, so that a large one's tree takes a sixth to a third of its
    // memory.
    double pixel_count = (double)source->chart_count * source->width * source->height;
    int leaf_pixels = (int)clamp(pixel_count / 65536, 4 * PROXY_COUNT, MAX_LEAF_PIXELS);
    lay_out_roots(tree, leaf_pixels);
    tree->nodes = arena_alloc(arena, (size_t)tree->node_count, sizeof(TreeNode), error);
    tree->proxies = arena_alloc(arena, (size_t)tree->node_count, sizeof(Proxies), error);
    if (!tree->nodes || !tree->proxies) {
        return false;
    }
    lay_out_roots(tree, leaf_pixels);

    parallel_for(compute, "summarising the source", tree->roots.count, fill_root, tree);
    for (int root = 0; root < tree->roots.count; root++) {
        for (int c = 0; c < LIGHT_CHANNELS; c++) {
            tree->energy[c] += (double)tree->nodes[tree->roots.nodes[root]].energy[c];
        }
    }
    return true;
}
