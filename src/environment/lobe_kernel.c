#include "environment/lobe.h"

#include "compute/vector.h"

enum {
    GROUPS = BATCH_SIZE / LANES,
    WAVE = 32, // Nodes are judged this many at a time, so that no judgement waits for the last.
};

static inline vfloat squared_chord(const LobeBatch *batch, int lane, Vec3 direction)
{
    vfloat x = v_load(&batch->x[lane]) - direction.x;
    vfloat y = v_load(&batch->y[lane]) - direction.y;
    vfloat z = v_load(&batch->z[lane]) - direction.z;
    return x * x + y * y + z * z;
}

void KERNEL(lobe_add_lights)(LobeBatch *batch, const Light *lights, int count)
{
    vfloat sums[LIGHT_CHANNELS][GROUPS];
    memcpy(sums, batch->sums, sizeof sums);
    for (const Light *light = lights; light < lights + count; light++) {
        for (int group = 0; group < GROUPS; group++) {
            vfloat d2 = squared_chord(batch, group * LANES, light->direction);
            vfloat root = batch->alpha + batch->slope * d2;
            vfloat kernel = v_max(2.0f - d2, v_splat(0.0f)) / (root * root);
            for (int c = 0; c < LIGHT_CHANNELS; c++) {
                sums[c][group] += kernel * light->energy[c];
            }
        }
    }
    memcpy(batch->sums, sums, sizeof sums);
}

typedef struct {
    bool visible; // Above some texel's horizon.
    bool too_coarse;
} Verdict;

// Energy in units of the tolerance, in the channel where that is most.
static inline float stake(const float *energy, const float *per_tolerance)
{
    float most = 0;
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        float own = energy[c] * per_tolerance[c];
        most = own > most ? own : most;
    }
    return most;
}

// Over a radius, a cubic misses K by about K (radius / reach)^4, where `reach` is the distance to
// K's complex poles. Where the horizon's kink runs through, it misses by K's slope times the depth
// of the kink. The constants are fitted, so that suns, stars and hard edges do about equally well.
static inline vfloat cubic_miss(float radius, vfloat per_reach2, vfloat kink_depth)
{
    vfloat ratio2 = (radius * radius) * per_reach2;
    return 3.0f * (ratio2 * ratio2) + v_min(kink_depth, v_splat(radius));
}

// There are two cubics: the proxies' over the node, and the batch's over its block.
static Verdict judge(const LobeBatch *batch, const TreeNode *node, const float *per_tolerance)
{
    float node_stake = stake(node->unevenness, per_tolerance);
    float block_stake = stake(node->energy, per_tolerance);
    // A texel between the knots can be nearer to the node than any of them.
    float margin = node->bounds.radius + 0.35f * batch->radius;
    Verdict verdict = {false, false};
    for (int lane = 0; lane < BATCH_SIZE; lane += LANES) {
        vfloat d2 = squared_chord(batch, lane, node->bounds.centre);
        vfloat cosine = 1.0f - 0.5f * d2;
        vfloat gap2 = v_max(d2 - 1.15f * margin * margin, v_splat(0.0f));
        vfloat root = batch->alpha + batch->slope * gap2;
        vfloat per_reach2 = batch->slope / (root + 4 * batch->alpha) + 0.4f;
        vfloat kink_depth = v_max(margin - v_abs(cosine), v_splat(0.0f));
        vfloat miss = node_stake * cubic_miss(node->bounds.radius, per_reach2, kink_depth);
        if (batch->radius > 0) {
            // Of a node that is larger than the block, only a strip is on the block's horizon.
            vfloat strip_depth = kink_depth * (0.5f * batch->radius / margin);
            miss += block_stake * cubic_miss(batch->radius, per_reach2, strip_depth);
        }
        verdict.visible |= v_any(v_less(v_splat(-margin), cosine));
        verdict.too_coarse |= v_any(v_less(root * root, miss));
    }
    return verdict;
}

static void add_pixels(LobeBatch *batch, const Source *source, Patch patch)
{
    Light lights[MAX_LEAF_PIXELS];
    source_lights(source, patch, lights);
    KERNEL(lobe_add_lights)(batch, lights, patch.width * patch.height);
}

typedef struct {
    int count;
    int nodes[MAX_LISTED_NODES + WAVE * MAX_TREE_DEPTH];
} Pending;

static void refine(LobeBatch *batch, const Descent *descent, int index, Pending *pending)
{
    const TreeNode *node = &descent->tree->nodes[index];
    NodeList *deferred = descent->deferred;
    bool opens = node->second_child != 0;
    if (deferred) {
        // The larger of the node and the block is divided, as long as all could still be listed.
        opens = opens && node->bounds.radius > 1.4f * batch->radius &&
                deferred->count + pending->count + WAVE < MAX_LISTED_NODES;
    }
    if (opens) {
        pending->nodes[pending->count++] = index + 1;
        pending->nodes[pending->count++] = node->second_child;
    } else if (deferred) {
        deferred->nodes[deferred->count++] = index;
    } else {
        add_pixels(batch, descent->tree->source, node->patch);
    }
}

void KERNEL(lobe_descend)(LobeBatch *batch, const Descent *descent)
{
    const Tree *tree = descent->tree;
    float per_tolerance[LIGHT_CHANNELS];
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        per_tolerance[c] = 1 / descent->tolerance[c];
    }
    Pending pending;
    pending.count = descent->nodes->count;
    memcpy(pending.nodes, descent->nodes->nodes, (size_t)pending.count * sizeof(int));
    while (pending.count > 0) {
        int accepted[WAVE];
        int refused[WAVE];
        int accepted_count = 0;
        int refused_count = 0;
        for (int i = min_int(pending.count, WAVE); i > 0; i--) {
            int index = pending.nodes[--pending.count];
            Verdict verdict = judge(batch, &tree->nodes[index], per_tolerance);
            accepted[accepted_count] = refused[refused_count] = index;
            accepted_count += verdict.visible & !verdict.too_coarse;
            refused_count += verdict.visible & verdict.too_coarse;
        }
        for (int i = 0; i < accepted_count; i++) {
            KERNEL(lobe_add_lights)(batch, tree->proxies[accepted[i]].lights, PROXY_COUNT);
        }
        while (refused_count > 0) {
            refine(batch, descent, refused[--refused_count], &pending);
        }
    }
}
