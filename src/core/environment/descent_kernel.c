#include "core/environment/descent.h"
#include "core/environment/lobe_weight.h"
#include "core/environment/near_field.h"

// The constants of the error estimate are empirical: they balance suns, stars and hard edges.
// docs/environments.md, "Tuning", says how they were found.

// Each weighs one term of the error. Lights stand in for uneven light to the order of their
// interpolation, and for even light to twice that; the sixth derivative stands in for the eighth.
#define FINE_UNEVEN 1.0f
#define FINE_EVEN 0.07f
#define COARSE_UNEVEN 5.0f
#define COARSE_EVEN 2.5f
#define BLOCK_SMOOTH 1.0f

// The same for the kink at the horizon.
#define FINE_KINK_UNEVEN 0.7f
#define FINE_KINK_EVEN 0.15f
#define COARSE_KINK 1.0f
#define BLOCK_KINK 0.5f

// A texel between the knots can be nearer to a node than any knot is, by this share of the block's
// radius.
#define KNOT_GAP 0.36f

// A node is opened if its radius is over this many times the block's; otherwise the block is
// divided.
#define OPENING_RATIO 1.3f

// A leaf is integrated directly, and not divided, if its radius is over this many times alpha, and
// the texels that need it are within this chord of all its points.
#define NEAR_FIELD_ALPHAS 8
#define NEAR_FIELD_REACH 0.3f

// Float directions resolve nothing smaller. It bounds the depth of the descent.
#define MIN_NODE_RADIUS 2e-6f

enum {
    NODES_PER_PASS = MAX_LANES, // Tested together, one in each lane.
    BATCH_VECTORS = BATCH_SIZE / LANES,
    GROUP_SIZE = COARSE_COUNT,
    FINE_GROUPS = FINE_COUNT / GROUP_SIZE,
    MAX_DEPTH = 60,
    // Deferred nodes leave this many spare ones for the descents that follow, which give theirs
    // back.
    SPARE_RESERVE = 2 * NODES_PER_PASS * MAX_DEPTH,
};

// Lights in groups of four, so that the loops over them have no branch to mispredict.
typedef struct {
    int count;
    const Light *groups[NODES_PER_PASS * FINE_GROUPS];
} LightList;

static inline void list_lights(LightList *list, const TreeNode *node, bool is_coarse, bool is_kept)
{
    const Light *lights = is_coarse ? node->coarse : node->fine;
    list->groups[list->count] = lights;
    for (ptrdiff_t i = 1; i < FINE_GROUPS; i++) {
        list->groups[list->count + i] = &node->fine[i * GROUP_SIZE];
    }
    list->count += is_kept * (is_coarse ? 1 : FINE_GROUPS);
}

// For one light, the squared chord to each direction of the batch.
typedef struct {
    vfloat d2[BATCH_VECTORS];
} Chords;

static inline void weigh_lights(Batch *batch, LobeShape lobe, bool is_ring, const LightList *list,
                                const Chords *chords)
{
    vfloat sums[LIGHT_CHANNELS][BATCH_VECTORS];
    memcpy(sums, batch->sums, sizeof sums);
    for (int g = 0; g < list->count; g++) {
        for (int i = 0; i < GROUP_SIZE; i++, chords++) {
            for (int v = 0; v < BATCH_VECTORS; v++) {
                vfloat weight = lobe_weight(lobe, is_ring, chords->d2[v]);
                for (int c = 0; c < LIGHT_CHANNELS; c++) {
                    sums[c][v] += weight * list->groups[g][i].energy[c];
                }
            }
        }
    }
    memcpy(batch->sums, sums, sizeof sums);
}

// In two loops, as a processor overlaps short chains of operations better than one long one.
static void add_lights(Batch *batch, LobeShape lobe, const LightList *list)
{
    Chords chords[NODES_PER_PASS * FINE_COUNT];
    for (int g = 0; g < list->count; g++) {
        for (int i = 0; i < GROUP_SIZE; i++) {
            Vec3 l = list->groups[g][i].direction;
            for (int lane = 0; lane < BATCH_SIZE; lane += LANES) {
                chords[g * GROUP_SIZE + i].d2[lane / LANES] =
                    squared_length(v_load(&batch->x[lane]) - l.x, v_load(&batch->y[lane]) - l.y,
                                   v_load(&batch->z[lane]) - l.z);
            }
        }
    }
    if (lobe.is_ring) {
        weigh_lights(batch, lobe, true, list, chords);
    } else {
        weigh_lights(batch, lobe, false, list, chords);
    }
}

