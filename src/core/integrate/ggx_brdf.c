// GGX with a Smith visibility term, and its quick routes: the vector kernel and the quadrature.
#include <math.h>

#include "core/brdf/ggx.h"
#include "core/brdf/smith.h"
#include "core/integrate/estimate_kernel.h"
#include "core/integrate/reference.h"
#include "core/integrate/routes.h"
#include "support/base/portable_math.h"

// Floats sum this many samples with little loss, and doubles sum the runs.
enum {
    SAMPLES_PER_RUN = 256
};

static inline double distribution(double alpha, Reflection light)
{
    return ggx_times_pi(alpha, light.sin2_h, light.n_dot_h) * (1 / PI);
}

static double evaluate(const Brdf *brdf, ShadingPoint point, Reflection light)
{
    double masking_alpha = brdf->visibility->masking_alpha(point.roughness);
    return distribution(alpha_from_roughness(point.roughness), light) *
           smith_visibility(brdf->visibility, masking_alpha, point.n_dot_v, light.n_dot_l);
}

// In two loops, since gcc does not vectorise them as one.
static void evaluate_all(const Brdf *brdf, ShadingPoint point, const Lights *lights,
                         double values[LIGHT_BATCH])
{
    int count = lights->count;
    const Visibility visibility = *brdf->visibility;
    double alpha = alpha_from_roughness(point.roughness);
    double masking_alpha = visibility.masking_alpha(point.roughness);
    for (int i = 0; i < count; i++) {
        values[i] = distribution(alpha, light_at(lights, i));
    }
    for (int i = 0; i < count; i++) {
        values[i] *=
            smith_visibility(&visibility, masking_alpha, point.n_dot_v, lights->n_dot_l[i]);
    }
}

static SlopeRule slope_rule(int evaluations)
{
    // Errors balance with five nodes along the slope for every two in a quarter turn.
    double unit = sqrt(evaluations / 20.0);
    GaussRule quarter = gauss_legendre(clamp_int((int)(2 * unit), 1, MAX_GAUSS_NODES / 2));
    SlopeRule rule = {.radial = gauss_legendre(clamp_int((int)(5 * unit), 1, MAX_GAUSS_NODES)),
                      .azimuthal.count = 2 * quarter.count};
    for (int i = 0; i < rule.azimuthal.count; i++) {
        double node = quarter.nodes[i / 2];
        double cosine = portable_sin(PI / 2 * node * node);
        rule.azimuthal.nodes[i] = i % 2 ? -cosine : cosine;
        rule.azimuthal.weights[i] = node * quarter.weights[i / 2];
    }
    return rule;
}

static bool prepare(Estimator *estimator, Arena *arena, Error *error)
{
    if (method_is_quadrature(&estimator->method)) {
        estimator->slopes = slope_rule(method_samples(&estimator->method));
        return true;
    }
    estimator->brdf.sampler = estimator->method.sampler;
    return estimator_draw_samples(estimator, arena, error);
}

static void estimate_lanes(const Estimator *estimator, const ShadingPoint *points, int count,
                           Parts *albedos)
{
    const Visibility *visibility = estimator->brdf.visibility;
    SampleRun run = {
        .visibility = visibility, .sampler = estimator->brdf.sampler->id, .texel_count = count};
    for (int lane = 0; lane < MAX_LANES; lane++) {
        ShadingPoint point = point_floored(points[min_int(lane, count - 1)]);
        run.n_dot_v[lane] = (float)point.n_dot_v;
        run.alpha[lane] = (float)alpha_from_roughness(point.roughness);
        run.masking_alpha[lane] = (float)visibility->masking_alpha(point.roughness);
    }

    int sample_count = estimator->sample_count;
    double sum_e[MAX_LANES] = {0};
    double sum_b[MAX_LANES] = {0};
    for (int first = 0; first < sample_count; first += SAMPLES_PER_RUN) {
        run.samples = &estimator->samples[first];
        run.sample_count = min_int(SAMPLES_PER_RUN, sample_count - first);
        SELECT_KERNEL(estimator->isa, sum_samples)(&run);
        for (int lane = 0; lane < count; lane++) {
            sum_e[lane] += (double)run.sum_e[lane];
            sum_b[lane] += (double)run.sum_b[lane];
        }
    }
    for (int lane = 0; lane < count; lane++) {
        albedos[lane] = (Parts){{(sum_e[lane] - sum_b[lane]) / estimator->total_weight,
                                 sum_b[lane] / estimator->total_weight}};
    }
}

static void estimate(const Estimator *estimator, FresnelSplit *fresnel, const ShadingPoint *points,
                     int count, Parts *albedos)
{
    const Brdf *brdf = &estimator->brdf;
    bool has_kernel = estimator->samples && fresnel == schlick_split &&
                      brdf->sampler->id != SAMPLER_NOT_IN_KERNEL;
    for (int first = 0; has_kernel && first < count; first += MAX_LANES) {
        estimate_lanes(estimator, &points[first], min_int(MAX_LANES, count - first),
                       &albedos[first]);
    }
    for (int i = 0; i < count; i++) {
        ShadingPoint point = point_floored(points[i]);
        if (is_mirror(point)) {
            albedos[i] = albedo_of_mirror(brdf, fresnel, point);
        } else if (!estimator->samples) {
            albedos[i] = SELECT_KERNEL(estimator->isa, integrate_slopes)(
                &estimator->slopes, brdf->visibility, fresnel, point);
        } else if (!has_kernel) {
            albedos[i] = albedo_by_sampling(brdf, fresnel, point, &estimator->method);
        }
    }
}

static Parts reference(const Brdf *brdf, FresnelSplit *fresnel, ShadingPoint point)
{
    return is_mirror(point) ? albedo_of_mirror(brdf, fresnel, point)
                            : reference_by_slopes(brdf, fresnel, point);
}

Brdf ggx_brdf(const Visibility *visibility)
{
    static const BrdfRoutes routes = {prepare, estimate, reference, evaluate_all};
    return (Brdf){evaluate, catalog_row(&SAMPLERS, 0), &routes, .visibility = visibility};
}
