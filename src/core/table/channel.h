// What a table's channel can hold: parts of one integral, 1 minus those, or a constant that pads
// the pixel.
#pragma once

#include "core/integrate/integral.h"

typedef struct {
    Entry entry;
    const Integral *integral; // NULL for padding.
    double constant;          // The channel is this,
    unsigned parts;           // plus the parts whose bits are set;
    bool is_complement;       // or 1 minus all that.
    const char *meaning;      // A sentence, for the lookup's comment.
    const char *member;       // Its name in the lookup, if not the channel's own.
    double factor;            // Unless it is 0, the lookup's member is the channel over this.
} Channel;

#define PART(index) (1U << (index))

typedef enum {
#define CHANNEL(id, ...) CHANNEL_##id,
#include "core/table/channel_rows.h"
#undef CHANNEL
    CHANNEL_ZERO,
    CHANNEL_ONE,
    CHANNEL_COUNT,
} ChannelId;

extern const Catalog CHANNELS; // Indexed by ChannelId.

// A complement, such as one_minus_e, is another way to store a channel. It has that channel's id,
// and lookups, fits and comparisons work with the plain value.
extern const Catalog COMPLEMENTS;

const Channel *channel_get(ChannelId id);
ChannelId channel_id(const Channel *channel);

// NULL for padding, and for a channel without an upper bound.
const Channel *channel_complement(ChannelId id);

// From what the channel stores to the plain value, and back.
static inline double channel_plain_value(const Channel *channel, double stored)
{
    return channel->is_complement ? 1 - stored : stored;
}

// Refuses a channel that nothing computes or nothing checks, and a complement without bounds.
bool channel_check(const Channel *channel, Error *error);

double channel_value(const Channel *channel, Parts parts);

ValueRange channel_range(const Channel *channel);

// Whether `inspect` looks for it.
static inline bool channel_is_searched(const Channel *channel)
{
    return !channel->integral || !channel->integral->is_not_searched;
}

// Whether it has no upper bound, so that errors are relative where it exceeds 1.
bool channel_is_unbounded(const Channel *channel);
