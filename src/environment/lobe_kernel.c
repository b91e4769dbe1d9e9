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

// A cubic misses K by about K (radius / reach)^4, where `reach` is the distance to K's complex
// poles. Across the horizon, where K has a kink, it misses by about K's slope times the radius. The
// constants are fitted, so that suns, stars and hard edges all come out about equally well.
static Verdict judge(const LobeBatch *batch, const TreeNode *node, const float *per_tolerance)
{
    float stake = 0;
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        float channel_stake = node->unevenness[c] * per_tolerance[c];
        stake = channel_stake > stake ? channel_stake : stake;
    }
    float radius = node->bounds.radius;
    float radius2 = radius * radius;
    Verdict verdict = {false, false};
    for (int lane = 0; lane < BATCH_SIZE; lane += LANES) {
        vfloat d2 = squared_chord(batch, lane, node->bounds.centre);
        vfloat cosine = 1.0f - 0.5f * d2;
        vfloat gap2 = v_max(d2 - 1.3f * radius2, v_splat(0.0f));
        vfloat root = batch->alpha + batch->slope * gap2;
        vfloat ratio2 = radius2 * (batch->slope / (root + 4 * batch->alpha) + 0.2f);
        vfloat kink = v_max(radius - v_abs(cosine), v_splat(0.0f));
        vfloat miss = 3.0f * (ratio2 * ratio2) + 0.5f * kink;
        verdict.visible |= v_any(v_less(v_splat(-radius), cosine));
        verdict.too_coarse |= v_any(v_less(root * root, miss * stake));
    }
    return verdict;
}

static void add_pixels(LobeBatch *batch, const Source *source, Patch patch)
{
    Light lights[MAX_LEAF_PIXELS];
    source_lights(source, patch, lights);
    KERNEL(lobe_add_lights)(batch, lights, patch.width * patch.height);
}

void KERNEL(lobe_add_tree)(LobeBatch *batch, const Tree *tree,
                           const float tolerance[LIGHT_CHANNELS])
{
    float per_tolerance[LIGHT_CHANNELS];
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        per_tolerance[c] = 1 / tolerance[c];
    }
    int pending[MAX_ROOT_PATCHES + WAVE * MAX_TREE_DEPTH];
    memcpy(pending, tree->roots, sizeof tree->roots);
    for (int pending_count = tree->root_count; pending_count > 0;) {
        int accepted[WAVE];
        int opened[WAVE];
        int accepted_count = 0;
        int opened_count = 0;
        for (int i = min_int(pending_count, WAVE); i > 0; i--) {
            int index = pending[--pending_count];
            Verdict verdict = judge(batch, &tree->nodes[index], per_tolerance);
            accepted[accepted_count] = opened[opened_count] = index;
            accepted_count += verdict.visible & !verdict.too_coarse;
            opened_count += verdict.visible & verdict.too_coarse;
        }
        for (int i = 0; i < accepted_count; i++) {
            KERNEL(lobe_add_lights)(batch, tree->proxies[accepted[i]].lights, PROXY_COUNT);
        }
        while (opened_count > 0) {
            int index = opened[--opened_count];
            const TreeNode *node = &tree->nodes[index];
            if (node->second_child) {
                pending[pending_count++] = index + 1;
                pending[pending_count++] = node->second_child;
            } else {
                add_pixels(batch, tree->source, node->patch);
            }
        }
    }
}
