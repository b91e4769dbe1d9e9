#include "core/table/table_methods.h"

static const char *own_method(const Channel *channel)
{
    return channel->integral ? channel->integral->own_method : NULL;
}

bool convention_uses_method(const Convention *convention)
{
    bool uses = false;
    for (int slot = 0; slot < convention->channel_count; slot++) {
        uses |= convention->channels[slot]->integral && !own_method(convention->channels[slot]);
    }
    return uses;
}

static void describe_method(const Method *method, Buffer *out)
{
    buffer_print(out, method->sequence->entry.name);
    if (!method_is_quadrature(method)) {
        buffer_printf(out, ", %s", method->sampler->entry.name);
    }
    buffer_printf(out, ", %d sample%s", method_samples(method),
                  method_samples(method) == 1 ? "" : "s");
}

void methods_describe(const Convention *convention, const Method *method, Buffer *out)
{
    const Integral *integrals[MAX_CHANNELS];
    int count = convention_integrals(convention, integrals);
    if (count == 0) {
        buffer_print(out, "only constants");
    }
    for (int i = 0; i < count; i++) {
        const char *separator = i > 0 ? "; " : "";
        for (int slot = 0; slot < convention->channel_count; slot++) {
            if (convention->channels[slot]->integral == integrals[i]) {
                buffer_printf(out, "%s%s", separator, convention->channels[slot]->entry.name);
                separator = ", ";
            }
        }
        buffer_print(out, " by ");
        if (integrals[i]->own_method) {
            buffer_print(out, integrals[i]->own_method);
        } else {
            describe_method(method, out);
        }
    }
}

void own_methods_write_json(const Convention *convention, JsonWriter *json)
{
    bool is_open = false;
    for (int slot = 0; slot < convention->channel_count; slot++) {
        const Channel *channel = convention->channels[slot];
        bool is_repeat = false;
        for (int before = 0; before < slot; before++) {
            is_repeat |= convention->channels[before] == channel;
        }
        if (own_method(channel) && !is_repeat) {
            if (!is_open) {
                json_begin_object(json, "own_methods");
            }
            is_open = true;
            json_string(json, channel->entry.name, own_method(channel));
        }
    }
    if (is_open) {
        json_end_object(json);
    }
}
