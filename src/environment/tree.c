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

#include "base/portable_math.h"

#define EVEN_SHARE 0.03f // Evenly spread light counts this much towards unevenness.

typedef struct {
    float at[PROXY_ORDER];
} Knots;

// Along one side of a patch.
typedef struct {
    Knots knots; // In pixels from the chart's corner.
    float inverse_products[PROXY_ORDER];
} Basis;

// The zeros of the fourth polynomial that is orthogonal over `count` pixel centres (Gram's). With
// no more pixels than proxies, the pixels stand for themselves.
static Knots gauss_knots(int first, int count)
{
    float n2 = (float)square(max_int(count, PROXY_ORDER));
    float centre = (float)first + 0.5f * (float)max_int(count, PROXY_ORDER);
    float mean = (3 * n2 - 13) / 28;
    float spread = sqrtf(mean * mean - 3 * (n2 - 1) * (n2 - 9) / 560);
    float inner = sqrtf(mean - spread);
    float outer = sqrtf(mean + spread);
    return (Knots){{centre - outer, centre - inner, centre + inner, centre + outer}};
}

static inline float product_of_others(const Knots *knots, int own, float x)
{
    float product = 1;
    for (int other = 1; other < PROXY_ORDER; other++) {
        product *= x - knots->at[(own + other) % PROXY_ORDER];
    }
    return product;
}

static Basis basis_over(int first, int count)
{
    Basis basis = {.knots = gauss_knots(first, count)};
    for (int j = 0; j < PROXY_ORDER; j++) {
        basis.inverse_products[j] = 1 / product_of_others(&basis.knots, j, basis.knots.at[j]);
    }
    return basis;
}

// How a light at `x` is divided among the knots.
static inline Knots basis_shares(const Basis *basis, float x)
{
    Knots shares;
    for (int j = 0; j < PROXY_ORDER; j++) {
        shares.at[j] = product_of_others(&basis->knots, j, x) * basis->inverse_products[j];
    }
    return shares;
}

typedef struct {
    float energy[LIGHT_CHANNELS];
} Energy;

typedef struct {
    Energy at[PROXY_ORDER];
} EnergyRow;

// A node's proxies in the making.
typedef struct {
    Basis across, down;
    EnergyRow rows[PROXY_ORDER];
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
        for (int j = 0; j < PROXY_ORDER; j++) {
            add_scaled(&row.at[j], &lights[i], shares[i].at[j]);
        }
    }
    Knots row_shares = basis_shares(&moments->down, y);
    for (int k = 0; k < PROXY_ORDER; k++) {
        for (int j = 0; j < PROXY_ORDER; j++) {
            add_scaled(&moments->rows[k].at[j], &row.at[j], row_shares.at[k]);
        }
    }
}

static Energy total_energy(const Moments *moments)
{
    Energy total = {0};
    for (int i = 0; i < PROXY_COUNT; i++) {
        add_scaled(&total, &moments->rows[i / PROXY_ORDER].at[i % PROXY_ORDER], 1);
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

static void gather_pixels(const Source *source, TreeNode *node, Moments *moments)
{
    Patch patch = node->patch;
    Knots shares[MAX_LEAF_PIXELS];
    for (int x = 0; x < patch.width; x++) {
        shares[x] = basis_shares(&moments->across, (float)(patch.x + x) + 0.5f);
    }
    Energy pixels[MAX_LEAF_PIXELS];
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
    Knots shares[PROXY_ORDER];
    for (int j = 0; j < PROXY_ORDER; j++) {
        shares[j] = basis_shares(&moments->across, child->across.knots.at[j]);
    }
    for (int k = 0; k < PROXY_ORDER; k++) {
        add_row(moments, child->down.knots.at[k], child->rows[k].at, shares, PROXY_ORDER);
    }
}

static void place_proxies(const Source *source, int chart, const Moments *moments, Proxies *proxies)
{
    for (int i = 0; i < PROXY_COUNT; i++) {
        int j = i % PROXY_ORDER;
        int k = i / PROXY_ORDER;
        Light *light = &proxies->lights[i];
        light->direction =
            source_direction(source, chart, moments->across.knots.at[j], moments->down.knots.at[k]);
        memcpy(light->energy, moments->rows[k].at[j].energy, sizeof light->energy);
    }
}

static Moments fill_node(const Tree *tree, int index)
{
    TreeNode *node = &tree->nodes[index];
    Patch patch = node->patch;
    Moments moments = {.across = basis_over(patch.x, patch.width),
                       .down = basis_over(patch.y, patch.height)};
    if (node->second_child) {
        const int children[] = {index + 1, node->second_child};
        Energy parts[2];
        for (int i = 0; i < 2; i++) {
            Moments child = fill_node(tree, children[i]);
            gather_child(&moments, &child);
            parts[i] = total_energy(&child);
            // Halved, since fine detail averages out. A sun does not, and is counted again below.
            for (int c = 0; c < LIGHT_CHANNELS; c++) {
                node->unevenness[c] += 0.5f * tree->nodes[children[i]].unevenness[c];
            }
        }
        add_unevenness(node, &moments, parts, 2);
    } else {
        gather_pixels(tree->source, node, &moments);
    }
    node->bounds = source_bounds(tree->source, patch);
    place_proxies(tree->source, patch.chart, &moments, &tree->proxies[index]);
    return moments;
}

typedef struct {
    Tree *tree;
    Energy totals[MAX_ROOT_PATCHES];
} Build;

static void fill_root(void *context, int root, int thread)
{
    (void)thread;
    Build *build = context;
    Moments moments = fill_node(build->tree, build->tree->roots[root]);
    build->totals[root] = total_energy(&moments);
}

// Halves the side that is longer on the sphere, unless the proxies are already exact along it.
static void split(const Source *source, Patch patch, Patch halves[2])
{
    float across = source->charts[patch.chart].rows[2 * patch.y + patch.height].scale;
    bool wide = (float)patch.width * across >= (float)patch.height;
    if (patch.height <= PROXY_ORDER || (wide && patch.width > PROXY_ORDER)) {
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
    tree->root_count = source_root_patches(tree->source, patches);
    tree->node_count = 0;
    for (int root = 0; root < tree->root_count; root++) {
        tree->roots[root] = tree->node_count;
        lay_out(tree, patches[root], leaf_pixels);
    }
}

bool tree_build(const Source *source, const Compute *compute, Arena *arena, Tree *tree,
                Error *error)
{
    *tree = (Tree){.source = source};
    // Leaves grow with the source, so that a large one's tree takes a sixth of its memory.
    double pixel_count = (double)source->chart_count * source->width * source->height;
    int leaf_pixels = (int)clamp(pixel_count / 65536, 64, MAX_LEAF_PIXELS);
    lay_out_roots(tree, leaf_pixels);
    tree->nodes = arena_alloc(arena, (size_t)tree->node_count, sizeof(TreeNode), error);
    tree->proxies = arena_alloc(arena, (size_t)tree->node_count, sizeof(Proxies), error);
    if (!tree->nodes || !tree->proxies) {
        return false;
    }
    lay_out_roots(tree, leaf_pixels);

    Build build = {.tree = tree};
    parallel_for(compute, "summarising the source", tree->root_count, fill_root, &build);
    for (int root = 0; root < tree->root_count; root++) {
        for (int c = 0; c < LIGHT_CHANNELS; c++) {
            tree->energy[c] += (double)build.totals[root].energy[c];
        }
    }
    return true;
}
