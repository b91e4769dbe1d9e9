#include "tool/inspect/ranking.h"

// Empirical penalties. An assumption with penalty p must divide the residual by exp(p) to win.
#define MISTAKE_PENALTY 0.4 // A factor of 1.5.
#define PATTERN_PENALTY 0.2 // For sampling noise or truncation: some variant fits by chance.
#define RARITY_PENALTY 0.02 // Breaks a tie in favour of the more common convention.

void ranking_add(Ranking *ranking, const Trial *trial)
{
    // The entry to replace: an equivalent hypothesis, or else a free entry, or else the worst.
    int place = 0;
    while (place < ranking->count && place < MAX_RANKED - 1 &&
           !ranking->is_same(&ranking->trials[place].hypothesis, &trial->hypothesis)) {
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

static double transfer_penalty(TransferId transfer, const ProbeSet *probes)
{
    if (transfer == TRANSFER_RGBD) { // With alpha 1 everywhere, RGBD is just gamma 2.2.
        bool is_opaque = probes_residual_to_flat(probes, &(Hypothesis){0}, 3, 1) == 0;
        return is_opaque ? MISTAKE_PENALTY + 2 * RARITY_PENALTY : 0;
    }
    bool is_gamma = transfer == TRANSFER_GAMMA || transfer == TRANSFER_GAMMA_DECODED;
    return transfer == TRANSFER_LINEAR ? 0 : MISTAKE_PENALTY + (is_gamma ? RARITY_PENALTY : 0);
}

double trial_penalty(const Trial *trial, const ProbeSet *probes)
{
    const Hypothesis *hypothesis = &trial->hypothesis;
    const Convention *convention = &hypothesis->convention;
    Convention usual = convention_default();

    int patterns = (trial->noise > 0) + hypothesis->rounded_down;
    int rarities = (convention->visibility != usual.visibility) + (convention->x != usual.x) +
                   (convention->y != usual.y) + (convention->grid != usual.grid) +
                   convention->flip_y + (hypothesis->shift_x != 0) + (hypothesis->shift_y != 0);
    return MISTAKE_PENALTY * hypothesis_mistakes(hypothesis) + PATTERN_PENALTY * patterns +
           RARITY_PENALTY * rarities + transfer_penalty(hypothesis->transfer, probes);
}
