#include "tool/inspect/coarse_search.h"

#include <math.h>

#include "support/base/portable_math.h"
#include "tool/inspect/predict.h"

enum {
    COARSE_SAMPLES = 128,
    FEW_ROWS = 32, // With fewer, a shift of one row is as large as a change of term or axis.
};

#define COARSE_FLOOR 0.002  // About the error of COARSE_SAMPLES samples.
#define NO_RESEMBLANCE 0.12 // A slot this far from every channel is unknown.

// The channels and complements that a slot could hold.
typedef struct {
    int count;
    const Channel *channels[2 * CHANNEL_COUNT];
} Candidates;

typedef struct {
    const ProbeSet *probes;
    const Estimator *estimator;
    Candidates candidates[MAX_CHANNELS];
    ChannelSet channels;    // Those of all slots,
    ChannelSet of_specular; // and those that depend on the visibility term.
    bool is_padding[MAX_CHANNELS];
    double spreads[TRANSFER_COUNT][MAX_CHANNELS];
    TransferId transfer_count; // Only the first so many transfers, maskings and shifts are tried.
    MaskingId masking_count;
    int shift_count;
    Ranking *ranking;
} CoarseSearch;

// Gives the slot its nearest channel, and returns the residual. The channel must be nearer than the
// slot's own mean, or else any dark slot would pass for b.
static double assign_channel(const CoarseSearch *search, const Prediction *prediction, int slot,
                             Hypothesis *hypothesis)
{
    const Candidates *candidates = &search->candidates[slot];
    const Channel *nearest = NULL;
    double least = NO_RESEMBLANCE;
    for (int i = 0; i < candidates->count; i++) {
        const Channel *channel = hypothesis->convention.channels[slot] = candidates->channels[i];
        double residual = probes_residual(search->probes, hypothesis, slot,
                                          prediction->channels[channel_id(channel)]);
        if (residual < least && residual < search->spreads[hypothesis->transfer][slot]) {
            least = residual;
            nearest = channel;
        }
    }
    hypothesis->convention.channels[slot] = nearest;
    return least;
}

static void try_transfer(CoarseSearch *search, const Prediction *prediction, Hypothesis hypothesis)
{
    const ProbeSet *probes = search->probes;
    hypothesis.convention.channel_count =
        transfer_slot_count(&probes->storage, hypothesis.transfer);
    double sum = 0;
    int count = 0;
    for (int slot = 0; slot < hypothesis.convention.channel_count; slot++) {
        if (!search->is_padding[slot]) {
            double residual = assign_channel(search, prediction, slot, &hypothesis);
            sum += portable_log((residual + COARSE_FLOOR) / (NO_RESEMBLANCE + COARSE_FLOOR));
            count++;
        }
    }
    if (convention_channels(&hypothesis.convention) != 0) {
        Trial trial = {.hypothesis = hypothesis};
        trial.score = sum / count + trial_penalty(&trial, probes) / 2;
        ranking_add(search->ranking, &trial);
    }
}

// Roughness that runs backward along x is `gloss`. Along y it is `flip_y`, which a config has too.
static void try_flips(CoarseSearch *search, const Prediction *upright, Hypothesis hypothesis)
{
    const Axis *x = hypothesis.convention.x;
    for (int flips = 0; flips < 4; flips++) {
        hypothesis.convention.flip_y = flips & 1;
        hypothesis.convention.x = x;
        hypothesis.mirror_x = flips & 2;
        Prediction prediction;
        prediction_flip(&search->probes->grid, upright, &hypothesis, &prediction);
        if (hypothesis.mirror_x && x == convention_default().y) {
            hypothesis.convention.x = catalog_find(&AXES, "gloss");
            hypothesis.mirror_x = false;
        }
        for (hypothesis.transfer = 0; hypothesis.transfer < search->transfer_count;
             hypothesis.transfer++) {
            if (storage_can_hold(&search->probes->storage, &hypothesis)) {
                try_transfer(search, &prediction, hypothesis);
            }
        }
    }
}

