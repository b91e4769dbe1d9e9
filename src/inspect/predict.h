// What the witnesses would hold, if a reading were right.
#pragma once

#include "inspect/evidence.h"
#include "integrate/channel_set.h"
#include "integrate/estimate.h"

enum {
    LARGE_CHANNELS = 1 << CHANNEL_A | 1 << CHANNEL_E, // These say the most about a table.
    VISIBILITY_CHANNELS = SPLIT_SUM_CHANNELS | 1 << CHANNEL_E_AVG, // The term matters to these.
    VARYING_CHANNELS = (1 << CHANNEL_COUNT) - 1 - (1 << CHANNEL_ZERO) - (1 << CHANNEL_ONE),
};

bool channel_is_in(const Channel *channel, ChannelSet set); // False for NULL.
ChannelSet convention_channels(const Convention *convention);

// Those that a reading is judged by: a, b and e where it has any, as bakers disagree on the others.
ChannelSet deciding_channels(const Reading *reading);

typedef struct {
    const Lattice *lattice;
    const Estimator *estimator; // Its visibility term gives way to the reading's.
    GaussRule average_rule, sheen_rule;
} Predictor;

Method method_with_samples(int samples); // Otherwise the default.

bool predictor_init(Predictor *predictor, const Lattice *lattice, Method method, Isa isa,
                    Arena *arena, Error *error);

typedef struct {
    float channels[CHANNEL_COUNT][MAX_WITNESSES];
} Prediction;

// Fills the wanted channels, and leaves the others as they are.
void predict(const Predictor *predictor, const Reading *reading, ChannelSet wanted,
             Prediction *prediction);

// Turns the prediction for a reading with neither flip_y nor mirror_x into that for `flipped`.
void prediction_flip(const Lattice *lattice, const Prediction *upright, const Reading *flipped,
                     Prediction *prediction);
