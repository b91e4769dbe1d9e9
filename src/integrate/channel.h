// What a table's channel can hold.
#pragma once

#include "base/catalog.h"

// The integrals behind the channels.
typedef enum {
    INTEGRAL_A,
    INTEGRAL_B,
    INTEGRAL_E_AVG,
    INTEGRAL_SHEEN,
    INTEGRAL_UNITY_DIFFUSE,
    INTEGRAL_COUNT,
} Integral;

typedef struct {
    Entry entry;
    double weights[INTEGRAL_COUNT]; // The channel is this sum of the integrals,
    double constant;                // plus this. Only a and b may be mixed.
} Channel;

typedef enum {
    CHANNEL_A,
    CHANNEL_B,
    CHANNEL_E,
    CHANNEL_E_AVG,
    CHANNEL_SHEEN,
    CHANNEL_UNITY_DIFFUSE, // As Unity stores it: less 0.5.
    CHANNEL_ZERO,
    CHANNEL_ONE,
    CHANNEL_COUNT,
} ChannelId;

extern const Catalog CHANNELS; // Indexed by ChannelId.

const Channel *channel_get(ChannelId id);
