#include "inspect/ranking.h"

#define MISTAKE 0.4 // Must divide the misfit by 1.5.
#define PATTERN 0.2 // Noise and truncation are common, but among many patterns one fits by chance.
#define RARITY 0.02 // Puts the commoner of two equal conventions first.

void ranking_add(Ranking *ranking, const Trial *trial)
{
    // The place that the trial may take over: its like's, a new one, or the last.
    int place = 0;
    while (place < ranking->count && place < MAX_RANKED - 1 &&
           !ranking->is_same(&ranking->trials[place].reading, &trial->reading)) {
        place++;
    }
    if (place == ranking->count) {
        ranking->count++;
    } else if (ranking->trials[place].score <= trial->score) {
        return;
    }
    for (; place > 0 && ranking->trials[place - 1].score > trial->score; place--) {
        ranking->trials[place] = ranking->trials[place - 1];
    }
    ranking->trials[place] = *trial;
}

static bool is_opaque(const Evidence *evidence)
{
    return evidence_misfit_to_flat(evidence, &(Reading){0}, 3, 1) == 0;
}

static double transfer_penalty(TransferId transfer, const Evidence *evidence)
{
    switch (transfer) {
    case TRANSFER_LINEAR:
        return 0;
    case TRANSFER_SRGB:
    case TRANSFER_SRGB_DECODED:
        return MISTAKE;
    case TRANSFER_RGBD: // Where no texel needs its divisor, it is just gamma 2.2.
        return is_opaque(evidence) ? MISTAKE + 2 * RARITY : 0;
    default:
        return MISTAKE + RARITY;
    }
}

double trial_penalty(const Trial *trial, const Evidence *evidence)
{
    const Reading *reading = &trial->reading;
    const Convention *convention = &reading->convention;
    Convention usual = convention_default();

    int patterns = (trial->noise.samples > 0) + reading->rounded_down;
    int rarities = (convention->visibility != usual.visibility) + (convention->x != usual.x) +
                   (convention->y != usual.y) + (convention->grid != usual.grid) +
                   convention->flip_y + (reading->shift_x != 0) + (reading->shift_y != 0);
    return MISTAKE * reading_mistakes(reading) + PATTERN * patterns + RARITY * rarities +
           transfer_penalty(reading->transfer, evidence);
}
