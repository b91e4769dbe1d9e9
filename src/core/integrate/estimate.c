#include "core/integrate/estimate.h"

#include "core/integrate/routes.h"

bool estimator_draw_samples(Estimator *estimator, Arena *arena, Error *error)
{
    const Method *method = &estimator->method;
    int count = method_samples(method);
    Sample *samples = arena_alloc(arena, (size_t)count, sizeof *samples, error);
    if (!samples) {
        return false;
    }
    const Sampler *sampler = estimator->brdf.sampler;
    PointSet points = {count, sampler->placement, {method->seed}};
    for (int i = 0; i < count; i++) {
        samples[i] = sampler->prepare(method->sequence->point(&points, i));
        estimator->total_weight += (double)samples[i].weight;
    }
    estimator->samples = samples;
    estimator->sample_count = count;
    return true;
}

const Estimator *estimator_create(const Visibility *visibility, const Method *method, Isa isa,
                                  Arena *arena, Error *error)
{
    return estimator_of_brdf(ggx_brdf(visibility), method, isa, arena, error);
}

const Estimator *estimator_of_brdf(Brdf brdf, const Method *method, Isa isa, Arena *arena,
                                   Error *error)
{
    Estimator *estimator = arena_alloc(arena, 1, sizeof *estimator, error);
    if (!estimator) {
        return NULL;
    }
    *estimator = (Estimator){.brdf = brdf, .method = *method, .isa = isa};
    return brdf.routes->prepare(estimator, arena, error) ? estimator : NULL;
}

void estimate_albedos(const Estimator *estimator, FresnelSplit *fresnel, const ShadingPoint *points,
                      int count, Parts *albedos)
{
    estimator->brdf.routes->estimate_albedos(estimator, fresnel, points, count, albedos);
}
