#include "tool/inspect/identify.h"

#include <math.h>
#include <string.h>

#include "support/base/portable_math.h"
#include "tool/inspect/coarse_search.h"
#include "tool/inspect/refine.h"

enum {
    MOST_ORIENTATIONS = 8
};

// Margins between scores. A score is a natural logarithm, so a margin m is a factor of exp(m)
// between residuals. The factors are empirical.
#define REFINE_MARGIN 0.7   // Refine what is within a factor of 2 of the coarse search's best.
#define SOLVED_MARGIN 0.05  // After an exact match, refine only what ties with the best.
#define TIE_MARGIN 0.2      // A factor of 1.2.
#define WIDE_TIE_MARGIN 0.5 // A factor of 1.6, used while some error is unexplained.
#define RECIPE_MARGIN 0.7   // A recipe is accepted unless another hypothesis halves the residual.

// Limits on a slot's residual. They are empirical, except where a reason is given.
#define MATCH_LIMIT 0.008         // For a and e: less than two visibility terms differ by.
#define CLOSE_MATCH_LIMIT 0.0016  // For b and sheen, and for a scaled table.
#define STRICT_MATCH_LIMIT 0.0001 // For e_avg and unity_diffuse, which are nearly plain gradients.
#define SMALLEST_SPREAD 0.005     // A slot that varies less is too flat to identify.
#define SHARE_OF_SPREAD 0.1       // The residual may be this share of the slot's variation.

static void refine_padded(Refiner *refiner, Hypothesis hypothesis)
{
    for (int slot = 0; slot < refiner->probes->storage.slot_count; slot++) {
        if (!hypothesis.convention.channels[slot]) {
            hypothesis.convention.channels[slot] = probes_padding(refiner->probes, slot);
        }
    }
    refiner_descend(refiner, &hypothesis);
}

static bool is_distinctive(const Channel *channel, const Hypothesis *hypothesis)
{
    return channel_is_in(channel, LARGE_CHANNELS) && hypothesis->gain == 0;
}

// The simpler a channel's shape, the closer it must match, because an unrelated gradient could
// resemble it.
static double match_limit(const Channel *channel, const Hypothesis *hypothesis)
{
    if (!channel_is_in(channel, SPLIT_SUM_CHANNELS) && !channel_is_unbounded(channel)) {
        return STRICT_MATCH_LIMIT;
    }
    return is_distinctive(channel, hypothesis) ? MATCH_LIMIT : CLOSE_MATCH_LIMIT;
}

// Sets each channel that does not match its slot to NULL. Returns whether the remaining channels
// identify the table.
static bool confirm_channels(const Refiner *refiner, Trial *trial)
{
    double residuals[MAX_CHANNELS];
    refiner_residuals(refiner, trial, residuals);
    Convention *convention = &trial->hypothesis.convention;
    bool had_large = convention_channels(convention) & LARGE_CHANNELS;
    bool matched = false;
    for (int slot = 0; slot < convention->channel_count; slot++) {
        const Channel *channel = convention->channels[slot];
        if (!channel_is_in(channel, VARYING_CHANNELS)) {
            continue;
        }
        double spread = probes_spread(refiner->probes, &trial->hypothesis, slot);
        double residual = residuals[slot];
        if (is_distinctive(channel, &trial->hypothesis)) { // Independent errors add in squares.
            double noise = probes_texel_noise(refiner->probes, &trial->hypothesis, slot);
            residual = sqrt(fmax(square(residual) - square(noise), 0));
        }
        if (residual > MATCH_LIMIT || residuals[slot] > SHARE_OF_SPREAD * spread ||
            spread < SMALLEST_SPREAD) {
            convention->channels[slot] = NULL;
            continue;
        }
        matched |= residual < match_limit(channel, &trial->hypothesis);
    }
    // A slot that resembled a or e but failed probably has an unknown visibility term, so the whole
    // table is rejected.
    bool lost_large = had_large && !(convention_channels(convention) & LARGE_CHANNELS);
    return matched && !lost_large;
}

static bool same_channels(const Hypothesis *a, const Hypothesis *b)
{
    Convention first = hypothesis_convention(a);
    Convention second = hypothesis_convention(b);
    bool same = first.channel_count == second.channel_count;
    for (int slot = 0; same && slot < first.channel_count; slot++) {
        same = first.channels[slot] == second.channels[slot];
    }
    return same;
}

static void take_channels(Hypothesis *hypothesis, const Hypothesis *from)
{
    hypothesis->convention.channel_count = from->convention.channel_count;
    memcpy(hypothesis->convention.channels, from->convention.channels,
           sizeof from->convention.channels);
}

static bool has_split_sum(const Hypothesis *hypothesis)
{
    return scored_channels(hypothesis) & SPLIT_SUM_CHANNELS;
}

