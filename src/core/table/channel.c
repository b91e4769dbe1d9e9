#include "core/table/channel.h"

#include <math.h>

// A row whose integral no file defines does not link.
#define CHANNEL(id, its_integral, ...) extern const Integral its_integral; // NOLINT
#include "core/table/channel_rows.h"
#undef CHANNEL

static const Channel ROWS[CHANNEL_COUNT] = {
#define CHANNEL(id, its_integral, its_parts, name, summary, ...)                                   \
    {{name, summary}, __VA_ARGS__, .integral = &(its_integral), .parts = (its_parts)},
#include "core/table/channel_rows.h" // NOLINT(readability-duplicate-include)
#undef CHANNEL
    {{"zero", "padding"}, .constant = 0},
    {{"one", "padding, as for an opaque alpha"}, .constant = 1},
};

static const Channel COMPLEMENT_ROWS[] = {
#define CHANNEL(id, its_integral, its_parts, name, summary, ...)                                   \
    {{"one_minus_" name, "1 - " name},                                                             \
     __VA_ARGS__,                                                                                  \
     .integral = &(its_integral),                                                                  \
     .parts = (its_parts),                                                                         \
     .is_complement = true},
#include "core/table/channel_rows.h" // NOLINT(readability-duplicate-include)
#undef CHANNEL
};

const Catalog CHANNELS = CATALOG_OF("channel", ROWS);
const Catalog COMPLEMENTS = CATALOG_OF("complement", COMPLEMENT_ROWS);

const Channel *channel_get(ChannelId id)
{
    return &ROWS[id];
}

ChannelId channel_id(const Channel *channel)
{
    return (ChannelId)(channel - (channel->is_complement ? COMPLEMENT_ROWS : ROWS));
}

const Channel *channel_complement(ChannelId id)
{
    return id < CHANNEL_ZERO && !channel_is_unbounded(&ROWS[id]) ? &COMPLEMENT_ROWS[id] : NULL;
}

bool channel_check(const Channel *channel, Error *error)
{
    if (channel == &ROWS[CHANNEL_ZERO] || channel == &ROWS[CHANNEL_ONE]) {
        return true;
    }
    const Integral *integral = channel->integral;
    if (!integral || !integral->compute || channel->parts == 0 ||
        channel->parts >= PART(integral->part_count)) {
        return FAIL_SYSTEM(error, "nothing computes the channel %s; see docs/architecture.md",
                           channel->entry.name);
    }
    if (channel->is_complement && !channel_complement(channel_id(channel))) {
        return FAIL_INPUT(error, "%s has no upper bound, and so no complement; store it as it is",
                          ROWS[channel_id(channel)].entry.name);
    }
    return integral->check || integral->distance ||
           FAIL_SYSTEM(error, "nothing checks the channel %s; see docs/architecture.md",
                       channel->entry.name);
}

static double plain_sum(const Channel *channel, Parts parts)
{
    double value = channel->constant;
    for (int i = 0; i < MAX_PARTS; i++) {
        value += channel->parts & PART(i) ? parts.part[i] : 0;
    }
    return value;
}

double channel_value(const Channel *channel, Parts parts)
{
    return channel_plain_value(channel, plain_sum(channel, parts));
}

ValueRange channel_range(const Channel *channel)
{
    const Integral *integral = channel->integral;
    Parts low = {{0}};
    Parts high = {{0}};
    for (int i = 0; integral && i < integral->part_count; i++) {
        low.part[i] = integral->ranges[i].low;
        high.part[i] = integral->ranges[i].high;
    }
    double limit = integral && integral->is_albedo ? channel->constant + 1 : HUGE_VAL;
    ValueRange range = {plain_sum(channel, low), fmin(plain_sum(channel, high), limit)};
    return channel->is_complement ? (ValueRange){1 - range.high, 1 - range.low} : range;
}

bool channel_is_unbounded(const Channel *channel)
{
    return channel_range(channel).high == HUGE_VAL;
}
