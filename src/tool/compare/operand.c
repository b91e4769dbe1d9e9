#include "tool/compare/operand.h"

_Static_assert((int)MAX_OUTPUTS <= (int)CHANNEL_COUNT, "an operand has room for a fit's outputs");

static Operand operand_of_channels(const Channel *const *channels, int count)
{
    Operand operand = {
        .count = count, .channels = channels, .held = channel_set_of(channels, count)};
    operand.known = channel_set_with_implied(operand.held);
    return operand;
}

Operand operand_of_table(const Table *table)
{
    const Convention *convention = &table->layout.convention;
    Operand operand = operand_of_channels(convention->channels, convention->channel_count);
    operand.table = table;
    return operand;
}

Operand operand_of_fit(const Fit *fit)
{
    int count = fit->target.kind == TARGET_TABLE ? fit->graph.output_count : 0;
    Operand operand = operand_of_channels(fit->channels, count);
    operand.fit = fit;
    return operand;
}

static void store(const Operand *operand, const float *given, double values[CHANNEL_COUNT])
{
    for (int i = 0; i < operand->count; i++) {
        const Channel *channel = operand->channels[i];
        values[channel_id(channel)] = channel_plain_value(channel, (double)given[i]);
    }
    channel_values_imply(operand->held, values);
}

static bool read_fit(const Operand *operand, const Span *span, SpanValues values)
{
    ShadingPoint points[SPAN_LENGTH] = {0};
    for (int i = 0; i < span->count; i++) {
        points[i] = span_point(span, i);
    }
    float given[SPAN_LENGTH * MAX_OUTPUTS];
    Error error;
    if (!fit_evaluate(operand->fit, points, span->count, given, &error)) {
        return false;
    }
    for (int i = 0; i < span->count; i++) {
        store(operand, given + (ptrdiff_t)i * operand->count, values[i]);
    }
    return true;
}

static void read_between_texels(const Operand *operand, const Span *span, SpanValues values)
{
    for (int i = 0; i < span->count; i++) {
        double filtered[MAX_CHANNELS];
        table_sample(operand->table, span_point(span, i), filtered);
        for (int slot = 0; slot < operand->count; slot++) {
            const Channel *channel = operand->channels[slot];
            values[i][channel_id(channel)] = channel_plain_value(channel, filtered[slot]);
        }
        channel_values_imply(operand->held, values[i]);
    }
}

static bool layouts_coincide(const Layout *first, const Layout *second)
{
    bool same = first->convention.flip_y == second->convention.flip_y;
    for (int side = 0; same && side < MAX_AXES; side++) {
        TexelAxis a = layout_axis(first, side);
        TexelAxis b = layout_axis(second, side);
        same = a.axis == b.axis && a.grid == b.grid && a.texel_count == b.texel_count;
        for (int i = 0; same && a.axis == &IOR_AXIS && i < a.texel_count; i++) {
            same = a.listed[i] == b.listed[i];
        }
    }
    return same;
}

bool operand_read(const Operand *operand, const Span *span, SpanValues values)
{
    if (operand->fit) {
        return read_fit(operand, span, values);
    }
    if (layouts_coincide(&operand->table->layout, span->layout)) {
        for (int i = 0; i < span->count; i++) {
            store(operand, table_texel(operand->table, span->columns[i], span->rows[i]), values[i]);
        }
    } else {
        read_between_texels(operand, span, values);
    }
    return true;
}
