// Neighbouring conventions differ by less than a typical table's error. At 1024 texels, centres and
// ends differ by about 1e-4, while 1024 textbook samples add 2e-3 and 8 bits add 1e-3. Both errors
// are deterministic, however. Rounding is allowed for exactly (storage.h), and the sampling error
// is reproduced by running the same estimator at the probes. The correct hypothesis then
// has almost no residual.
#include "tool/inspect/refine.h"

#include <math.h>

#include "support/base/portable_math.h"

enum {
    REFINE_SAMPLES = 2048,
    MAX_SHIFT = 4,
    ONE_TEXEL_STEPS = 4,
    MAX_SWEEPS = 20,
    FEW_SAMPLES = 128,
};

#define CLOSE_FIT 0.002          // A wrong visibility term leaves a larger residual than this.
#define SMALLEST_GAIN 0.008      // A smaller gain could be a sampler's bias.
#define UNKNOWN_SLOT_PENALTY 1.0 // The penalty for each slot with no known channel.
#define NOISE_MARGIN 1.5         // Sampling noise is not tried on a score this far behind the best.

static Point turned(PointSet *set, int index, double turn)
{
    Point point = method_default().sequence->point(set, index);
    point.u += turn - floor(point.u + turn);
    return point;
}

static Point turned_0(PointSet *set, int index)
{
    return turned(set, index, 0);
}

static Point turned_90(PointSet *set, int index)
{
    return turned(set, index, 0.25);
}

static Point turned_180(PointSet *set, int index)
{
    return turned(set, index, 0.5);
}

static Point turned_270(PointSet *set, int index)
{
    return turned(set, index, 0.75);
}

Refiner *refiner_create(const Storage *storage, Isa isa, Arena *arena, Error *error)
{
    static const Sequence frames[] = {
        {.point = turned_0}, {.point = turned_90}, {.point = turned_180}, {.point = turned_270}};
    Refiner refiner = {probes_read(storage, PROBES_FINE, arena, error),
                       {default_estimator(REFINE_SAMPLES, isa, arena, error)},
                       .ranking.is_same = same_hypothesis};
    bool ok = refiner.probes && refiner.estimators[0];
    for (int noise = 1; ok && noise < NOISE_COUNT; noise++) {
        Method textbook = {.sequence = &frames[(noise - 1) % 4],
                           .sampler = catalog_find(&SAMPLERS, "ggx"),
                           .samples = noise_samples(noise)};
        refiner.estimators[noise] = estimator_create(NULL, &textbook, isa, arena, error);
        ok = refiner.estimators[noise] != NULL;
    }
    return ok ? arena_copy(arena, &refiner, sizeof refiner, error) : NULL;
}

// Only a, b and e are predicted with the trial's noise.
static void predict_trial(const Refiner *refiner, const Trial *trial, ChannelSet wanted,
                          Prediction *prediction)
{
    const ProbeGrid *grid = &refiner->probes->grid;
    predict(grid, refiner->estimators[trial->noise], &trial->hypothesis,
            wanted & SPLIT_SUM_CHANNELS, prediction);
    predict(grid, refiner->estimators[0], &trial->hypothesis, wanted & ~SPLIT_SUM_CHANNELS,
            prediction);
}

// The residual left by the predictions' own error and by a baker's float arithmetic. The wide
// rounding ranges of 8 bits absorb most of it.
static double residual_floor(const ProbeSet *probes)
{
    return storage_has_8_bits(&probes->storage) ? 1e-6 : 3e-5;
}

bool trial_is_exact(const Trial *trial, const ProbeSet *probes)
{
    return trial->residual < residual_floor(probes);
}

static void score(const ProbeSet *probes, Trial *trial, const Prediction *prediction)
{
    const Hypothesis *hypothesis = &trial->hypothesis;
    double sum = 0;
    int count = 0;
    int unknown = 0;
    for (int slot = 0; slot < hypothesis->convention.channel_count; slot++) {
        const Channel *channel = hypothesis->convention.channels[slot];
        unknown += channel == NULL;
        if (channel_is_in(channel, scored_channels(hypothesis))) {
            const float *predicted = prediction->channels[channel_id(channel)];
            sum += portable_log(probes_residual(probes, hypothesis, slot, predicted) +
                                residual_floor(probes));
            count++;
        }
    }
    double mean = count > 0 ? sum / count : 0;
    trial->residual = portable_exp(mean) - residual_floor(probes);
    trial->score = mean + UNKNOWN_SLOT_PENALTY * unknown + trial_penalty(trial, probes);
}

