#include "tool/inspect/predict.h"

bool channel_is_in(const Channel *channel, ChannelSet set)
{
    return channel && channel_set_has(set, channel_id(channel));
}

ChannelSet convention_channels(const Convention *convention)
{
    ChannelSet set = 0;
    for (int slot = 0; slot < convention->channel_count; slot++) {
        set |= convention->channels[slot] ? 1U << channel_id(convention->channels[slot]) : 0;
    }
    return set;
}

ChannelSet scored_channels(const Hypothesis *hypothesis)
{
    ChannelSet present = convention_channels(&hypothesis->convention);
    return present & SPLIT_SUM_CHANNELS ? present & SPLIT_SUM_CHANNELS : present & VARYING_CHANNELS;
}

const Estimator *default_estimator(int samples, Isa isa, Arena *arena, Error *error)
{
    Method method = method_default();
    method.samples = samples;
    return estimator_create(NULL, &method, isa, arena, error);
}

void predict(const ProbeGrid *grid, const Estimator *estimator, const Hypothesis *hypothesis,
             ChannelSet wanted, Prediction *prediction)
{
    Visibility visibility = hypothesis_visibility(hypothesis);
    Estimator own = *estimator;
    own.brdf.visibility = &visibility;

    // Some integrals are faster on runs of equal n_dot_v, so the probes are put in that order.
    int count = probe_grid_size(grid);
    bool by_rows = hypothesis->convention.x->input == INPUT_ROUGHNESS;
    int order[MAX_GRID_PROBES];
    ShadingPoint points[MAX_GRID_PROBES];
    for (int i = 0; i < count; i++) {
        order[i] = by_rows ? i : i % grid->row_count * grid->column_count + i / grid->row_count;
        points[i] = hypothesis_point(hypothesis, probe_grid_texel(grid, order[i]));
    }
    Parts parts[MAX_GRID_PROBES];
    const Integral *computed = NULL;
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        const Channel *channel = channel_get(id);
        if (!channel_set_has(wanted, id)) {
            continue;
        }
        if (channel->integral && channel->integral != computed) {
            computed = channel->integral;
            computed->compute(&own, points, count, parts);
        }
        for (int i = 0; i < count; i++) {
            prediction->channels[id][order[i]] =
                (float)(channel->integral ? channel_value(channel, parts[i]) : channel->constant);
        }
    }
}

void prediction_flip(const ProbeGrid *grid, const Prediction *upright, const Hypothesis *flipped,
                     Prediction *prediction)
{
    int columns = grid->column_count;
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        int rows = channel_is_searched(channel_get(id)) ? grid->row_count : 0;
        for (int row = 0; row < rows; row++) {
            int first = (flipped->convention.flip_y ? rows - 1 - row : row) * columns;
            for (int i = 0; i < columns; i++) {
                prediction->channels[id][row * columns + i] =
                    upright->channels[id][first + (flipped->mirror_x ? columns - 1 - i : i)];
            }
        }
    }
}
