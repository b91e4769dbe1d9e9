// Neighbouring conventions differ by less than a typical table's error: at 1024 texels, centres and
// ends by about 1e-4, against 2e-3 from the textbook's 1024 samples and 1e-3 from 8 bits. But
// neither error is random. Rounding is allowed for exactly (storage.h), and the textbook's error is
// reproduced by running its estimator at the witnesses. With both gone, the right reading leaves
// nothing.
#include "inspect/refine.h"

#include <math.h>

#include "base/portable_math.h"

enum {
    REFINE_SAMPLES = 2048,
    MAX_SHIFT = 4,
    ONE_TEXEL_STEPS = 4,
    MAX_SWEEPS = 20,
    FEW_SAMPLES = 128,
};

#define CLOSE_FIT 0.002     // So small a misfit is no wrong term's.
#define SMALLEST_GAIN 0.008 // A sampler's bias can account for less.
#define UNKNOWN_SLOT 1.0    // The penalty for leaving one unexplained.
#define HOPELESS 1.5        // No noise makes up for a score this far behind the best.

Refiner *refiner_create(const Storage *storage, Isa isa, Arena *arena, Error *error)
{
    Refiner *refiner = arena_alloc(arena, 1, sizeof *refiner, error);
    const Evidence *evidence =
        evidence_gather(storage, lattice_fine(&storage->file->image), arena, error);
    if (!refiner || !evidence ||
        !predictor_init(&refiner->predictor, &evidence->lattice,
                        method_with_samples(REFINE_SAMPLES), isa, arena, error)) {
        return NULL;
    }
    refiner->evidence = evidence;
    refiner->ranking.is_same = same_reading;
    for (int i = 0; i < NOISE_COUNT; i++) {
        refiner->textbook[i] = noise_estimator(noise_at(i), isa, arena, error);
        if (!refiner->textbook[i]) {
            return NULL;
        }
    }
    return refiner;
}

static void predict_trial(const Refiner *refiner, const Trial *trial, ChannelSet wanted,
                          Prediction *prediction)
{
    Predictor noisy = refiner->predictor;
    for (int i = 0; i < NOISE_COUNT; i++) {
        if (noise_at(i).samples == trial->noise.samples &&
            noise_at(i).quarter_turns == trial->noise.quarter_turns) {
            noisy.estimator = refiner->textbook[i];
        }
    }
    predict(&noisy, &trial->reading, wanted & SPLIT_SUM_CHANNELS, prediction);
    predict(&refiner->predictor, &trial->reading, wanted & ~(ChannelSet)SPLIT_SUM_CHANNELS,
            prediction);
}

// What the predictions' own error, and a baker's floats, leave. Wide ranges swallow most of it.
static double misfit_floor(const Evidence *evidence)
{
    return storage_has_8_bits(&evidence->storage) ? 1e-6 : 3e-5;
}

bool trial_leaves_nothing(const Trial *trial, const Evidence *evidence)
{
    return trial->misfit < misfit_floor(evidence);
}

static void score(const Evidence *evidence, Trial *trial, const Prediction *prediction)
{
    const Reading *reading = &trial->reading;
    double sum = 0;
    int count = 0;
    int unknown = 0;
    for (int slot = 0; slot < reading->convention.channel_count; slot++) {
        const Channel *channel = reading->convention.channels[slot];
        unknown += channel == NULL;
        if (channel_is_in(channel, deciding_channels(reading))) {
            const float *predicted = prediction->channels[channel_id(channel)];
            sum += portable_log(evidence_misfit(evidence, reading, slot, predicted) +
                                misfit_floor(evidence));
            count++;
        }
    }
    double mean = count > 0 ? sum / count : 0;
    trial->misfit = portable_exp(mean) - misfit_floor(evidence);
    trial->score = mean + UNKNOWN_SLOT * unknown + trial_penalty(trial, evidence);
}