// Estimates the gain from a and e, which are large everywhere. Returns 0 without them.
static double fit_gain(const ProbeSet *probes, const Hypothesis *hypothesis,
                       const Prediction *prediction)
{
    double found = 0;
    double expected = 0;
    for (int slot = 0; slot < hypothesis->convention.channel_count; slot++) {
        const Channel *channel = hypothesis->convention.channels[slot];
        if (!channel_is_in(channel, LARGE_CHANNELS) || channel->is_complement) {
            continue;
        }
        const SlotValues *observed = probes_slot(probes, hypothesis, slot);
        for (int i = 0; i < probe_grid_size(&probes->grid); i++) {
            if (observed->value[i] > 0 && isfinite(observed->high[i])) {
                found += (double)observed->value[i];
                expected += (double)prediction->channels[channel_id(channel)][i];
            }
        }
    }
    double gain = expected > 0 ? found / expected - 1 : 0;
    return fabs(gain) < SMALLEST_GAIN || fabs(gain) > 0.5 ? 0 : gain;
}

typedef struct {
    Refiner *refiner;
    Trial best;
} Descent;

static void consider(Descent *descent, Trial trial, const Prediction *prediction)
{
    Refiner *refiner = descent->refiner;
    if (storage_can_hold(&refiner->probes->storage, &trial.hypothesis)) {
        score(refiner->probes, &trial, prediction);
        ranking_add(&refiner->ranking, &trial);
        if (trial.score < descent->best.score) {
            descent->best = trial;
        }
    }
}

// A table with few samples loses so much energy at grazing angles that the coarse search can
// mistake e for a.
static void tell_a_from_e(const ProbeSet *probes, const Prediction *prediction,
                          Hypothesis *hypothesis)
{
    for (int slot = 0; slot < hypothesis->convention.channel_count; slot++) {
        if (channel_is_in(hypothesis->convention.channels[slot], LARGE_CHANNELS)) {
            bool is_a = probes_residual(probes, hypothesis, slot, prediction->channels[CHANNEL_A]) <
                        probes_residual(probes, hypothesis, slot, prediction->channels[CHANNEL_E]);
            const Channel **channel = &hypothesis->convention.channels[slot];
            *channel = ((*channel)->is_complement ? channel_complement
                                                  : channel_get)(is_a ? CHANNEL_A : CHANNEL_E);
        }
    }
}

// Tries every transfer, rounding and gain, which all share one prediction.
static void try_storages(Descent *descent, Trial trial)
{
    const ProbeSet *probes = descent->refiner->probes;
    if (trial_is_exact(&descent->best, probes) &&
        hypothesis_mistakes(&trial.hypothesis) > hypothesis_mistakes(&descent->best.hypothesis)) {
        return;
    }
    Prediction prediction;
    ChannelSet scored = scored_channels(&trial.hypothesis);
    predict_trial(descent->refiner, &trial, scored & LARGE_CHANNELS ? SPLIT_SUM_CHANNELS : scored,
                  &prediction);
    for (TransferId transfer = 0; transfer < TRANSFER_COUNT; transfer++) {
        Hypothesis *hypothesis = &trial.hypothesis;
        hypothesis->transfer = transfer;
        hypothesis->convention.channel_count = transfer_slot_count(&probes->storage, transfer);
        hypothesis->gain = 0;
        tell_a_from_e(probes, &prediction, hypothesis);
        hypothesis->rounded_down = true;
        consider(descent, trial, &prediction);
        hypothesis->rounded_down = false;
        consider(descent, trial, &prediction);
        hypothesis->gain = fit_gain(probes, hypothesis, &prediction);
        if (hypothesis->gain != 0) {
            consider(descent, trial, &prediction);
        }
    }
}

// In texels. The ONE_TEXEL_STEPS come first.
static const struct {
    double x, y;
} SHIFT_STEPS[] = {
    {0, 1},    {0, -1},    {1, 0},       {-1, 0},     {0, 0.5},    {0, -0.5}, {0.5, 0},
    {-0.5, 0}, {0.5, 0.5}, {-0.5, -0.5}, {0.5, -0.5}, {-0.5, 0.5}, {0, 2},    {0, -2},
};

static void try_shifts(Descent *descent, const Trial *from)
{
    // The `ends` grid gets whole shifts only: no baker shifts it by half a texel, and at one edge
    // that would imitate `centers`.
    bool at_ends = from->hypothesis.convention.grid->inset == 0;
    for (size_t i = 0; i < (at_ends ? ONE_TEXEL_STEPS : COUNT_OF(SHIFT_STEPS)); i++) {
        Trial trial = *from;
        trial.hypothesis.shift_x += SHIFT_STEPS[i].x;
        trial.hypothesis.shift_y += SHIFT_STEPS[i].y;
        if (fmax(fabs(trial.hypothesis.shift_x), fabs(trial.hypothesis.shift_y)) <= MAX_SHIFT) {
            try_storages(descent, trial);
        }
    }
}

