// Computes the values that the probes would hold under a hypothesis.
#pragma once

#include "core/integrate/estimate.h"
#include "core/table/channel_set.h"
#include "tool/inspect/probes.h"

enum {
    LARGE_CHANNELS = 1 << CHANNEL_A | 1 << CHANNEL_E, // Large everywhere, so the most reliable.
    VARYING_CHANNELS = (1 << CHANNEL_COUNT) - 1 - (1 << CHANNEL_ZERO) - (1 << CHANNEL_ONE),
};

bool channel_is_in(const Channel *channel, ChannelSet set); // False for NULL.
ChannelSet convention_channels(const Convention *convention);

// The channels that a hypothesis is scored on: a, b and e if it has any, because bakers define the
// others in different ways.
ChannelSet scored_channels(const Hypothesis *hypothesis);

// The default method with this sample count, or NULL when memory runs out.
const Estimator *default_estimator(int samples, Isa isa, Arena *arena, Error *error);

typedef struct {
    float channels[CHANNEL_COUNT][MAX_GRID_PROBES];
} Prediction;

// Fills the wanted channels, and leaves the others as they are. The hypothesis sets the
// estimator's visibility term.
void predict(const ProbeGrid *grid, const Estimator *estimator, const Hypothesis *hypothesis,
             ChannelSet wanted, Prediction *prediction);

// Turns the prediction for a hypothesis with neither flip_y nor mirror_x into that for `flipped`.
void prediction_flip(const ProbeGrid *grid, const Prediction *upright, const Hypothesis *flipped,
                     Prediction *prediction);
