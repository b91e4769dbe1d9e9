#include "tool/compare/fixtures.h"

static void *allocate(size_t count, size_t size)
{
    void *memory = arena_alloc(&test_arena, count, size, &test_error);
    cr_assert_not_null(memory);
    return memory;
}

Layout layout_of(int width, int height)
{
    return (Layout){convention_default(), width, height, 1};
}

Layout layout_with(Layout layout, const ChannelId *channels, int count)
{
    layout.convention.channel_count = count;
    for (int i = 0; i < count; i++) {
        layout.convention.channels[i] = channel_get(channels[i]);
    }
    return layout;
}

Table *exact_table(Layout layout)
{
    Table *table = allocate(1, sizeof *table);
    Method exact = method_exact();
    Compute compute = compute_default();
    ASSERT_OK(table_integrate(&layout, &exact, &compute, &test_arena, table, &test_error));
    return table;
}

Table *plane_table(Layout layout)
{
    const Convention *convention = &layout.convention;
    Table *table = allocate(1, sizeof *table);
    float *value = allocate((size_t)layout.width * layout.height * MAX_CHANNELS, sizeof *value);
    *table = (Table){layout, value};
    for (int i = 0; i < layout.width * layout.height; i++) {
        ShadingPoint at = layout_point(&layout, i % layout.width, i / layout.width);
        double values[CHANNEL_COUNT] = {
            [CHANNEL_A] = at.n_dot_v / 2,
            [CHANNEL_B] = at.roughness / 4,
            [CHANNEL_E] = at.n_dot_v / 2 + at.roughness / 4,
            [CHANNEL_SHEEN] = 2,
        };
        for (int channel = 0; channel < convention->channel_count; channel++) {
            *value++ = (float)values[channel_id(convention->channels[channel])];
        }
    }
    return table;
}

static const Fit *given_fit(const ChannelId *channels, const char *const *expressions, int count)
{
    static const Parameter PARAMETER = {"k", 1};
    Definition *outputs = allocate(count, sizeof *outputs);
    for (int i = 0; i < count; i++) {
        outputs[i] = (Definition){channel_get(channels[i])->entry.name, expressions[i]};
    }
    Model *model = allocate(1, sizeof *model);
    model->formula = (Formula){&PARAMETER, 1, .outputs = outputs, .output_count = count};
    FitSpec spec = {
        .target = {TARGET_TABLE, .table = layout_with(layout_of(1, 1), channels, count).convention},
        .model = model,
        .coefficients = COEFFICIENTS_AS_GIVEN,
    };
    Fit *fit = allocate(1, sizeof *fit);
    Compute compute = compute_default();
    ASSERT_OK(fit_run(&spec, &compute, &test_arena, fit, NULL, &test_error));
    return fit;
}

const Fit *split_sum_fit(const char *a, const char *b)
{
    return given_fit((ChannelId[]){CHANNEL_A, CHANNEL_B}, (const char *[]){a, b}, 2);
}

const Fit *channel_fit(ChannelId channel, const char *expression)
{
    return given_fit(&channel, &expression, 1);
}

Candidate fit_candidate(const char *name, const Fit *fit)
{
    return (Candidate){CANDIDATE_FIT, name, .fit = fit};
}

const Comparison *compare_with(const Table *table, const Candidate *candidates, int count)
{
    Comparison *comparison = allocate(1, sizeof *comparison);
    ComparisonSpec spec = {"lut", table, candidates, .candidate_count = count};
    Compute compute = compute_default();
    ASSERT_OK(comparison_run(&spec, &compute, &test_arena, comparison, &test_error));
    return comparison;
}
