// Sets of channels. Any two of a, b and e = a + b imply the third.
#pragma once

#include "core/table/channel.h"
#include "support/base/buffer.h"

typedef unsigned ChannelSet; // Bit `id` for each ChannelId.

_Static_assert(CHANNEL_COUNT <= 32, "a ChannelSet has a bit for each channel");

#define SPLIT_SUM_CHANNELS (1U << CHANNEL_A | 1U << CHANNEL_B | 1U << CHANNEL_E)

static inline ChannelSet channel_bit(ChannelId id)
{
    return 1U << id;
}

static inline bool channel_set_has(ChannelSet set, ChannelId id)
{
    return (set & channel_bit(id)) != 0;
}

// Leaves out the constant channels, which only pad a file.
ChannelSet channel_set_of(const Channel *const *channels, int count);

ChannelSet channel_set_with_implied(ChannelSet set);

// Drops e where a and b are there to give it.
ChannelSet channel_set_independent(ChannelSet set);

// e, if a table stores it beside a and b. A shader then reads it as it is, so it is measured too.
ChannelSet channel_set_redundant(ChannelSet held);

// Whether it has several channels, and not just those of the split sum.
bool channel_set_is_mixed(ChannelSet set);

// Fills in the value that those of `held` imply.
static inline void channel_values_imply(ChannelSet held, double values[CHANNEL_COUNT])
{
    ChannelSet missing = SPLIT_SUM_CHANNELS & ~held;
    if (missing == channel_bit(CHANNEL_E)) {
        values[CHANNEL_E] = values[CHANNEL_A] + values[CHANNEL_B];
    } else if (missing == channel_bit(CHANNEL_A)) {
        values[CHANNEL_A] = values[CHANNEL_E] - values[CHANNEL_B];
    } else if (missing == channel_bit(CHANNEL_B)) {
        values[CHANNEL_B] = values[CHANNEL_E] - values[CHANNEL_A];
    }
}

// As in "a, b and sheen".
void channel_set_describe(ChannelSet set, Buffer *out);