static void try_terms(CoarseSearch *search, Hypothesis hypothesis)
{
    const ProbeGrid *grid = &search->probes->grid;
    Prediction upright = {0};
    predict(grid, search->estimator, &hypothesis, search->channels & ~search->of_specular,
            &upright);
    for (size_t i = 0; i < VISIBILITIES.count; i++) {
        hypothesis.convention.visibility = catalog_row(&VISIBILITIES, i);
        for (hypothesis.masking = 0; hypothesis.masking < search->masking_count;
             hypothesis.masking++) {
            predict(grid, search->estimator, &hypothesis, search->channels & search->of_specular,
                    &upright);
            try_flips(search, &upright, hypothesis);
        }
    }
}

static bool is_tried(const Axis *axis)
{
    return (axis->input == INPUT_N_DOT_V || axis->input == INPUT_ROUGHNESS) &&
           axis != catalog_find(&AXES, "gloss");
}

static void try_axes(CoarseSearch *search)
{
    Convention usual = convention_default();
    for (size_t i = 0; i < AXES.count * AXES.count; i++) {
        const Axis *x = catalog_row(&AXES, i / AXES.count);
        const Axis *y = catalog_row(&AXES, i % AXES.count);
        static const int shifts[] = {0, -1, 1};
        bool is_pair = x->input != y->input && is_tried(x) && is_tried(y);
        for (int k = 0; is_pair && k < search->shift_count; k++) {
            try_terms(search, (Hypothesis){{usual.visibility, x, y, .grid = usual.grid},
                                           .shift_y = shifts[k]});
        }
    }
}

// A channel that is small everywhere, such as f82, would pass for any dark slot, and its complement
// for any bright one. So it is tried only if the whole slot is that dark or bright, allowing for
// sRGB.
static bool could_hold(const ProbeSet *probes, int slot, const Channel *channel)
{
    if (channel_range(channel_get(channel_id(channel))).high > NO_RESEMBLANCE) {
        return true;
    }
    const float *stored = probes_slot(probes, &(Hypothesis){0}, slot)->value;
    double largest = 0;
    for (int i = 0; i < probe_grid_size(&probes->grid); i++) {
        largest = fmax(largest, channel_plain_value(channel, (double)stored[i]));
    }
    return largest < srgb_from_linear(NO_RESEMBLANCE);
}

static void choose_candidates(CoarseSearch *search, ChannelSet wanted, int slot)
{
    Candidates *candidates = &search->candidates[slot];
    for (int i = 0; i < 2 * CHANNEL_ZERO; i++) {
        ChannelId id = (ChannelId)(i % CHANNEL_ZERO);
        const Channel *channel = i < CHANNEL_ZERO ? channel_get(id) : channel_complement(id);
        if (channel_is_in(channel, wanted) && channel_is_searched(channel) &&
            could_hold(search->probes, slot, channel)) {
            candidates->channels[candidates->count++] = channel;
            search->channels |= channel_bit(id);
            search->of_specular |= channel->integral->is_of_specular ? channel_bit(id) : 0;
        }
    }
}

bool coarse_search(const Storage *storage, SearchDepth depth, Isa isa, Ranking *orientations,
                   Error *error)
{
    *orientations = (Ranking){.is_same = same_orientation};
    Arena scratch = {0};
    CoarseSearch work = {
        .probes = probes_read(storage, PROBES_COARSE, &scratch, error),
        .estimator = default_estimator(COARSE_SAMPLES, isa, &scratch, error),
        .transfer_count = depth == SEARCH_THOROUGH ? TRANSFER_COUNT : 1,
        .masking_count = depth == SEARCH_THOROUGH ? MASKING_COUNT : 1,
        .shift_count = depth == SEARCH_THOROUGH && storage->file->image.height < FEW_ROWS ? 3 : 1,
        .ranking = orientations,
    };
    bool ready = work.probes && work.estimator;
    if (ready) {
        for (int slot = 0; slot < storage->slot_count; slot++) {
            work.is_padding[slot] = probes_padding(work.probes, slot) != NULL;
            for (TransferId transfer = 0; transfer < work.transfer_count; transfer++) {
                work.spreads[transfer][slot] =
                    probes_spread(work.probes, &(Hypothesis){.transfer = transfer}, slot);
            }
            if (!work.is_padding[slot]) {
                choose_candidates(
                    &work, depth == SEARCH_SPLIT_SUM ? SPLIT_SUM_CHANNELS : VARYING_CHANNELS, slot);
            }
        }
        try_axes(&work);
    }
    arena_free(&scratch);
    return ready;
}
