// One side of a comparison: a table or a fit, read at another table's texels, whatever the
// convention of either.
#pragma once

#include "compare/comparison.h"

enum {
    SPAN_LENGTH = 128
};

// Texels of one row of a table.
typedef struct {
    const Layout *layout;
    int row;
    int count; // Up to SPAN_LENGTH.
    int columns[SPAN_LENGTH];
} Span;

typedef double SpanValues[SPAN_LENGTH][CHANNEL_COUNT];

typedef struct {
    const Table *table; // Or else a fit.
    const Fit *fit;
    int count;
    ChannelId ids[CHANNEL_COUNT]; // Of the values that it gives, in their order.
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
