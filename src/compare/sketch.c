#include "compare/sketch.h"

_Static_assert((int)MAX_SKETCH_SIZE <= (int)SPAN_LENGTH, "a sketch's row is one span");

static int thinned(int size)
{
    return min_int(size, MAX_SKETCH_SIZE);
}

// The thinned row that is `y`th from the smallest y.
static Span span_at(const Layout *layout, int y)
{
    int row = spread_index(y, thinned(layout->height), layout->height);
    Span span = {.layout = layout, .count = thinned(layout->width)};
    span.row = layout_flip_row(layout, row);
    for (int x = 0; x < span.count; x++) {
        span.columns[x] = spread_index(x, span.count, layout->width);
    }
    return span;
}

static bool allocate(const Layout *layout, ChannelSet channels, Arena *arena, Sheets *sheets,
                     Error *error)
{
    size_t count = (size_t)thinned(layout->width) * (size_t)thinned(layout->height);
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        if (channel_set_has(channels, id)) {
            sheets->planes[id] = arena_alloc(arena, count, sizeof(float), error);
            if (!sheets->planes[id]) {
                return false;
            }
        }
    }
    return true;
}

static void store(const Span *span, int y, SpanValues values, const Sheets *sheets)
{
    bool is_transposed = span->layout->convention.x->is_roughness;
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        for (int x = 0; sheets->planes[id] && x < span->count; x++) {
            int index = is_transposed ? x * thinned(span->layout->height) + y : y * span->count + x;
            sheets->planes[id][index] = (float)values[x][id];
        }
    }
}

bool sketch_table(const Operand *table, Arena *arena, Sketch *sketch, Error *error)
{
    const Layout *layout = &table->table->layout;
    if (!allocate(layout, table->known, arena, &sketch->values, error)) {
        return false;
    }
    bool is_transposed = layout->convention.x->is_roughness;
    sketch->columns = thinned(is_transposed ? layout->height : layout->width);
    sketch->rows = thinned(is_transposed ? layout->width : layout->height);
    for (int y = 0; y < thinned(layout->height); y++) {
        Span span = span_at(layout, y);
        SpanValues values;
        if (!operand_read(table, &span, values)) {
            return fail_out_of_memory(error);
        }
        store(&span, y, values, &sketch->values);
        for (int x = 0; x < span.count; x++) {
            Surface surface = layout_surface(layout, span.columns[x], span.row);
            sketch->n_dot_v[is_transposed ? y : x] = surface.n_dot_v;
            sketch->roughness[is_transposed ? x : y] = surface.roughness;
        }
    }
    return true;
}

bool sketch_errors(const Pairing *pairing, Arena *arena, Sheets *errors, Error *error)
{
    const Layout *layout = &pairing->table.table->layout;
    if (!allocate(layout, pairing->channels, arena, errors, error)) {
        return false;
    }
    for (int y = 0; y < thinned(layout->height); y++) {
        Span span = span_at(layout, y);
        SpanValues values;
        if (!pairing_errors(pairing, &span, values)) {
            return fail_out_of_memory(error);
        }
        store(&span, y, values, errors);
    }
    return true;
}
