#include "inspect/predict.h"

#include "integrate/diffuse.h"
#include "integrate/sheen.h"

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

ChannelSet deciding_channels(const Reading *reading)
{
    ChannelSet present = convention_channels(&reading->convention);
    return present & SPLIT_SUM_CHANNELS ? present & SPLIT_SUM_CHANNELS : present & VARYING_CHANNELS;
}

Method method_with_samples(int samples)
{
    Method method = method_default();
    method.samples = samples;
    return method;
}

bool predictor_init(Predictor *predictor, const Lattice *lattice, Method method, Isa isa,
                    Arena *arena, Error *error)
{
    predictor->lattice = lattice;
    predictor->average_rule = gauss_legendre(MAX_LANES);
    predictor->sheen_rule = gauss_legendre(SHEEN_RULE_NODES);
    predictor->estimator = estimator_create(NULL, &method, isa, arena, error);
    return predictor->estimator != NULL;
}

// The witnesses in runs that share their n_dot_v, as sheen prefers.
typedef struct {
    int count, run_length;
    int witness[MAX_WITNESSES];
    Surface surfaces[MAX_WITNESSES];
    double integrals[INTEGRAL_COUNT][MAX_WITNESSES];
} Work;

static void place_witnesses(const Lattice *lattice, const Reading *reading, Work *work)
{
    bool by_rows = reading->convention.x->is_roughness;
    work->count = lattice_size(lattice);
    work->run_length = by_rows ? lattice->column_count : lattice->row_count;
    for (int i = 0; i < work->count; i++) {
        work->witness[i] =
            by_rows ? i : i % work->run_length * lattice->column_count + i / work->run_length;
        work->surfaces[i] = reading_surface(reading, lattice_texel(lattice, work->witness[i]));
    }
}

static bool is_needed(Integral integral, ChannelSet wanted)
{
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        if (channel_is_in(channel_get(id), wanted) && channel_get(id)->weights[integral] != 0) {
            return true;
        }
    }
    return false;
}

static void integrate(const Predictor *predictor, const Estimator *estimator, ChannelSet wanted,
                      Work *work)
{
    if (is_needed(INTEGRAL_A, wanted) || is_needed(INTEGRAL_B, wanted)) {
        SplitSum sums[MAX_WITNESSES];
        estimate_split_sums(estimator, work->surfaces, work->count, sums);
        for (int i = 0; i < work->count; i++) {
            work->integrals[INTEGRAL_A][i] = sums[i].a;
            work->integrals[INTEGRAL_B][i] = sums[i].b;
        }
    }
    if (is_needed(INTEGRAL_E_AVG, wanted)) {
        double *averages = work->integrals[INTEGRAL_E_AVG];
        for (int i = 0; i < work->count; i++) {
            averages[i] = i < work->run_length
                              ? estimate_average_albedo(estimator, &predictor->average_rule,
                                                        work->surfaces[i].roughness)
                              : averages[i - work->run_length];
        }
    }
    if (is_needed(INTEGRAL_SHEEN, wanted)) {
        sheen_albedos(&predictor->sheen_rule, work->surfaces, work->count,
                      work->integrals[INTEGRAL_SHEEN]);
    }
    if (is_needed(INTEGRAL_UNITY_DIFFUSE, wanted)) {
        for (int i = 0; i < work->count; i++) {
            work->integrals[INTEGRAL_UNITY_DIFFUSE][i] = unity_diffuse_albedo(work->surfaces[i]);
        }
    }
}

void predict(const Predictor *predictor, const Reading *reading, ChannelSet wanted,
             Prediction *prediction)
{
    Visibility visibility = reading_visibility(reading);
    Estimator estimator = *predictor->estimator;
    estimator.visibility = &visibility;

    Work work = {0};
    place_witnesses(predictor->lattice, reading, &work);
    integrate(predictor, &estimator, wanted, &work);

    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        const Channel *channel = channel_get(id);
        for (int i = 0; channel_is_in(channel, wanted) && i < work.count; i++) {
            double value = channel->constant;
            for (Integral integral = 0; integral < INTEGRAL_COUNT; integral++) {
                value += channel->weights[integral] * work.integrals[integral][i];
            }
            prediction->channels[id][work.witness[i]] = (float)value;
        }
    }
}

void prediction_flip(const Lattice *lattice, const Prediction *upright, const Reading *flipped,
                     Prediction *prediction)
{
    int columns = lattice->column_count;
    for (int i = 0; i < lattice_size(lattice); i++) {
        int column = flipped->mirror_x ? columns - 1 - i % columns : i % columns;
        int row = flipped->convention.flip_y ? lattice->row_count - 1 - i / columns : i / columns;
        for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
            prediction->channels[id][i] = upright->channels[id][row * columns + column];
        }
    }
}
