#include "tool/inspect/lut_recipe.h"

#include <math.h>

#include "tool/inspect/predict.h"

#define NOTICEABLE_RESIDUAL 5e-5 // The default method's residual stays below this.
#define UNEXPLAINED_SHARE 0.1    // The share of the residual that may stay unexplained.

Hypothesis lut_recipe_hypothesis(const LutRecipe *recipe)
{
    return (Hypothesis){.convention = recipe->layout.convention,
                        .transfer = transfer_of_encoding(recipe->encoding)};
}

bool lut_recipe_fits(const LutRecipe *recipe, const Storage *storage)
{
    const Layout *layout = &recipe->layout;
    const Image *image = &storage->file->image;
    return layout->width == image->width && layout->height == image->height &&
           layout->convention.channel_count <=
               transfer_slot_count(storage, transfer_of_encoding(recipe->encoding));
}

// The largest residual among a, b and e, if the table was baked by this estimator.
static double residual_by(const ProbeSet *probes, const Hypothesis *hypothesis,
                          const Estimator *estimator)
{
    Prediction prediction;
    predict(&probes->grid, estimator, hypothesis, SPLIT_SUM_CHANNELS, &prediction);
    // For such a method, table_integrate limits a + b to 1 by lowering a.
    for (int i = 0; method_interpolates(&estimator->method) && i < probe_grid_size(&probes->grid);
         i++) {
        float excess = fmaxf(prediction.channels[CHANNEL_E][i] - 1, 0);
        prediction.channels[CHANNEL_A][i] -= excess;
        prediction.channels[CHANNEL_E][i] -= excess;
    }
    double largest = 0;
    for (int slot = 0; slot < hypothesis->convention.channel_count; slot++) {
        const Channel *channel = hypothesis->convention.channels[slot];
        if (channel_is_in(channel, SPLIT_SUM_CHANNELS)) {
            const float *predicted = prediction.channels[channel_id(channel)];
            largest = fmax(largest, probes_residual(probes, hypothesis, slot, predicted));
        }
    }
    return largest;
}

bool lut_recipe_explains_error(const LutRecipe *recipe, const Storage *storage, Isa isa,
                               bool *explains, Error *error)
{
    *explains = false;
    if (!recipe->method.sequence) {
        return true;
    }
    Arena scratch = {0};
    Method exact = method_exact();
    const ProbeSet *probes = probes_read(storage, PROBES_FINE, &scratch, error);
    const Estimator *truth = estimator_create(NULL, &exact, isa, &scratch, error);
    const Estimator *stated = estimator_create(NULL, &recipe->method, isa, &scratch, error);
    bool ok = probes && truth && stated;
    if (ok) {
        Hypothesis hypothesis = lut_recipe_hypothesis(recipe);
        double by_truth = residual_by(probes, &hypothesis, truth);
        *explains = by_truth > NOTICEABLE_RESIDUAL &&
                    residual_by(probes, &hypothesis, stated) < UNEXPLAINED_SHARE * by_truth;
    }
    arena_free(&scratch);
    return ok;
}