// Refines the best orientations, with the channels of `confirmed` or, if that is NULL, their own.
static void refine_orientations(Refiner *refiner, const Ranking *orientations,
                                const Hypothesis *confirmed)
{
    const Trial *first = &orientations->trials[0];
    refiner->ranking.count = 0;
    for (int i = 0; i < min_int(orientations->count, MOST_ORIENTATIONS); i++) {
        Hypothesis start = orientations->trials[i].hypothesis;
        if (confirmed) {
            take_channels(&start, confirmed);
        }
        // A hypothesis without a, b or e is scored on channels that are easier to match, so its
        // score is not comparable.
        bool lacks_split_sum =
            !confirmed && has_split_sum(&first->hypothesis) && !has_split_sum(&start);
        bool is_solved = refiner->ranking.count > 0 &&
                         trial_is_exact(&refiner->ranking.trials[0], refiner->probes);
        double margin = is_solved ? SOLVED_MARGIN : REFINE_MARGIN;
        if (orientations->trials[i].score < first->score + margin && !lacks_split_sum) {
            refine_padded(refiner, start);
        }
    }
}

// Returns whether a hypothesis was confirmed. It is then the first in the ranking.
static bool find_winner(Refiner *refiner, const Ranking *orientations, Hypothesis *nearest)
{
    refine_orientations(refiner, orientations, NULL);
    *nearest = refiner->ranking.trials[0].hypothesis;
    while (refiner->ranking.count > 0) {
        Trial confirmed = refiner->ranking.trials[0];
        if (!confirm_channels(refiner, &confirmed)) {
            break;
        }
        if (same_channels(&confirmed.hypothesis, &refiner->ranking.trials[0].hypothesis)) {
            return true;
        }
        // An unknown channel affected the scores, so search again without it.
        refine_orientations(refiner, orientations, &confirmed.hypothesis);
    }
    return false;
}

static void prefer_recipe(const Refiner *refiner, const Hypothesis *stated, Match *match)
{
    const Trial *winner = &refiner->ranking.trials[0];
    if (!same_channels(stated, &winner->hypothesis)) {
        return;
    }
    Hypothesis hypothesis = *stated;
    take_channels(&hypothesis, &winner->hypothesis);
    Trial trial = refiner_assess(refiner, &hypothesis);
    if (same_hypothesis(&hypothesis, &winner->hypothesis) ||
        trial.score < winner->score + RECIPE_MARGIN) {
        *match = (Match){true, hypothesis, noise_samples(trial.noise), .agrees_with_recipe = true};
    }
}

// Of the hypotheses that tie with the best, chooses the one with the fewest mistakes.
static Match choose_among_ties(const Refiner *refiner)
{
    const Trial *trials = refiner->ranking.trials;
    double margin = trial_is_exact(&trials[0], refiner->probes) ? TIE_MARGIN : WIDE_TIE_MARGIN;
    const Trial *chosen = &trials[0];
    int tied = 0;
    for (; tied < refiner->ranking.count && trials[tied].score < trials[0].score + margin; tied++) {
        if (hypothesis_mistakes(&trials[tied].hypothesis) <
            hypothesis_mistakes(&chosen->hypothesis)) {
            chosen = &trials[tied];
        }
    }

    Match match = {.found = true,
                   .hypothesis = chosen->hypothesis,
                   .noise_samples = noise_samples(chosen->noise),
                   .is_exact = trial_is_exact(chosen, refiner->probes)};
    for (int i = 0; i < tied && match.alternative_count < MAX_ALTERNATIVES; i++) {
        bool is_unlikely =
            trials[i].score > trials[0].score + TIE_MARGIN &&
            hypothesis_mistakes(&trials[i].hypothesis) > hypothesis_mistakes(&chosen->hypothesis);
        if (&trials[i] != chosen && !is_unlikely) {
            match.alternatives[match.alternative_count++] = trials[i].hypothesis;
        }
    }
    return match;
}

bool identify_image(const Storage *storage, const Hypothesis *stated, Isa isa, Match *match,
                    Error *error)
{
    *match = (Match){0};
    const Image *image = &storage->file->image;
    if (image->width * image->height < FEWEST_TEXELS) {
        return true;
    }
    Ranking orientations;
    if (!coarse_search(storage, SEARCH_THOROUGH, isa, &orientations, error)) {
        return false;
    }
    Arena scratch = {0};
    Refiner *refiner = refiner_create(storage, isa, &scratch, error);
    if (refiner && find_winner(refiner, &orientations, &match->hypothesis)) {
        *match = choose_among_ties(refiner);
        if (stated) {
            prefer_recipe(refiner, stated, match);
        }
    }
    arena_free(&scratch);
    return refiner != NULL;
}
