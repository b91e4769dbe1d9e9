#include "tool/compare/preview.h"

_Static_assert((int)MAX_PREVIEW_SIZE <= (int)SPAN_LENGTH, "a preview's row is one span");

// The side of the layout that runs along an input, thinned out.
typedef struct {
    int side; // -1 where there is none.
    int count;
    int texels[MAX_PREVIEW_SIZE]; // In the order of rising values.
} PreviewAxis;

static PreviewAxis preview_axis(const Layout *layout, Input input)
{
    PreviewAxis found = {.side = -1, .count = 1};
    for (int side = 0; side < MAX_AXES; side++) {
        TexelAxis along = layout_axis(layout, side);
        if (!along.axis || along.axis->input != input) {
            continue;
        }
        found.side = side;
        found.count = min_int(along.texel_count, MAX_PREVIEW_SIZE);
        bool falls = along.axis->value_at(0) > along.axis->value_at(1);
        for (int i = 0; i < found.count; i++) {
            found.texels[falls ? found.count - 1 - i : i] =
                spread_index(i, found.count, along.texel_count);
        }
    }
    return found;
}

// Row `y` of the preview. Any other input is at the texel nearest to its default.
static Span span_at(const Layout *layout, int y)
{
    PreviewAxis across = preview_axis(layout, INPUT_N_DOT_V);
    PreviewAxis up = preview_axis(layout, INPUT_ROUGHNESS);
    Span span = {.layout = layout, .count = across.count};
    for (int x = 0; x < span.count; x++) {
        int texel[MAX_AXES];
        for (int side = 0; side < MAX_AXES; side++) {
            TexelAxis along = layout_axis(layout, side);
            texel[side] = side == across.side ? across.texels[x]
                          : side == up.side
                              ? up.texels[y]
                              : (int)(texel_axis_index(&along, shading_point(1, 1)) + 0.5);
        }
        span.columns[x] = texel[0];
        span.rows[x] = layout_flip_row(layout, texel[2] * layout->height + texel[1]);
    }
    return span;
}

static bool allocate(const Preview *preview, ChannelSet channels, Arena *arena, ChannelPlanes *out,
                     Error *error)
{
    size_t count = (size_t)preview->columns * (size_t)preview->rows;
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        if (channel_set_has(channels, id)) {
            out->planes[id] = arena_alloc(arena, count, sizeof(float), error);
            if (!out->planes[id]) {
                return false;
            }
        }
    }
    return true;
}

static void store(const Span *span, int y, SpanValues values, const ChannelPlanes *out)
{
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        for (int x = 0; out->planes[id] && x < span->count; x++) {
            out->planes[id][y * span->count + x] = (float)values[x][id];
        }
    }
}

bool preview_values(const Operand *operand, const Layout *layout, Arena *arena, Preview *preview,
                    Error *error)
{
    preview->columns = preview_axis(layout, INPUT_N_DOT_V).count;
    Span first = span_at(layout, 0);
    preview->ior = layout->depth > 1 ? layout_point(layout, 0, first.rows[0]).ior : 0;
    preview->rows = preview_axis(layout, INPUT_ROUGHNESS).count;
    if (!allocate(preview, operand->known, arena, &preview->values, error)) {
        return false;
    }
    for (int y = 0; y < preview->rows; y++) {
        Span span = span_at(layout, y);
        SpanValues values;
        if (!operand_read(operand, &span, values)) {
            return fail_out_of_memory(error);
        }
        store(&span, y, values, &preview->values);
        preview->roughness[y] = span_point(&span, 0).roughness;
        for (int x = 0; y == 0 && x < span.count; x++) {
            preview->n_dot_v[x] = span_point(&span, x).n_dot_v;
        }
    }
    return true;
}

bool preview_errors(const Pairing *pairing, const Preview *preview, Arena *arena,
                    ChannelPlanes *errors, Error *error)
{
    if (!allocate(preview, pairing->channels, arena, errors, error)) {
        return false;
    }
    for (int y = 0; y < preview->rows; y++) {
        Span span = span_at(pairing->layout, y);
        SpanValues values;
        if (!pairing_errors(pairing, &span, values)) {
            return fail_out_of_memory(error);
        }
        store(&span, y, values, errors);
    }
    return true;
}
