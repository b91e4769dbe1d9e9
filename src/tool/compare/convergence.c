#include "tool/compare/convergence.h"

#include <math.h>

#include "support/base/portable_math.h"
#include "tool/compare/measure.h"

// The limit on texels times samples for one curve. It keeps a study to some tens of seconds.
#define MAX_CURVE_WORK 2.7e8

typedef struct {
    const ConvergenceSettings *settings;
    const Compute *compute;
    Table truth;
} StudyContext;

ConvergenceSettings convergence_defaults(void)
{
    return (ConvergenceSettings){
        .visibility = convention_default().visibility,
        .size = 16,
        .min_roughness = 0.25,
        .count = 6,
        .samples = {16, 64, 256, 1024, 4096, 16384},
    };
}

bool convergence_check(const ConvergenceSettings *settings, Error *error)
{
    if (settings->size < 1 || settings->size > MAX_CONVERGENCE_SIZE) {
        return FAIL_INPUT(error, "size: %d is out of range; use 1 to %d", settings->size,
                          MAX_CONVERGENCE_SIZE);
    }
    if (!(settings->min_roughness >= 0 &&
          settings->min_roughness <= MAX_CONVERGENCE_MIN_ROUGHNESS)) {
        return FAIL_INPUT(error, "min_roughness: %g is out of range; use 0 to %g",
                          settings->min_roughness, MAX_CONVERGENCE_MIN_ROUGHNESS);
    }
    if (settings->count < MIN_CONVERGENCE_COUNTS || settings->count > MAX_CONVERGENCE_COUNTS) {
        return FAIL_INPUT(error, "samples: the list has length %d; give %d to %d counts",
                          settings->count, MIN_CONVERGENCE_COUNTS, MAX_CONVERGENCE_COUNTS);
    }
    double work = 0;
    for (int i = 0; i < settings->count; i++) {
        int samples = settings->samples[i];
        if (samples <= (i > 0 ? settings->samples[i - 1] : 0) || samples > MAX_SAMPLES) {
            return FAIL_INPUT(error,
                              "samples: %d is out of place; give rising counts, from 1 to %d",
                              samples, MAX_SAMPLES);
        }
        work += samples * square(settings->size);
    }
    if (work > MAX_CURVE_WORK) {
        return FAIL_INPUT(error,
                          "samples: their sum times the %d x %d texels is %.2g, above the limit of "
                          "%.2g; use fewer samples or a smaller size",
                          settings->size, settings->size, work, MAX_CURVE_WORK);
    }
    return true;
}

static bool measure_method(const StudyContext *context, const Method *method, Deviation *deviation,
                           Error *error)
{
    Arena scratch = {0};
    Table table;
    Score score = {0};
    bool ok =
        table_integrate(&context->truth.layout, method, context->compute, &scratch, &table, error);
    if (ok) {
        Pairing pairing =
            pairing_of(operand_of_table(&context->truth), operand_of_table(&table), &table.layout);
        pairing.min_roughness = context->settings->min_roughness;
        ok = pairing_measure(&pairing, context->compute, &score, error);
    }
    arena_free(&scratch);
    *deviation = score.pooled;
    return ok;
}

// Minus the slope of the least-squares line through log rms against log samples.
static double order_of(const ConvergenceSettings *settings, const double *rms)
{
    double mean = 0;
    for (int i = 0; i < settings->count; i++) {
        mean += portable_log2(settings->samples[i]) / settings->count;
    }
    double covariance = 0;
    double variance = 0;
    for (int i = 0; i < settings->count; i++) {
        double offset = portable_log2(settings->samples[i]) - mean;
        covariance += offset * portable_log2(rms[i]);
        variance += square(offset);
    }
    return -covariance / variance;
}

// All texels share one point set, so the error varies much with the seed. Pooling several seeds
// keeps the curve smooth.
static bool measure_curve(const StudyContext *context, ConvergenceCurve *curve, Error *error)
{
    const ConvergenceSettings *settings = context->settings;
    uint32_t runs = curve->sequence->is_seeded ? CONVERGENCE_SEEDS : 1;
    for (int i = 0; i < settings->count; i++) {
        double squares = 0;
        for (uint32_t run = 0; run < runs; run++) {
            Method method = {curve->sequence, curve->sampler, settings->samples[i],
                             settings->seed + run};
            Deviation deviation;
            if (!measure_method(context, &method, &deviation, error)) {
                return false;
            }
            squares += square(deviation.rms);
            curve->max[i] = fmax(curve->max[i], deviation.max);
        }
        curve->rms[i] = sqrt(squares / runs);
    }
    curve->order = order_of(settings, curve->rms);
    return true;
}

static void list_curves(Convergence *study)
{
    for (size_t i = 0; i < SAMPLERS.count; i++) {
        for (size_t j = 0; j < SEQUENCES.count; j++) {
            const Sequence *sequence = catalog_row(&SEQUENCES, j);
            if (sequence->point) {
                study->curves[study->curve_count++] =
                    (ConvergenceCurve){.sequence = sequence, .sampler = catalog_row(&SAMPLERS, i)};
            }
        }
    }
}

bool convergence_run(const ConvergenceSettings *settings, const Compute *compute, Arena *arena,
                     Convergence *study, Error *error)
{
    if (!convergence_check(settings, error)) {
        return false;
    }
    Compute quiet = compute_without_progress(compute);
    StudyContext context = {.settings = settings, .compute = &quiet};
    Layout layout = {convention_default(), settings->size, settings->size, 1};
    layout.convention.visibility = settings->visibility;
    Method exact = method_exact();

    *study = (Convergence){.settings = *settings};
    study->curves =
        arena_alloc(arena, SAMPLERS.count * SEQUENCES.count, sizeof *study->curves, error);
    if (!study->curves || !table_integrate(&layout, &exact, &quiet, arena, &context.truth, error)) {
        return false;
    }
    list_curves(study);
    for (int i = 0; i < study->curve_count; i++) {
        if (compute->on_progress) {
            compute->on_progress(compute->progress_context, "studying convergence",
                                 (double)i / study->curve_count);
        }
        if (!measure_curve(&context, &study->curves[i], error)) {
            return false;
        }
    }
    return true;
}