// The nodes of a pass, one in each lane. Their errors are in units of the tolerance.
typedef struct {
    float x[NODES_PER_PASS], y[NODES_PER_PASS], z[NODES_PER_PASS], radius[NODES_PER_PASS],
        size2[NODES_PER_PASS];
    float energy[LIGHT_CHANNELS][NODES_PER_PASS], unevenness[LIGHT_CHANNELS][NODES_PER_PASS];
    float even[NODES_PER_PASS], uneven[NODES_PER_PASS];
    float height[NODES_PER_PASS]; // Above the lowest of the horizons.
    float coarse_error[NODES_PER_PASS], fine_error[NODES_PER_PASS], block_error[NODES_PER_PASS];
} Pass;

// In units of the tolerance, in the channel where that is largest.
static inline vfloat relative_energy(float energy[][NODES_PER_PASS], int lane,
                                     const Descent *descent)
{
    vfloat most = v_splat(0.0f);
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        most = v_max(most, v_load(&energy[c][lane]) * descent->inverse_tolerance[c]);
    }
    return v_min(most, v_splat(1e30f));
}

static inline vfloat fine_error(Derivatives k, vfloat r2, vfloat even, vfloat uneven)
{
    return uneven * (FINE_UNEVEN * r2 * (r2 * k.fourth) + FINE_KINK_UNEVEN * k.kink) +
           even * (FINE_EVEN * r2 * (r2 * (r2 * k.sixth)) + FINE_KINK_EVEN * k.kink);
}

// There are two interpolations: the lights' over the node, and the knots' over the block.
static inline void estimate_errors(const Batch *batch, const Descent *descent, Pass *pass, int lane)
{
    vfloat x = v_load(&pass->x[lane]);
    vfloat y = v_load(&pass->y[lane]);
    vfloat z = v_load(&pass->z[lane]);
    vfloat nearest = v_splat(4.0f);
    vfloat to_horizon = v_splat(2.0f);
    for (int i = 0; i < BATCH_SIZE; i++) {
        vfloat d2 = squared_length(x - batch->x[i], y - batch->y[i], z - batch->z[i]);
        nearest = v_min(nearest, d2);
        to_horizon = v_min(to_horizon, v_abs(2.0f - d2));
    }
    vfloat radius = v_load(&pass->radius[lane]);
    vfloat margin = radius + KNOT_GAP * batch->radius;
    v_store(&pass->height[lane], 1.0f - 0.5f * nearest + margin);

    Derivatives k = lobe_derivatives(descent->lobe, nearest, 0.5f * to_horizon, margin);
    vfloat even = relative_energy(pass->energy, lane, descent);
    vfloat uneven = relative_energy(pass->unevenness, lane, descent);
    v_store(&pass->even[lane], even);
    v_store(&pass->uneven[lane], uneven);
    vfloat r2 = v_load(&pass->size2[lane]);
    // Of a node that is larger than the block, only a strip is on the block's horizon.
    float b2 = batch->radius * batch->radius;
    vfloat strip = batch->radius / margin;
    v_store(&pass->block_error[lane],
            even * (BLOCK_SMOOTH * b2 * (b2 * k.fourth) + BLOCK_KINK * k.kink * strip));
    k.kink = k.kink * radius / margin;
    v_store(&pass->coarse_error[lane], uneven * (COARSE_UNEVEN * r2 * k.second) +
                                           even * (COARSE_EVEN * r2 * (r2 * k.fourth)) +
                                           (even + uneven) * (COARSE_KINK * k.kink));
    v_store(&pass->fine_error[lane], fine_error(k, r2, even, uneven));
}

static void test_nodes(const Batch *batch, const Descent *descent, const TreeNode *const *nodes,
                       int count, Pass *pass)
{
    for (int i = 0; i < count; i++) {
        const TreeNode *node = nodes[i];
        pass->x[i] = node->bounds.centre.x;
        pass->y[i] = node->bounds.centre.y;
        pass->z[i] = node->bounds.centre.z;
        pass->radius[i] = node->bounds.radius;
        pass->size2[i] = node->size2;
        for (int c = 0; c < LIGHT_CHANNELS; c++) {
            pass->energy[c][i] = node->energy[c];
            pass->unevenness[c][i] = node->unevenness[c];
        }
    }
    for (int lane = 0; lane < count; lane += LANES) {
        estimate_errors(batch, descent, pass, lane);
    }
}

typedef struct {
    Batch *batch;
    const Descent *descent;
    int listed; // Nodes that are deferred, or still may be.
    Pass pass;  // Lanes past a pass's count keep older nodes, whose results nothing reads.
} Walk;

// Divides the larger of the node and the block, unless a list could overflow. A leaf is slow to
// divide, so that is done only if its own lights are not good enough.
static bool is_deferred(const Walk *walk, const TreeNode *node, float own_error)
{
    bool has_room =
        walk->listed < MAX_LISTED_NODES &&
        (node->children || walk->descent->spare->count < SPARE_NODE_COUNT - SPARE_RESERVE);
    return node->bounds.radius <= OPENING_RATIO * walk->batch->radius || !has_room ||
           (!node->children && own_error <= 1);
}

