#include "core/integrate/own_brdf.h"

#include "core/importance/any_lobe.h"
#include "core/integrate/own_kernel.h"
#include "core/integrate/routes.h"

const InputNames OWN_INPUTS = {{"n_dot_v", "roughness", "n_dot_l", "n_dot_h", "v_dot_h"},
                               OWN_INPUT_COUNT};

bool own_brdf_parse(const Formula *formula, Arena *arena, OwnBrdf *own, Error *error)
{
    own->formula = *formula;
    return formula_parse(&own->formula, &OWN_INPUTS, arena, &own->graph, error);
}

static void evaluate_all(const Brdf *brdf, ShadingPoint point, const Lights *lights,
                         double values[LIGHT_BATCH])
{
    evaluate_own_scalar(brdf->own, point, lights, values);
}

static double evaluate(const Brdf *brdf, ShadingPoint point, Reflection light)
{
    Lights lights = {1, {light.n_dot_l}, {light.n_dot_h}, {light.v_dot_h}, {light.sin2_h}};
    double values[LIGHT_BATCH];
    evaluate_all(brdf, point, &lights, values);
    return values[0];
}

// Gauss nodes as the points of the BRDF's own sampler, with a rule for each quarter turn. Fewer
// than its default would miss narrow lobes.
static bool draw_gauss_nodes(Estimator *estimator, Arena *arena, Error *error)
{
    const Sampler *sampler = estimator->brdf.sampler;
    int wanted = max_int(method_samples(&estimator->method), sampler->default_samples);
    GaussRule radial = gauss_legendre(min_int((int)sqrt(3.0 * wanted), MAX_GAUSS_NODES));
    GaussRule quarter = gauss_legendre(wanted / (2 * radial.count));
    int count = 2 * quarter.count * radial.count;
    Sample *samples = arena_alloc(arena, (size_t)count, sizeof *samples, error);
    for (int i = 0; samples && i < count; i++) {
        int ring = i % radial.count;
        int spoke = i / radial.count;
        double turn = (spoke % 2 + quarter.nodes[spoke / 2]) / 4;
        samples[i] = sampler->prepare((Point){radial.nodes[ring], turn});
        samples[i].weight *= (float)(radial.weights[ring] * quarter.weights[spoke / 2]);
        estimator->total_weight += (double)samples[i].weight;
    }
    estimator->samples = samples;
    estimator->sample_count = count;
    return samples != NULL;
}

static bool prepare(Estimator *estimator, Arena *arena, Error *error)
{
    return method_is_quadrature(&estimator->method)
               ? draw_gauss_nodes(estimator, arena, error)
               : estimator_draw_samples(estimator, arena, error);
}

static void estimate(const Estimator *estimator, FresnelSplit *fresnel, const ShadingPoint *points,
                     int count, Parts *albedos)
{
    for (int i = 0; i < count; i++) {
        ShadingPoint point = own_point(point_floored(points[i]));
        Parts sum = SELECT_KERNEL(estimator->isa, sum_own)(
            estimator->brdf.own, fresnel, point, estimator->samples, estimator->sample_count);
        albedos[i] = parts_scaled(1 / estimator->total_weight, sum);
    }
}

Brdf own_brdf(const OwnBrdf *own)
{
    static const BrdfRoutes routes = {prepare, estimate, own_reference_albedo, evaluate_all};
    return (Brdf){evaluate, &ANY_LOBE_SAMPLER, &routes, .own = own};
}

void own_brdf_write_json(const OwnBrdf *own, JsonWriter *json)
{
    const Formula *formula = &own->formula;
    json_begin_object(json, "brdf");
    json_string(json, "expression", formula->outputs[0].text);
    if (formula->let_count > 0) {
        json_begin_object(json, "let");
        for (int i = 0; i < formula->let_count; i++) {
            json_string(json, formula->lets[i].name, formula->lets[i].text);
        }
        json_end_object(json);
    }
    json_end_object(json);
}

ShadingPoint own_point(ShadingPoint point)
{
    // A view along the surface stays far flatter than the lobe is wide.
    bool is_corner = point.roughness < MIN_OWN_ROUGHNESS && point.n_dot_v <= MIN_N_DOT_V;
    point.n_dot_v = is_corner ? 1e-12 : clamp(point.n_dot_v, MIN_N_DOT_V, MAX_OWN_COSINE);
    point.roughness = fmax(point.roughness, MIN_OWN_ROUGHNESS);
    return point;
}
