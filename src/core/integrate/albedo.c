#include "core/integrate/albedo.h"

#include "core/brdf/fresnel.h"
#include "core/brdf/smith.h"

// The mean of F D Vis N.L / pdf over the sampled lights. estimate_kernel.c computes the same sum
// for GGX, many texels at a time, and is tested against this.
Parts albedo_by_sampling(const Brdf *brdf, FresnelSplit *fresnel, ShadingPoint point,
                         const Method *method)
{
    const Sampler *sampler = brdf->sampler;
    PointSet points = {method_samples(method), sampler->placement, {method->seed}};
    Parts sum = {{0}};
    double total_weight = 0;

    for (int i = 0; i < points.count; i++) {
        // Stage 1: a point of the unit square.
        Point u = method->sequence->point(&points, i);

        // Stage 2: a light direction, more often where the BRDF is large.
        Sample sample = sampler->prepare(u);
        LightSample drawn = sampler->sample(point, sample);
        Reflection light = drawn.light;

        // Stage 3: the light that it reflects, over the density with which it was drawn.
        double weight = (double)sample.weight;
        if (light.n_dot_l > 0) {
            double reflected = brdf->evaluate(brdf, point, light) * light.n_dot_l * drawn.share;
            parts_add(&sum, weight * reflected / sampler->pdf(point, light),
                      fresnel(light.v_dot_h));
        }
        total_weight += weight;
    }
    // Dividing by the weights, not by the count, makes a constant integrate exactly.
    return parts_scaled(1 / total_weight, sum);
}

// All light arrives from l = v, and G = 4 v^2 Vis of it is reflected.
Parts albedo_of_mirror(const Brdf *ggx, FresnelSplit *fresnel, ShadingPoint point)
{
    double v = point.n_dot_v;
    double vis = smith_visibility(ggx->visibility, ggx->visibility->masking_alpha(0), v, v);
    return parts_scaled(4 * v * v * vis, fresnel(v));
}

Parts schlick_split(double v_dot_h)
{
    double weight = schlick_weight(v_dot_h);
    return (Parts){{1 - weight, weight}};
}

Parts fresnel_sum(FresnelSplit *fresnel, const double *v_dot_h, const double *weights, int count)
{
    Parts sum = {{0}};
    if (fresnel == schlick_split) { // Inlined, to spare the usual case a call for each term.
        for (int i = 0; i < count; i++) {
            Parts split = schlick_split(v_dot_h[i]);
            sum.part[0] += weights[i] * split.part[0];
            sum.part[1] += weights[i] * split.part[1];
        }
        return sum;
    }
    for (int i = 0; i < count; i++) {
        parts_add(&sum, weights[i], fresnel(v_dot_h[i]));
    }
    return sum;
}
