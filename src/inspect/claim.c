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

// As table_integrate does where it interpolates: a gives way.
static void cap_energy(Prediction *prediction, int count)
{
    for (int i = 0; i < count; i++) {
        float excess = fmaxf(prediction->channels[CHANNEL_E][i] - 1, 0);
        prediction->channels[CHANNEL_A][i] -= excess;
        prediction->channels[CHANNEL_E][i] -= excess;
    }
}

// The largest misfit among the slots that a method has a say in.
static double largest_misfit(const Evidence *evidence, const Reading *reading,
                             const Prediction *prediction)
{
    double largest = 0;
    for (int slot = 0; slot < reading->convention.channel_count; slot++) {
        const Channel *channel = reading->convention.channels[slot];
        if (channel_is_in(channel, SPLIT_SUM_CHANNELS)) {
            const float *predicted = prediction->channels[channel_id(channel)];
            largest = fmax(largest, evidence_misfit(evidence, reading, slot, predicted));
        }
    }
    return largest;
}

typedef struct {
    const Evidence *evidence;
    Reading reading;
    Isa isa;
    Arena *scratch;
} Hearing;

static bool misfit_by(const Hearing *hearing, Method method, double *misfit, Error *error)
{
    const Lattice *lattice = &hearing->evidence->lattice;
    Predictor predictor;
    if (!predictor_init(&predictor, lattice, method, hearing->isa, hearing->scratch, error)) {
        return false;
    }
    Prediction prediction;
    predict(&predictor, &hearing->reading, SPLIT_SUM_CHANNELS, &prediction);
    if (method_interpolates(&method)) {
        cap_energy(&prediction, lattice_size(lattice));
    }
    *misfit = largest_misfit(hearing->evidence, &hearing->reading, &prediction);
    return true;
}

bool claim_explains_error(const Claim *claim, const Storage *storage, Isa isa, bool *explains,
                          Error *error)
{
    *explains = false;
    if (!claim->method.sequence) {
        return true;
    }
    Arena scratch = {0};
    Hearing hearing = {
        evidence_gather(storage, lattice_fine(&storage->file->image), &scratch, error),
        claim_reading(claim), isa, &scratch};
    double by_truth, by_method;
    bool ok = hearing.evidence && misfit_by(&hearing, method_exact(), &by_truth, error) &&
              misfit_by(&hearing, claim->method, &by_method, error);
    *explains = ok && by_truth > NOTICEABLE && by_method < LEFT_OVER * by_truth;
    arena_free(&scratch);
    return ok;
}
