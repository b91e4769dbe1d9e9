#include "core/integrate/own_survey.h"

#include <math.h>

#include "core/integrate/estimate.h"

enum {
    SURVEY_STEPS = 16, // Along n_dot_v, and along roughness.
    LIGHT_STRIDE = 53, // Of the estimator's samples, every so many are looked at one by one.
};

#define NOTICEABLE 1e-3 // Above the error of the integrals, even of a BRDF with kinks.

typedef struct {
    double size;
    ShadingPoint point;
    Reflection light;
    double value, swapped;
} Flaw;

typedef struct {
    Flaw gain, negative, asymmetry;
} Survey;

static void keep_worst(Flaw *worst, Flaw flaw)
{
    *worst = flaw.size > worst->size ? flaw : *worst;
}

static void survey_light(const Brdf *brdf, ShadingPoint point, Reflection light, Survey *survey)
{
    ShadingPoint from_light = own_point(shading_point(light.n_dot_l, point.roughness));
    Reflection to_viewer = light;
    to_viewer.n_dot_l = point.n_dot_v;
    Flaw flaw = {0, point, light, brdf->evaluate(brdf, point, light),
                 brdf->evaluate(brdf, from_light, to_viewer)};
    flaw.size = -flaw.value * light.n_dot_l;
    keep_worst(&survey->negative, flaw);
    // Differences between values far below a diffuse lobe's do not count.
    flaw.size = fabs(flaw.value - flaw.swapped) / (fmax(flaw.value, flaw.swapped) + 1e-3);
    keep_worst(&survey->asymmetry, flaw);
}

static bool survey_point(const Estimator *estimator, ShadingPoint point, Survey *survey)
{
    Parts albedo;
    estimate_albedos(estimator, schlick_split, &point, 1, &albedo);
    double e = albedo.part[0] + albedo.part[1];
    keep_worst(&survey->gain, (Flaw){e - 1, point, .value = e});

    const Brdf *brdf = &estimator->brdf;
    point = own_point(point);
    for (int i = 0; i < estimator->sample_count; i += LIGHT_STRIDE) {
        Reflection light = brdf->sampler->sample(point, estimator->samples[i]).light;
        if (light.n_dot_l > 1e-3) {
            survey_light(brdf, point, light, survey);
        }
    }
    return isfinite(e);
}

static void note_flaws(const Survey *survey, Notes *notes)
{
    const Flaw *flaw = &survey->gain;
    if (flaw->size > NOTICEABLE) {
        notes_add(notes,
                  "the BRDF gains energy: e reaches %.4g at n_dot_v = %.3g, roughness = %.3g, and "
                  "is not clamped; if that is not meant, look for a missing 1 / pi or "
                  "1 / (4 N.L N.V)",
                  flaw->value, flaw->point.n_dot_v, flaw->point.roughness);
    }
    flaw = &survey->negative;
    if (flaw->size > 1e-6) {
        notes_add(notes,
                  "the BRDF is negative: %.4g at n_dot_v = %.3g, n_dot_l = %.3g, roughness = %.3g, "
                  "which is integrated as it is; if your engine clamps it, do so here too",
                  flaw->value, flaw->point.n_dot_v, flaw->light.n_dot_l, flaw->point.roughness);
    }
    flaw = &survey->asymmetry;
    if (flaw->size > NOTICEABLE) {
        notes_add(notes,
                  "the BRDF is not reciprocal: %.4g at n_dot_v = %.3g, n_dot_l = %.3g, roughness = "
                  "%.3g, but %.4g with the two swapped; if it includes the cosine N.L, take that "
                  "out",
                  flaw->value, flaw->point.n_dot_v, flaw->light.n_dot_l, flaw->point.roughness,
                  flaw->swapped);
    }
}

bool own_brdf_survey(const OwnBrdf *own, Isa isa, Notes *notes, Error *error)
{
    Arena scratch = {0};
    Method method = method_exact();
    const Estimator *estimator = estimator_of_brdf(own_brdf(own), &method, isa, &scratch, error);
    Survey survey = {0};
    bool ok = estimator != NULL;
    for (int row = SURVEY_STEPS; ok && row >= 0; row--) {
        for (int column = SURVEY_STEPS; ok && column > 0; column--) {
            double root = (double)column / SURVEY_STEPS;
            ShadingPoint point = shading_point(root * root, (double)row / SURVEY_STEPS);
            ok = survey_point(estimator, point, &survey);
            if (!ok) {
                own_brdf_explain_not_finite(own, point, error);
            }
        }
    }
    if (ok) {
        note_flaws(&survey, notes);
    }
    arena_free(&scratch);
    return ok;
}

void own_brdf_explain_not_finite(const OwnBrdf *own, ShadingPoint point, Error *error)
{
    Arena scratch = {0};
    Method method = method_exact();
    Brdf brdf = own_brdf(own);
    const Estimator *estimator = estimator_of_brdf(brdf, &method, ISA_SCALAR, &scratch, error);
    if (estimator) {
        error_set(error, STATUS_BAD_INPUT,
                  "%s has no finite integral at n_dot_v = %.4g, roughness = %.4g", own->name,
                  point.n_dot_v, point.roughness);
    }
    point = own_point(point);
    for (int i = 0; estimator && i < estimator->sample_count; i++) {
        Reflection light = brdf.sampler->sample(point, estimator->samples[i]).light;
        double value = brdf.evaluate(&brdf, point, light);
        if (!isfinite(value)) {
            error_set(error, STATUS_BAD_INPUT,
                      "%s is %s at n_dot_v = %.4g, n_dot_l = %.4g, n_dot_h = %.4g, v_dot_h = %.4g, "
                      "roughness = %.4g",
                      own->name, isnan(value) ? "NaN" : "infinite", point.n_dot_v, light.n_dot_l,
                      light.n_dot_h, light.v_dot_h, point.roughness);
            break;
        }
    }
    if (estimator) {
        error_prefix(error, "brdf");
        error_append(error, "guard its divisions, roots and powers with max or clamp");
    }
    arena_free(&scratch);
}
