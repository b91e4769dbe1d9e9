#include "inspect/identify.h"

#include "inspect/refine.h"
#include "inspect/survey.h"

enum {
    MOST_ORIENTATIONS = 8
};

// Differences of scores.
#define WORTH_REFINING 0.7 // Behind the survey's best.
#define TIE 0.2
#define CLAIM_HOLDS 0.7 // A recipe stands until another reading halves the misfit.

// Misfits.
#define RECOGNISED 0.008    // Below the distance between any two visibility terms.
#define UNMISTAKABLE 0.0015 // For channels so plain that a smooth gradient could come near.
#define SMALLEST_SPREAD 0.005
#define SHARE_OF_SPREAD 0.1

static void refine_padded(Refiner *refiner, Reading reading)
{
    for (int slot = 0; slot < refiner->evidence->storage.slot_count; slot++) {
        if (!reading.convention.channels[slot]) {
            reading.convention.channels[slot] = find_padding(refiner->evidence, slot);
        }
    }
    refine(refiner, &reading);
}

// Forgets each channel that its slot does not bear out. True if the rest is enough to go by.
static bool confirm_channels(const Refiner *refiner, Trial *trial)
{
    double misfits[MAX_CHANNELS];
    refiner_misfits(refiner, trial, misfits);
    Convention *convention = &trial->reading.convention;
    bool convincing = false;
    for (int slot = 0; slot < convention->channel_count; slot++) {
        const Channel *channel = convention->channels[slot];
        if (!channel_is_in(channel, VARYING_CHANNELS)) {
            continue;
        }
        double spread = evidence_spread(refiner->evidence, &trial->reading, slot);
        if (misfits[slot] > RECOGNISED || misfits[slot] > SHARE_OF_SPREAD * spread ||
            spread < SMALLEST_SPREAD) {
            convention->channels[slot] = NULL;
        } else if (channel_is_in(channel, LARGE_CHANNELS) && trial->reading.gain == 0) {
            convincing = true;
        } else {
            convincing |= misfits[slot] < UNMISTAKABLE;
        }
    }
    return convincing;
}

static bool same_channels(const Reading *a, const Reading *b)
{
    Convention first = reading_convention(a);
    Convention second = reading_convention(b);
    bool same = first.channel_count == second.channel_count;
    for (int slot = 0; same && slot < first.channel_count; slot++) {
        same = first.channels[slot] == second.channels[slot];
    }
    return same;
}

// Leaves the winner first in the ranking, if there is one.
static bool find_winner(Refiner *refiner, const Ranking *orientations)
{
    for (int i = 0; i < min_int(orientations->count, MOST_ORIENTATIONS); i++) {
        if (orientations->trials[i].score < orientations->trials[0].score + WORTH_REFINING) {
            refine_padded(refiner, orientations->trials[i].reading);
        }
    }
    while (refiner->ranking.count > 0) {
        Trial confirmed = refiner->ranking.trials[0];
        if (!confirm_channels(refiner, &confirmed)) {
            break;
        }
        if (same_channels(&confirmed.reading, &refiner->ranking.trials[0].reading)) {
            return true;
        }
        // A foreign channel has had a say, so ask again without it.
        refiner->ranking.count = 0;
        refine(refiner, &confirmed.reading);
    }
    return false;
}

static void weigh_claim(const Refiner *refiner, const Reading *claimed, Identity *identity)
{
    const Trial *winner = &refiner->ranking.trials[0];
    if (!same_channels(claimed, &winner->reading)) {
        return;
    }
    Reading reading = *claimed;
    reading.convention.channel_count = winner->reading.convention.channel_count;
    for (int slot = 0; slot < MAX_CHANNELS; slot++) {
        reading.convention.channels[slot] = winner->reading.convention.channels[slot];
    }
    Trial trial = refiner_assess(refiner, &reading);
    if (same_reading(&reading, &winner->reading) || trial.score < winner->score + CLAIM_HOLDS) {
        *identity = (Identity){true, reading, trial.noise, .is_as_claimed = true};
    }
}

static Identity identity_of(const Ranking *ranking)
{
    const Trial *winner = &ranking->trials[0];
    Identity identity = {.found = true, .reading = winner->reading, .noise = winner->noise};
    for (int i = 1; i < ranking->count && i <= MAX_ALTERNATIVES; i++) {
        if (ranking->trials[i].score < winner->score + TIE) {
            identity.alternatives[identity.alternative_count++] = ranking->trials[i].reading;
        }
    }
    return identity;
}

bool identify(const Storage *storage, const Reading *claimed, Isa isa, Identity *identity,
              Error *error)
{
    *identity = (Identity){0};
    const Image *image = &storage->file->image;
    if (image->width * image->height < FEWEST_TEXELS) {
        return true;
    }
    Ranking orientations;
    if (!survey(storage, isa, &orientations, error)) {
        return false;
    }
    Arena scratch = {0};
    Refiner *refiner = refiner_create(storage, isa, &scratch, error);
    if (refiner && find_winner(refiner, &orientations)) {
        *identity = identity_of(&refiner->ranking);
        if (claimed) {
            weigh_claim(refiner, claimed, identity);
        }
    }
    arena_free(&scratch);
    return refiner != NULL;
}