static const TreeNode *children_of(const Descent *descent, const TreeNode *node)
{
    if (node->children) {
        return node->children;
    }
    TreeNode *halves = &descent->spare->nodes[descent->spare->count];
    descent->spare->count += 2;
    KERNEL(split_leaf)(&descent->tree->reconstruction, node, halves);
    return halves;
}

// The leaf's lights still serve the texels for which they are good enough. Returns false if it must
// be divided instead. It is in lane `index` of the pass.
static bool integrate_leaf(Walk *walk, const TreeNode *leaf, int index)
{
    Batch *batch = walk->batch;
    LobeShape lobe = walk->descent->lobe;
    Cap cap = leaf->bounds;
    if (lobe.is_ring || cap.radius < NEAR_FIELD_ALPHAS * lobe.alpha) {
        return false;
    }
    float errors[BATCH_SIZE];
    float reaches[BATCH_SIZE];
    for (int lane = 0; lane < BATCH_SIZE; lane += LANES) {
        vfloat d2 = squared_length(v_load(&batch->x[lane]) - cap.centre.x,
                                   v_load(&batch->y[lane]) - cap.centre.y,
                                   v_load(&batch->z[lane]) - cap.centre.z);
        Derivatives k = lobe_derivatives(lobe, d2, v_abs(1.0f - 0.5f * d2), v_splat(cap.radius));
        v_store(&errors[lane], fine_error(k, v_splat(leaf->size2), v_splat(walk->pass.even[index]),
                                          v_splat(walk->pass.uneven[index])));
        v_store(&reaches[lane], v_sqrt(d2) + cap.radius);
    }
    unsigned wanted = 0;
    for (int i = 0; i < BATCH_SIZE; i++) {
        if (errors[i] > 1 && reaches[i] > NEAR_FIELD_REACH) {
            return false;
        }
        wanted |= (unsigned)(errors[i] > 1) << i;
    }
    Batch distant = *batch;
    if (!KERNEL(add_near_field)(batch, wanted, walk->descent, &leaf->region)) {
        return false;
    }
    LightList lights;
    lights.count = 0;
    list_lights(&lights, leaf, false, true);
    add_lights(&distant, lobe, &lights);
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        for (int i = 0; i < BATCH_SIZE; i++) {
            batch->sums[c][i] = wanted >> i & 1 ? batch->sums[c][i] : distant.sums[c][i];
        }
    }
    return true;
}

// Adds or defers the nodes that need not be opened. Returns the count of the others' children.
static int sort_nodes(Walk *walk, const TreeNode *const *nodes, int count, const TreeNode **opened)
{
    const Descent *descent = walk->descent;
    const Pass *pass = &walk->pass;
    test_nodes(walk->batch, descent, nodes, count, &walk->pass);
    LightList accepted;
    accepted.count = 0;
    int rejected[NODES_PER_PASS];
    int rejected_count = 0;
    for (int i = 0; i < count; i++) { // With no branch, as none could be predicted.
        float allowed = 1 - pass->block_error[i];
        bool is_coarse = pass->coarse_error[i] <= allowed;
        bool is_good = is_coarse | (pass->fine_error[i] <= allowed) |
                       (pass->radius[i] + walk->batch->radius < MIN_NODE_RADIUS);
        bool is_visible = pass->height[i] > 0;
        list_lights(&accepted, nodes[i], is_coarse, is_visible & is_good);
        rejected[rejected_count] = i;
        rejected_count += is_visible & !is_good;
    }
    add_lights(walk->batch, descent->lobe, &accepted);
    walk->listed -= count - rejected_count;
    int opened_count = 0;
    for (int i = 0; i < rejected_count; i++) {
        const TreeNode *node = nodes[rejected[i]];
        if (descent->deferred && is_deferred(walk, node, pass->fine_error[rejected[i]])) {
            descent->deferred->nodes[descent->deferred->count++] = node;
        } else if (descent->deferred || node->children ||
                   !integrate_leaf(walk, node, rejected[i])) {
            const TreeNode *children = children_of(descent, node);
            opened[opened_count++] = &children[0];
            opened[opened_count++] = &children[1];
            walk->listed++;
        }
    }
    return opened_count;
}

static void walk_nodes(Walk *walk, const TreeNode *const *nodes, int count)
{
    SpareNodes *spare = walk->descent->spare;
    for (int first = 0; first < count; first += NODES_PER_PASS) {
        int spare_count = spare->count;
        const TreeNode *opened[2 * NODES_PER_PASS];
        int opened_count =
            sort_nodes(walk, nodes + first, min_int(count - first, NODES_PER_PASS), opened);
        walk_nodes(walk, opened, opened_count);
        if (!walk->descent->deferred) {
            spare->count = spare_count;
        }
    }
}

void KERNEL(descend)(Batch *batch, const Descent *descent, const NodeList *nodes)
{
    Walk walk = {batch, descent, .listed = nodes->count};
    walk_nodes(&walk, nodes->nodes, nodes->count);
}
