#include "integrate/estimate.h"

#include "base/portable_math.h"
#include "brdf/mirror.h"
#include "integrate/estimate_kernel.h"

// Floats sum this many samples with little loss, and doubles sum the runs.
enum {
    SAMPLES_PER_RUN = 256
};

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

static bool draw_samples(Estimator *estimator, const Method *method, Arena *arena, Error *error)
{
    int count = method_samples(method);
    Sample *samples = arena_alloc(arena, (size_t)count, sizeof *samples, error);
    if (!samples) {
        return false;
    }
    PointSet points = {count, method->sampler->centres_points, {method->seed}};
    for (int i = 0; i < count; i++) {
        samples[i] = method->sampler->prepare(method->sequence->point(&points, i));
        estimator->total_weight += (double)samples[i].weight;
    }
    estimator->sampler = method->sampler;
    estimator->samples = samples;
    estimator->sample_count = count;
    return true;
}

const Estimator *estimator_create(const Visibility *visibility, const Method *method, Isa isa,
                                  Arena *arena, Error *error)
{
    Estimator *estimator = arena_alloc(arena, 1, sizeof *estimator, error);
    if (!estimator) {
        return NULL;
    }
    estimator->visibility = visibility;
    estimator->isa = isa;
    if (method_is_quadrature(method)) {
        estimator->slopes = slope_rule(method_samples(method));
        return estimator;
    }
    return draw_samples(estimator, method, arena, error) ? estimator : NULL;
}

static void estimate_lanes(const Estimator *estimator, const Surface *surfaces, int count,
                           SplitSum *results)
{
    const Visibility *visibility = estimator->visibility;
    SampleRun run = {
        .visibility = visibility, .sampler = estimator->sampler->id, .texel_count = count};
    for (int lane = 0; lane < MAX_LANES; lane++) {
        Surface surface = surface_floored(surfaces[min_int(lane, count - 1)]);
        run.n_dot_v[lane] = (float)surface.n_dot_v;
        run.alpha[lane] = (float)alpha_from_roughness(surface.roughness);
        run.masking_alpha[lane] = (float)visibility->masking_alpha(surface.roughness);
    }

    double sum_e[MAX_LANES] = {0};
    double sum_b[MAX_LANES] = {0};
    for (int first = 0; first < estimator->sample_count; first += SAMPLES_PER_RUN) {
        run.samples = &estimator->samples[first];
        run.sample_count = min_int(SAMPLES_PER_RUN, estimator->sample_count - first);
        SELECT_KERNEL(estimator->isa, sum_samples)(&run);
        for (int lane = 0; lane < count; lane++) {
            sum_e[lane] += (double)run.sum_e[lane];
            sum_b[lane] += (double)run.sum_b[lane];
        }
    }
    for (int lane = 0; lane < count; lane++) {
        results[lane] = (SplitSum){(sum_e[lane] - sum_b[lane]) / estimator->total_weight,
                                   sum_b[lane] / estimator->total_weight};
    }
}

void estimate_split_sums(const Estimator *estimator, const Surface *surfaces, int count,
                         SplitSum *results)
{
    for (int first = 0; estimator->sampler && first < count; first += MAX_LANES) {
        estimate_lanes(estimator, &surfaces[first], min_int(MAX_LANES, count - first),
                       &results[first]);
    }
    for (int i = 0; i < count; i++) {
        Surface surface = surface_floored(surfaces[i]);
        if (is_mirror(surface)) {
            results[i] = mirror_split_sum(estimator->visibility, surface.n_dot_v);
        } else if (!estimator->sampler) {
            results[i] = SELECT_KERNEL(estimator->isa, integrate_slopes)(
                &estimator->slopes, estimator->visibility, surface);
        }
    }
}

// With v = x^2, the dip in e at grazing angles gets its share of the nodes.
double estimate_average_albedo(const Estimator *estimator, const GaussRule *rule, double roughness)
{
    Surface surfaces[MAX_GAUSS_NODES] = {0};
    for (int i = 0; i < rule->count; i++) {
        surfaces[i] = (Surface){rule->nodes[i] * rule->nodes[i], roughness};
    }
    SplitSum sums[MAX_GAUSS_NODES] = {0};
    estimate_split_sums(estimator, surfaces, rule->count, sums);

    double average = 0;
    for (int i = 0; i < rule->count; i++) {
        average +=
            rule->weights[i] * 4 * rule->nodes[i] * surfaces[i].n_dot_v * (sums[i].a + sums[i].b);
    }
    return average;
}
