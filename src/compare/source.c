#include "compare/source.h"

_Static_assert((int)MAX_OUTPUTS <= (int)CHANNEL_COUNT, "a source has room for a fit's outputs");

static Source source_of_channels(const Channel *const *channels, int count)
{
    Source source = {.count = count, .held = channel_set_of(channels, count)};
    source.known = channel_set_with_implied(source.held);
    for (int i = 0; i < count; i++) {
        source.ids[i] = channel_id(channels[i]);
    }
    return source;
}

Source source_of_table(const Table *table)
{
    const Convention *convention = &table->layout.convention;
    Source source = source_of_channels(convention->channels, convention->channel_count);
    source.table = table;
    return source;
}

Source source_of_fit(const Fit *fit)
{
    int count = fit->target.kind == TARGET_TABLE ? fit->graph.output_count : 0;
    Source source = source_of_channels(fit->channels, count);
    source.fit = fit;
    return source;
}

static void store(const Source *source, const float *given, double values[CHANNEL_COUNT])
{
    for (int i = 0; i < source->count; i++) {
        values[source->ids[i]] = (double)given[i];
    }
    channel_values_imply(source->held, values);
}

static bool read_fit(const Source *source, const Span *span, SpanValues values)
{
    Surface surfaces[SPAN_LENGTH] = {0};
    for (int i = 0; i < span->count; i++) {
        surfaces[i] = layout_surface(span->layout, span->columns[i], span->row);
    }
    float given[SPAN_LENGTH * MAX_OUTPUTS];
    Error error;
    if (!fit_evaluate(source->fit, surfaces, span->count, given, &error)) {
        return false;
    }
    for (int i = 0; i < span->count; i++) {
        store(source, given + (ptrdiff_t)i * source->count, values[i]);
    }
    return true;
}

static void read_between_texels(const Source *source, const Span *span, SpanValues values)
{
    for (int i = 0; i < span->count; i++) {
        double filtered[MAX_CHANNELS];
        table_sample(source->table, layout_surface(span->layout, span->columns[i], span->row),
                     filtered);
        for (int channel = 0; channel < source->count; channel++) {
            values[i][source->ids[channel]] = filtered[channel];
        }
        channel_values_imply(source->held, values[i]);
    }
}

static bool texels_coincide(const Layout *a, const Layout *b)
{
    const Convention *first = &a->convention;
    const Convention *second = &b->convention;
    return a->width == b->width && a->height == b->height && first->x == second->x &&
           first->y == second->y && first->grid == second->grid && first->flip_y == second->flip_y;
}

bool source_read(const Source *source, const Span *span, SpanValues values)
{
    if (source->fit) {
        return read_fit(source, span, values);
    }
    if (texels_coincide(&source->table->layout, span->layout)) {
        const float *row = table_texel(source->table, 0, span->row);
        for (int i = 0; i < span->count; i++) {
            store(source, row + (ptrdiff_t)span->columns[i] * source->count, values[i]);
        }
    } else {
        read_between_texels(source, span, values);
    }
    return true;
}
