#include "core/environment/source_harmonics.h"

// A node up to this radius is summed by its proxies. Against a sum
// over all pixels, the coefficients are then within 3e-6 of the constant one; at 0.2, 1.3e-5.
#define SMALL_RADIUS 0.1f

typedef struct {
    double unit; // From a Light's energy to radiance times solid angle.
    Harmonics *harmonics;
} HarmonicSum;

static void project_lights(const HarmonicSum *job, const Light *lights, int count)
{
    for (const Light *light = lights; light < lights + count; light++) {
        double energy[3];
        for (int c = 0; c < 3; c++) {
            energy[c] = (double)light->energy[c] * job->unit;
        }
        harmonics_add(job->harmonics, light->direction, energy);
    }
}

static void project_node(const HarmonicSum *job, const TreeNode *node)
{
    if (node->bounds.radius <= SMALL_RADIUS || !node->children) {
        project_lights(job, node->fine, FINE_COUNT);
    } else {
        project_node(job, &node->children[0]);
        project_node(job, &node->children[1]);
    }
}

void project_harmonics(const Tree *tree, double scale, Harmonics *harmonics)
{
    HarmonicSum job = {scale / (double)tree->reconstruction.source->gain, harmonics};
    for (int root = 0; root < tree->root_count; root++) {
        project_node(&job, tree->roots[root]);
    }
}