static void sweep_placements(Descent *descent)
{
    Trial from = descent->best;
    if (from.hypothesis.shift_x != 0 || from.hypothesis.shift_y != 0) {
        try_shifts(descent, &from);
    }
    from.hypothesis.shift_x = from.hypothesis.shift_y = 0;
    for (size_t i = 0; i < GRIDS.count; i++) {
        from.hypothesis.convention.grid = catalog_row(&GRIDS, i);
        try_storages(descent, from);
    }
    for (size_t i = 0; i < GRIDS.count; i++) {
        from.hypothesis.convention.grid = catalog_row(&GRIDS, i);
        try_shifts(descent, &from);
    }
}

static void sweep_terms(Descent *descent)
{
    Trial trial = descent->best;
    for (size_t i = 0; i < VISIBILITIES.count; i++) {
        trial.hypothesis.convention.visibility = catalog_row(&VISIBILITIES, i);
        for (MaskingId masking = 0; masking < MASKING_COUNT; masking++) {
            trial.hypothesis.masking = masking;
            try_storages(descent, trial);
        }
    }
}

static bool should_try_noise(const Descent *descent)
{
    return (scored_channels(&descent->best.hypothesis) & SPLIT_SUM_CHANNELS) &&
           !trial_is_exact(&descent->best, descent->refiner->probes) &&
           descent->best.score < descent->refiner->ranking.trials[0].score + NOISE_MARGIN;
}

static void sweep_noises(Descent *descent)
{
    Trial trial = descent->best;
    for (trial.noise = 0; trial.noise < NOISE_COUNT && should_try_noise(descent); trial.noise++) {
        try_storages(descent, trial);
    }
}

// With few samples, one visibility term can resemble another, so the term and the noise must be
// varied together.
static void sweep_noisy_terms(Descent *descent)
{
    Trial trial = descent->best;
    if (!should_try_noise(descent) || trial.score < portable_log(CLOSE_FIT)) {
        return;
    }
    trial.hypothesis.masking = MASKING_RIGHT;
    for (size_t i = 0; i < VISIBILITIES.count; i++) {
        trial.hypothesis.convention.visibility = catalog_row(&VISIBILITIES, i);
        for (int n = 1; noise_samples(n) <= FEW_SAMPLES; n++) {
            trial.noise = n;
            try_storages(descent, trial);
        }
    }
}

static void (*const SWEEPS[])(Descent *) = {sweep_placements, sweep_noises, sweep_terms,
                                            sweep_noisy_terms};

void refiner_descend(Refiner *refiner, const Hypothesis *start)
{
    Descent descent = {refiner, {.hypothesis = *start, .residual = 1, .score = HUGE_VAL}};
    size_t idle = 0;
    for (size_t i = 0; i < MAX_SWEEPS && idle < COUNT_OF(SWEEPS); i++) {
        Trial before = descent.best;
        SWEEPS[i % COUNT_OF(SWEEPS)](&descent);
        // A sweep that changed the shift may improve it again, so it must be repeated too.
        bool shifted = descent.best.hypothesis.shift_x != before.hypothesis.shift_x ||
                       descent.best.hypothesis.shift_y != before.hypothesis.shift_y;
        idle = shifted ? 0 : descent.best.score < before.score ? 1 : idle + 1;
    }
}

Trial refiner_assess(const Refiner *refiner, const Hypothesis *hypothesis)
{
    Trial best = {.hypothesis = *hypothesis, .residual = 1, .score = HUGE_VAL};
    for (int i = 0; i < NOISE_COUNT && !trial_is_exact(&best, refiner->probes); i++) {
        Trial trial = {.hypothesis = *hypothesis, .noise = i};
        Prediction prediction;
        predict_trial(refiner, &trial, scored_channels(hypothesis), &prediction);
        score(refiner->probes, &trial, &prediction);
        best = trial.score < best.score ? trial : best;
    }
    return best;
}

void refiner_residuals(const Refiner *refiner, const Trial *trial, double residuals[MAX_CHANNELS])
{
    const Convention *convention = &trial->hypothesis.convention;
    Prediction prediction;
    predict_trial(refiner, trial, convention_channels(convention), &prediction);
    for (int slot = 0; slot < convention->channel_count; slot++) {
        const Channel *channel = convention->channels[slot];
        residuals[slot] = channel ? probes_residual(refiner->probes, &trial->hypothesis, slot,
                                                    prediction.channels[channel_id(channel)])
                                  : 1;
    }
}
