#include "integrate/channel.h"

static const Channel ROWS[CHANNEL_COUNT] = {
    [CHANNEL_A] = {{"a", "the scale of F0"}, .weights = {[INTEGRAL_A] = 1}},
    [CHANNEL_B] = {{"b", "the scale of F90, also called the bias"}, .weights = {[INTEGRAL_B] = 1}},
    [CHANNEL_E] = {{"e", "a + b: the albedo in a white furnace"},
                   .weights = {[INTEGRAL_A] = 1, [INTEGRAL_B] = 1}},
    [CHANNEL_E_AVG] = {{"e_avg", "e averaged over view directions, for Kulla-Conty"},
                       .weights = {[INTEGRAL_E_AVG] = 1}},
    [CHANNEL_SHEEN] = {{"sheen", "albedo of the Charlie lobe with Neubelt's visibility; exceeds 1"},
                       .weights = {[INTEGRAL_SHEEN] = 1}},
    [CHANNEL_UNITY_DIFFUSE] = {{"unity_diffuse", "albedo of Unity's Disney diffuse, less 0.5"},
                               .weights = {[INTEGRAL_UNITY_DIFFUSE] = 1},
                               .constant = -0.5},
    [CHANNEL_ZERO] = {{"zero", "padding"}, .constant = 0},
    [CHANNEL_ONE] = {{"one", "padding, as for an opaque alpha"}, .constant = 1},
};

const Catalog CHANNELS = CATALOG_OF("channel", ROWS);

const Channel *channel_get(ChannelId id)
{
    return &ROWS[id];
}
