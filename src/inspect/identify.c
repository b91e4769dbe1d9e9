#include "inspect/identify.h"

#include <math.h>

#include "base/portable_math.h"
#include "inspect/refine.h"
#include "inspect/survey.h"

enum {
    MOST_ORIENTATIONS = 8
};

// Differences of scores.
#define WORTH_REFINING 0.7 // Behind the survey's best.
#define TIE 0.2
#define DOUBTFUL_TIE 0.5 // Error of an unknown kind can favour a neighbour by this much.
#define CLAIM_HOLDS 0.7  // A recipe stands until another reading halves the misfit.

// Misfits.
#define RECOGNISED 0.008 // Below the distance between two visibility terms.
#define CLOSE 0.0016
#define UNMISTAKABLE 0.0001
#define SMALLEST_SPREAD 0.005
#define SHARE_OF_SPREAD 0.1

static void refine_padded(Refiner *refiner, Reading reading)
{
    for (int slot = 0; slot < refiner->evidence->storage.slot_count; slot++) {
        if (!reading.convention.channels[slot]) {
            reading.convention.channels[slot] = evidence_padding(refiner->evidence, slot);
        }
    }
    refiner_descend(refiner, &reading);
}

static bool is_distinctive(const Channel *channel, const Reading *reading)
{
    return channel_is_in(channel, LARGE_CHANNELS) && reading->gain == 0;
}

// The plainer a channel, the likelier that some painted gradient comes near it.
static double convincing_misfit(const Channel *channel, const Reading *reading)
{
    if (channel_is_in(channel, 1 << CHANNEL_E_AVG | 1 << CHANNEL_UNITY_DIFFUSE)) {
        return UNMISTAKABLE;
    }
    return is_distinctive(channel, reading) ? RECOGNISED : CLOSE;
}

// Independent errors add in squares, so this is the misfit that a slot would have without its
// grain.
static double misfit_without_grain(const Evidence *evidence, const Reading *reading, int slot,
                                   double misfit)
{
    if (!is_distinctive(reading->convention.channels[slot], reading)) {
        return misfit;
    }
    return sqrt(fmax(square(misfit) - square(evidence_grain(evidence, reading, slot)), 0));
}

// Forgets each channel that its slot does not bear out. True if the rest is enough to go by.
static bool confirm_channels(const Refiner *refiner, Trial *trial)
{
    double misfits[MAX_CHANNELS];
    refiner_misfits(refiner, trial, misfits);
    Convention *convention = &trial->reading.convention;
    bool had_large = convention_channels(convention) & LARGE_CHANNELS;
    bool convincing = false;
    for (int slot = 0; slot < convention->channel_count; slot++) {
        const Channel *channel = convention->channels[slot];
        if (!channel_is_in(channel, VARYING_CHANNELS)) {
            continue;
        }
        double spread = evidence_spread(refiner->evidence, &trial->reading, slot);
        double misfit =
            misfit_without_grain(refiner->evidence, &trial->reading, slot, misfits[slot]);
        if (misfit > RECOGNISED || misfits[slot] > SHARE_OF_SPREAD * spread ||
            spread < SMALLEST_SPREAD) {
            convention->channels[slot] = NULL;
            continue;
        }
        convincing |= misfit < convincing_misfit(channel, &trial->reading);
    }
    // What looked like a or e, and is not, is more likely of another term than a foreign channel.
    bool lost_large = had_large && !(convention_channels(convention) & LARGE_CHANNELS);
    return convincing && !lost_large;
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

static void take_channels(Reading *reading, const Reading *from)
{
    reading->convention.channel_count = from->convention.channel_count;
    for (int slot = 0; slot < MAX_CHANNELS; slot++) {
        reading->convention.channels[slot] = from->convention.channels[slot];
    }
}

static bool has_split_sum(const Reading *reading)
{
    return deciding_channels(reading) & SPLIT_SUM_CHANNELS;
}

// With the survey's channels, or else with those of `confirmed`.
static void refine_orientations(Refiner *refiner, const Ranking *orientations,
                                const Reading *confirmed)
{
    const Trial *first = &orientations->trials[0];
    refiner->ranking.count = 0;
    for (int i = 0; i < min_int(orientations->count, MOST_ORIENTATIONS); i++) {
        Reading start = orientations->trials[i].reading;
        if (confirmed) {
            take_channels(&start, confirmed);
        }
        // One that gives up on a, b and e is judged by easier channels, and would win unfairly.
        bool gives_up = !confirmed && has_split_sum(&first->reading) && !has_split_sum(&start);
        if (orientations->trials[i].score < first->score + WORTH_REFINING && !gives_up) {
            refine_padded(refiner, start);
        }
    }
}

// Leaves the winner first in the ranking, if there is one.
static bool find_winner(Refiner *refiner, const Ranking *orientations)
{
    refine_orientations(refiner, orientations, NULL);
    while (refiner->ranking.count > 0) {
        Trial confirmed = refiner->ranking.trials[0];
        if (!confirm_channels(refiner, &confirmed)) {
            break;
        }
        if (same_channels(&confirmed.reading, &refiner->ranking.trials[0].reading)) {
            return true;
        }
        // A foreign channel has had a say, so ask again without it.
        refine_orientations(refiner, orientations, &confirmed.reading);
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
    take_channels(&reading, &winner->reading);
    Trial trial = refiner_assess(refiner, &reading);
    if (same_reading(&reading, &winner->reading) || trial.score < winner->score + CLAIM_HOLDS) {
        *identity = (Identity){true, reading, trial.noise, .is_as_claimed = true};
    }
}

// Of the readings that tie with the best, the one that supposes the fewest mistakes.
static Identity choose_among_ties(const Refiner *refiner)
{
    const Trial *trials = refiner->ranking.trials;
    double margin = trial_leaves_nothing(&trials[0], refiner->evidence) ? TIE : DOUBTFUL_TIE;
    const Trial *chosen = &trials[0];
    int tied = 0;
    for (; tied < refiner->ranking.count && trials[tied].score < trials[0].score + margin; tied++) {
        if (reading_mistakes(&trials[tied].reading) < reading_mistakes(&chosen->reading)) {
            chosen = &trials[tied];
        }
    }

    Identity identity = {.found = true, .reading = chosen->reading, .noise = chosen->noise};
    for (int i = 0; i < tied && identity.alternative_count < MAX_ALTERNATIVES; i++) {
        bool is_far_fetched =
            trials[i].score > trials[0].score + TIE &&
            reading_mistakes(&trials[i].reading) > reading_mistakes(&chosen->reading);
        if (&trials[i] != chosen && !is_far_fetched) {
            identity.alternatives[identity.alternative_count++] = trials[i].reading;
        }
    }
    return identity;
}

bool identify_image(const Storage *storage, const Reading *claimed, Isa isa, Identity *identity,
                    Error *error)
{
    *identity = (Identity){0};
    const Image *image = &storage->file->image;
    if (image->width * image->height < FEWEST_TEXELS) {
        return true;
    }
    Ranking orientations;
    if (!survey_orientations(storage, SURVEY_THOROUGH, isa, &orientations, error)) {
        return false;
    }
    Arena scratch = {0};
    Refiner *refiner = refiner_create(storage, isa, &scratch, error);
    if (refiner && find_winner(refiner, &orientations)) {
        *identity = choose_among_ties(refiner);
        if (claimed) {
            weigh_claim(refiner, claimed, identity);
        }
    }
    arena_free(&scratch);
    return refiner != NULL;
}
