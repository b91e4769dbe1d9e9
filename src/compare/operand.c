#include "compare/operand.h"

_Static_assert((int)MAX_OUTPUTS <= (int)CHANNEL_COUNT, "an operand has room for a fit's outputs");

static Operand operand_of_channels(const Channel *const *channels, int count)
{
    Operand operand = {.count = count, .held = channel_set_of(channels, count)};
    operand.known = channel_set_with_implied(operand.held);
    for (int i = 0; i < count; i++) {
        operand.ids[i] = channel_id(channels[i]);
    }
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
        values[operand->ids[i]] = (double)given[i];
    }
    channel_values_imply(operand->held, values);
}

static bool read_fit(const Operand *operand, const Span *span, SpanValues values)
{
    Surface surfaces[SPAN_LENGTH] = {0};
    for (int i = 0; i < span->count; i++) {
        surfaces[i] = layout_surface(span->layout, span->columns[i], span->row);
    }
    float given[SPAN_LENGTH * MAX_OUTPUTS];
    Error error;
    if (!fit_evaluate(operand->fit, surfaces, span->count, given, &error)) {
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
        table_sample(operand->table, layout_surface(span->layout, span->columns[i], span->row),
                     filtered);
        for (int channel = 0; channel < operand->count; channel++) {
            values[i][operand->ids[channel]] = filtered[channel];
        }
        channel_values_imply(operand->held, values[i]);
    }
}

static bool texels_coincide(const Layout *a, const Layout *b)
{
    const Convention *first = &a->convention;
    const Convention *second = &b->convention;
    return a->width == b->width && a->height == b->height && first->x == second->x &&
           first->y == second->y && first->grid == second->grid && first->flip_y == second->flip_y;
}

bool operand_read(const Operand *operand, const Span *span, SpanValues values)
{
    if (operand->fit) {
        return read_fit(operand, span, values);
    }
    if (texels_coincide(&operand->table->layout, span->layout)) {
        const float *row = table_texel(operand->table, 0, span->row);
        for (int i = 0; i < span->count; i++) {
            store(operand, row + (ptrdiff_t)span->columns[i] * operand->count, values[i]);
        }
    } else {
        read_between_texels(operand, span, values);
    }
    return true;
}
