#include "core/table/channel_set.h"

ChannelSet channel_set_of(const Channel *const *channels, int count)
{
    ChannelSet set = 0;
    for (int i = 0; i < count; i++) {
        set |= channel_bit(channel_id(channels[i]));
    }
    return set & ~(channel_bit(CHANNEL_ZERO) | channel_bit(CHANNEL_ONE));
}

static bool has_several(ChannelSet set)
{
    return (set & (set - 1)) != 0;
}

ChannelSet channel_set_with_implied(ChannelSet set)
{
    return has_several(set & SPLIT_SUM_CHANNELS) ? set | SPLIT_SUM_CHANNELS : set;
}

bool channel_set_is_mixed(ChannelSet set)
{
    return has_several(set) && (set & ~SPLIT_SUM_CHANNELS);
}

ChannelSet channel_set_independent(ChannelSet set)
{
    bool gives_e = channel_set_has(set, CHANNEL_A) && channel_set_has(set, CHANNEL_B);
    return gives_e ? set & ~channel_bit(CHANNEL_E) : set;
}

ChannelSet channel_set_redundant(ChannelSet held)
{
    return held & ~channel_set_independent(held);
}

void channel_set_describe(ChannelSet set, Buffer *out)
{
    if (!set) {
        buffer_print(out, "only constants");
    }
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        if (channel_set_has(set, id)) {
            set &= ~channel_bit(id);
            const char *next = !set ? "" : has_several(set) ? ", " : " and ";
            buffer_printf(out, "%s%s", channel_get(id)->entry.name, next);
        }
    }
}
