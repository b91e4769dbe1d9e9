#include "environment/project.h"

#define SMALL_RADIUS 0.1f // Such a node's proxies are good to 1e-6 for a quadratic.

typedef struct {
    const Tree *tree;
    double unit; // From a Light's energy to radiance times solid angle.
    Harmonics *harmonics;
} Projection;

static void project_lights(const Projection *job, const Light *lights, int count)
{
    for (const Light *light = lights; light < lights + count; light++) {
        double energy[3];
        for (int c = 0; c < 3; c++) {
            energy[c] = (double)light->energy[c] * job->unit;
        }
        harmonics_add(job->harmonics, light->direction, energy);
    }
}

static void project_pixels(const Projection *job, Patch patch)
{
    Light pixels[MAX_LEAF_PIXELS];
    source_lights(job->tree->source, patch, pixels);
    project_lights(job, pixels, patch.width * patch.height);
}

static void project_node(const Projection *job, int index)
{
    const TreeNode *node = &job->tree->nodes[index];
    if (node->bounds.radius <= SMALL_RADIUS) {
        project_lights(job, job->tree->proxies[index].lights, PROXY_COUNT);
    } else if (node->second_child) {
        project_node(job, index + 1);
        project_node(job, node->second_child);
    } else {
        project_pixels(job, node->patch);
    }
}

void project_harmonics(const Tree *tree, double scale, Harmonics *harmonics)
{
    Projection job = {tree, scale / (double)tree->source->gain, harmonics};
    for (int root = 0; root < tree->roots.count; root++) {
        project_node(&job, tree->roots.nodes[root]);
    }
}
