// One side of a comparison: a table or a fit, read at another table's texels, whatever the
// convention of either.
#pragma once

#include "tool/compare/comparison.h"

enum {
    SPAN_LENGTH = 128
};

// Some texels of a layout.
typedef struct {
    const Layout *layout;
    int count; // Up to SPAN_LENGTH.
    int columns[SPAN_LENGTH], rows[SPAN_LENGTH];
} Span;

static inline ShadingPoint span_point(const Span *span, int i)
{
    return layout_point(span->layout, span->columns[i], span->rows[i]);
}

typedef double SpanValues[SPAN_LENGTH][CHANNEL_COUNT];

typedef struct {
    const Table *table; // Exactly one of `table` and `fit` is set.
    const Fit *fit;
    int count;
    const Channel *const *channels; // Of each value, in stored order.
    ChannelSet held;
    ChannelSet known; // Held or implied.
} Operand;

Operand operand_of_table(const Table *table);
Operand operand_of_fit(const Fit *fit);

// Fills in the known channels. Fails only when memory has run out.
bool operand_read(const Operand *operand, const Span *span, SpanValues values);

// The `index`th of `count` numbers spread evenly over [0, size), both ends included.
static inline int spread_index(int index, int count, int size)
{
    return count == size ? index : (index * (size - 1) + (count - 1) / 2) / max_int(count - 1, 1);
}
