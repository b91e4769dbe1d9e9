#include "inspect/survey.h"

#include <math.h>

#include "base/portable_math.h"
#include "inspect/predict.h"

enum {
    SURVEY_SAMPLES = 128,
    FEW_ROWS = 32, // Among so few, a shift by one is as large as a change of term or axis.
};

#define SURVEY_FLOOR 0.002  // Misfits below this tell nothing yet: so few samples are no better.
#define NO_RESEMBLANCE 0.12 // A slot that is this far from every channel holds something else.

typedef struct {
    const Evidence *evidence;
    Predictor predictor;
    bool is_padding[MAX_CHANNELS];
    TransferId transfer_count; // Of the first few, that are tried.
    MaskingId masking_count;
    bool shifts_rows;
    Ranking *ranking;
} Survey;

// Gives the slot its nearest channel, and returns the misfit.
static double assign_channel(const Evidence *evidence, const Prediction *prediction, int slot,
                             Reading *reading)
{
    double least = NO_RESEMBLANCE;
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        if (channel_is_in(channel_get(id), VARYING_CHANNELS)) {
            double misfit = evidence_misfit(evidence, reading, slot, prediction->channels[id]);
            if (misfit < least) {
                least = misfit;
                reading->convention.channels[slot] = channel_get(id);
            }
        }
    }
    return least;
}

static void try_transfer(Survey *survey, const Prediction *prediction, Reading reading)
{
    const Evidence *evidence = survey->evidence;
    reading.convention.channel_count = transfer_slot_count(&evidence->storage, reading.transfer);
    double sum = 0;
    int count = 0;
    for (int slot = 0; slot < reading.convention.channel_count; slot++) {
        if (!survey->is_padding[slot]) {
            double misfit = assign_channel(evidence, prediction, slot, &reading);
            sum += portable_log((misfit + SURVEY_FLOOR) / (NO_RESEMBLANCE + SURVEY_FLOOR));
            count++;
        }
    }
    if (convention_channels(&reading.convention) != 0) {
        Trial trial = {.reading = reading};
        trial.score = sum / count + trial_penalty(&trial, evidence) / 2;
        ranking_add(survey->ranking, &trial);
    }
}

static void try_flips(Survey *survey, const Prediction *upright, Reading reading)
{
    for (int flips = 0; flips < 4; flips++) {
        reading.convention.flip_y = flips & 1;
        reading.mirror_x = flips & 2;
        Prediction prediction;
        prediction_flip(&survey->evidence->lattice, upright, &reading, &prediction);
        for (reading.transfer = 0; reading.transfer < survey->transfer_count; reading.transfer++) {
            if (storage_can_hold(&survey->evidence->storage, &reading)) {
                try_transfer(survey, &prediction, reading);
            }
        }
    }
}

static void try_terms(Survey *survey, Reading reading)
{
    Prediction upright = {0};
    predict(&survey->predictor, &reading, VARYING_CHANNELS - VISIBILITY_CHANNELS, &upright);
    for (size_t i = 0; i < VISIBILITIES.count; i++) {
        reading.convention.visibility = catalog_row(&VISIBILITIES, i);
        for (reading.masking = 0; reading.masking < survey->masking_count; reading.masking++) {
            predict(&survey->predictor, &reading, VISIBILITY_CHANNELS, &upright);
            try_flips(survey, &upright, reading);
        }
    }
}

static void try_row_shifts(Survey *survey, Reading reading)
{
    try_terms(survey, reading);
    for (int shift = -1; survey->shifts_rows && shift <= 1; shift += 2) {
        reading.shift_y = shift;
        try_terms(survey, reading);
    }
}

static void try_axes(Survey *survey)
{
    Convention usual = convention_default();
    for (size_t i = 0; i < AXES.count * AXES.count; i++) {
        const Axis *x = catalog_row(&AXES, i / AXES.count);
        const Axis *y = catalog_row(&AXES, i % AXES.count);
        if (x->is_roughness == y->is_roughness) {
            continue;
        }
        Reading reading = {
            .convention = {.visibility = usual.visibility, .x = x, .y = y, .grid = usual.grid}};
        try_row_shifts(survey, reading);
        if (x == usual.y || y == usual.y) {
            reading.squared_twice = true;
            try_terms(survey, reading);
        }
    }
}

bool survey_orientations(const Storage *storage, SurveyDepth depth, Isa isa, Ranking *orientations,
                         Error *error)
{
    *orientations = (Ranking){.is_same = same_orientation};
    Arena scratch = {0};
    Survey work = {
        .evidence =
            evidence_gather(storage, lattice_coarse(&storage->file->image), &scratch, error),
        .transfer_count = depth == SURVEY_QUICK ? 1 : TRANSFER_COUNT,
        .masking_count = depth == SURVEY_QUICK ? 1 : MASKING_COUNT,
        .shifts_rows = depth == SURVEY_THOROUGH && storage->file->image.height < FEW_ROWS,
        .ranking = orientations,
    };
    bool ready =
        work.evidence && predictor_init(&work.predictor, &work.evidence->lattice,
                                        method_with_samples(SURVEY_SAMPLES), isa, &scratch, error);
    if (ready) {
        for (int slot = 0; slot < storage->slot_count; slot++) {
            work.is_padding[slot] = evidence_padding(work.evidence, slot) != NULL;
        }
        try_axes(&work);
    }
    arena_free(&scratch);
    return ready;
}