// From a and e alone, which are large everywhere; 0 without them.
static double fit_gain(const Evidence *evidence, const Reading *reading,
                       const Prediction *prediction)
{
    double found = 0;
    double expected = 0;
    for (int slot = 0; slot < reading->convention.channel_count; slot++) {
        const Channel *channel = reading->convention.channels[slot];
        if (!channel_is_in(channel, LARGE_CHANNELS)) {
            continue;
        }
        const Testimony *testimony = evidence_slot(evidence, reading, slot);
        for (int i = 0; i < lattice_size(&evidence->lattice); i++) {
            if (testimony->value[i] > 0 && isfinite(testimony->high[i])) {
                found += (double)testimony->value[i];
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
    if (storage_can_hold(&refiner->evidence->storage, &trial.reading)) {
        score(refiner->evidence, &trial, prediction);
        ranking_add(&refiner->ranking, &trial);
        if (trial.score < descent->best.score) {
            descent->best = trial;
        }
    }
}

// Few samples miss so much light at grazing angles that the survey can take e for a.
static void tell_a_from_e(const Evidence *evidence, const Prediction *prediction, Reading *reading)
{
    for (int slot = 0; slot < reading->convention.channel_count; slot++) {
        if (channel_is_in(reading->convention.channels[slot], LARGE_CHANNELS)) {
            bool is_a = evidence_misfit(evidence, reading, slot, prediction->channels[CHANNEL_A]) <
                        evidence_misfit(evidence, reading, slot, prediction->channels[CHANNEL_E]);
            reading->convention.channels[slot] = channel_get(is_a ? CHANNEL_A : CHANNEL_E);
        }
    }
}

// One prediction serves every way of storing it.
static void try_storages(Descent *descent, Trial trial)
{
    const Evidence *evidence = descent->refiner->evidence;
    if (trial_leaves_nothing(&descent->best, evidence) &&
        reading_mistakes(&trial.reading) > reading_mistakes(&descent->best.reading)) {
        return;
    }
    Prediction prediction;
    ChannelSet deciding = deciding_channels(&trial.reading);
    predict_trial(descent->refiner, &trial,
                  deciding & LARGE_CHANNELS ? SPLIT_SUM_CHANNELS : deciding, &prediction);
    for (TransferId transfer = 0; transfer < TRANSFER_COUNT; transfer++) {
        Reading *reading = &trial.reading;
        reading->transfer = transfer;
        reading->convention.channel_count = transfer_slot_count(&evidence->storage, transfer);
        reading->gain = 0;
        tell_a_from_e(evidence, &prediction, reading);
        reading->rounded_down = true;
        consider(descent, trial, &prediction);
        reading->rounded_down = false;
        consider(descent, trial, &prediction);
        reading->gain = fit_gain(evidence, reading, &prediction);
        if (reading->gain != 0) {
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
    // Half a texel from the ends is no convention, and at one edge it would mimic centres.
    bool at_ends = from->reading.convention.grid->inset == 0;
    for (size_t i = 0; i < (at_ends ? ONE_TEXEL_STEPS : COUNT_OF(SHIFT_STEPS)); i++) {
        Trial trial = *from;
        trial.reading.shift_x += SHIFT_STEPS[i].x;
        trial.reading.shift_y += SHIFT_STEPS[i].y;
        if (fmax(fabs(trial.reading.shift_x), fabs(trial.reading.shift_y)) <= MAX_SHIFT) {
            try_storages(descent, trial);
        }
    }
}

static void sweep_placements(Descent *descent)
{
    Trial from = descent->best;
    if (from.reading.shift_x != 0 || from.reading.shift_y != 0) {
        try_shifts(descent, &from);
    }
    from.reading.shift_x = from.reading.shift_y = 0;
    for (size_t i = 0; i < GRIDS.count; i++) {
        from.reading.convention.grid = catalog_row(&GRIDS, i);
        try_storages(descent, from);
    }
    for (size_t i = 0; i < GRIDS.count; i++) {
        from.reading.convention.grid = catalog_row(&GRIDS, i);
        try_shifts(descent, &from);
    }
}

static void sweep_terms(Descent *descent)
{
    Trial trial = descent->best;
    for (size_t i = 0; i < VISIBILITIES.count; i++) {
        trial.reading.convention.visibility = catalog_row(&VISIBILITIES, i);
        for (MaskingId masking = 0; masking < MASKING_COUNT; masking++) {
            trial.reading.masking = masking;
            try_storages(descent, trial);
        }
    }
}

static bool is_worth_noises(const Descent *descent)
{
    return (deciding_channels(&descent->best.reading) & SPLIT_SUM_CHANNELS) &&
           !trial_leaves_nothing(&descent->best, descent->refiner->evidence) &&
           descent->best.score < descent->refiner->ranking.trials[0].score + HOPELESS;
}

static void sweep_noises(Descent *descent)
{
    Trial trial = descent->best;
    for (int i = -1; i < NOISE_COUNT && is_worth_noises(descent); i++) {
        trial.noise = i < 0 ? (Noise){0} : noise_at(i);
        try_storages(descent, trial);
    }
}

// With few samples one term can pass for another, so that only a change of both is a step down.
static void sweep_noisy_terms(Descent *descent)
{
    Trial trial = descent->best;
    if (!is_worth_noises(descent) || trial.score < portable_log(CLOSE_FIT)) {
        return;
    }
    trial.reading.masking = MASKING_RIGHT;
    for (size_t i = 0; i < VISIBILITIES.count; i++) {
        trial.reading.convention.visibility = catalog_row(&VISIBILITIES, i);
        for (int n = 0; noise_at(n).samples <= FEW_SAMPLES; n++) {
            trial.noise = noise_at(n);
            try_storages(descent, trial);
        }
    }
}

static void (*const SWEEPS[])(Descent *) = {sweep_placements, sweep_noises, sweep_terms,
                                            sweep_noisy_terms};

void refiner_descend(Refiner *refiner, const Reading *start)
{
    Descent descent = {refiner, {.reading = *start, .misfit = 1, .score = HUGE_VAL}};
    size_t idle = 0;
    for (size_t i = 0; i < MAX_SWEEPS && idle < COUNT_OF(SWEEPS); i++) {
        Trial before = descent.best;
        SWEEPS[i % COUNT_OF(SWEEPS)](&descent);
        // Only a shift can lead on to another by the same sweep.
        bool shifted = descent.best.reading.shift_x != before.reading.shift_x ||
                       descent.best.reading.shift_y != before.reading.shift_y;
        idle = shifted ? 0 : descent.best.score < before.score ? 1 : idle + 1;
    }
}

Trial refiner_assess(const Refiner *refiner, const Reading *reading)
{
    Trial best = {.reading = *reading, .misfit = 1, .score = HUGE_VAL};
    for (int i = -1; i < NOISE_COUNT && !trial_leaves_nothing(&best, refiner->evidence); i++) {
        Trial trial = {.reading = *reading, .noise = i < 0 ? (Noise){0} : noise_at(i)};
        Prediction prediction;
        predict_trial(refiner, &trial, deciding_channels(reading), &prediction);
        score(refiner->evidence, &trial, &prediction);
        best = trial.score < best.score ? trial : best;
    }
    return best;
}

void refiner_misfits(const Refiner *refiner, const Trial *trial, double misfits[MAX_CHANNELS])
{
    const Convention *convention = &trial->reading.convention;
    Prediction prediction;
    predict_trial(refiner, trial, convention_channels(convention), &prediction);
    for (int slot = 0; slot < convention->channel_count; slot++) {
        const Channel *channel = convention->channels[slot];
        misfits[slot] = channel ? evidence_misfit(refiner->evidence, &trial->reading, slot,
                                                  prediction.channels[channel_id(channel)])
                                : 1;
    }
}
