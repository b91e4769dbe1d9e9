#include "inspect/claim.h"

#include <math.h>

#include "inspect/predict.h"

#define NOTICEABLE 5e-5 // The default method's misfit stays below this.
#define LEFT_OVER 0.1   // The share of the misfit that a method may leave unexplained.

Reading claim_reading(const Claim *claim)
{
    return (Reading){.convention = claim->layout.convention,
                     .transfer = transfer_of_encoding(claim->encoding)};
}

bool claim_fits(const Claim *claim, const Storage *storage)
{
    const Layout *layout = &claim->layout;
    const Image *image = &storage->file->image;
    return layout->width == image->width && layout->height == image->height &&
           layout->convention.channel_count <=
               transfer_slot_count(storage, transfer_of_encoding(claim->encoding));
}

// The largest misfit among the slots that a method has a say in.
static double misfit_by(const Predictor *predictor, const Evidence *evidence,
                        const Reading *reading)
{
    Prediction prediction;
    predict(predictor, reading, SPLIT_SUM_CHANNELS, &prediction);
    double largest = 0;
    for (int slot = 0; slot < reading->convention.channel_count; slot++) {
        const Channel *channel = reading->convention.channels[slot];
        if (channel_is_in(channel, SPLIT_SUM_CHANNELS)) {
            const float *predicted = prediction.channels[channel_id(channel)];
            largest = fmax(largest, evidence_misfit(evidence, reading, slot, predicted));
        }
    }
    return largest;
}

bool claim_explains_error(const Claim *claim, const Storage *storage, Isa isa, bool *explains,
                          Error *error)
{
    *explains = false;
    if (!claim->method.sequence) {
        return true;
    }
    Arena scratch = {0};
    Lattice lattice = lattice_fine(&storage->file->image);
    const Evidence *evidence = evidence_gather(storage, lattice, &scratch, error);
    Predictor exact, claimed;
    bool ok = evidence && predictor_init(&exact, &lattice, method_exact(), isa, &scratch, error) &&
              predictor_init(&claimed, &lattice, claim->method, isa, &scratch, error);
    if (ok) {
        Reading reading = claim_reading(claim);
        double misfit = misfit_by(&exact, evidence, &reading);
        *explains =
            misfit > NOTICEABLE && misfit_by(&claimed, evidence, &reading) < LEFT_OVER * misfit;
    }
    arena_free(&scratch);
    return ok;
}
