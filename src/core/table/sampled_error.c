#include "core/table/sampled_error.h"

#include <math.h>

#include "core/table/channel_set.h"

Layout sampled_layout(const Layout *layout)
{
    Layout grid = {layout->convention, SAMPLED_GRID, SAMPLED_GRID, 1};
    Convention usual = convention_default();
    grid.convention.x = usual.x;
    grid.convention.y = usual.y;
    grid.convention.min_n_dot_v = 0;
    grid.convention.grid = usual.grid;
    grid.convention.flip_y = false;
    grid.convention.texel_values = TEXELS_EXACT;
    if (layout->depth > 1) {
        double iors[SAMPLED_SLICES];
        int count = min_int(layout->depth, SAMPLED_SLICES);
        for (int i = 0; i < count; i++) {
            iors[i] = layout->convention.iors[i * (layout->depth - 1) / (count - 1)];
        }
        layout_set_iors(&grid, iors, count);
        grid.width = grid.height = SAMPLED_SLICE_GRID;
    }
    return grid;
}

bool sampled_truth(const Layout *layout, const Compute *compute, Arena *arena, Table *truth,
                   Error *error)
{
    Layout grid = sampled_layout(layout);
    Method exact = method_exact();
    return table_integrate(&grid, &exact, compute, arena, truth, error);
}

typedef struct {
    const Table *table;
    ChannelSet held, measured;
    double squares, count;
    SampledError error;
} ErrorSum;

static ErrorSum error_sum_begin(const Table *table)
{
    const Convention *convention = &table->layout.convention;
    ChannelSet held = channel_set_of(convention->channels, convention->channel_count);
    return (ErrorSum){
        table, held,
        channel_set_independent(channel_set_with_implied(held)) | channel_set_redundant(held),
        .error = {.where = {1, 1, convention->iors[0]}, .channel = convention->channels[0]}};
}

// Returns the largest error at this point.
static double error_sum_add(ErrorSum *sum, ShadingPoint point, const double truth[MAX_CHANNELS])
{
    const Convention *convention = &sum->table->layout.convention;
    double filtered[MAX_CHANNELS];
    table_sample(sum->table, point, filtered);

    double errors[CHANNEL_COUNT] = {0};
    for (int slot = 0; slot < convention->channel_count; slot++) {
        const Channel *channel = convention->channels[slot];
        bool is_relative = truth[slot] > 1 && channel_is_unbounded(channel);
        double error = channel_plain_value(channel, filtered[slot]) -
                       channel_plain_value(channel, truth[slot]);
        errors[channel_id(channel)] = error / (is_relative ? truth[slot] : 1);
    }
    channel_values_imply(sum->held, errors);

    double largest = 0;
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        if (!channel_set_has(sum->measured, id)) {
            continue;
        }
        double size = isnan(errors[id]) ? HUGE_VAL : fabs(errors[id]);
        sum->squares += size * size;
        sum->count++;
        largest = size > largest ? size : largest;
        if (size > sum->error.max) {
            sum->error = (SampledError){0, size, point, channel_get(id)};
        }
    }
    return largest;
}

static bool is_within_grid(double value)
{
    return fabs(value - 0.5) <= 0.5 - 0.5 / SAMPLED_GRID;
}

SampledError table_sampled_error(const Table *table, const Table *truth)
{
    const Layout *layout = &truth->layout;
    ErrorSum sum = error_sum_begin(table);
    for (int row = 0; row < layout_row_count(layout); row++) {
        for (int column = 0; column < layout->width; column++) {
            ShadingPoint point = layout_point(layout, column, row);
            double values[MAX_CHANNELS] = {0};
            for (int slot = 0; slot < layout->convention.channel_count; slot++) {
                values[slot] = (double)table_texel(truth, column, row)[slot];
            }
            if (is_within_grid(point.n_dot_v) && is_within_grid(point.roughness)) {
                error_sum_add(&sum, point, values);
            }
        }
    }
    sum.error.rms = sum.count > 0 ? sqrt(sum.squares / sum.count) : 0;
    return sum.error;
}

// The estimate searches the grid's points and those halfway between them, since a table of 256
// would have a texel on each of the first.
enum {
    STEPS = 2 * SAMPLED_GRID,
    FIRST_LINES = 8,
    ZOOMS = 4,
    ESTIMATE_SAMPLES = 320, // Of the quadrature: good to 1e-4.
};

typedef struct {
    ErrorSum sum;
    const Integral *integrals[MAX_CHANNELS];
    int integral_count;
    const Estimator *estimator;
} Search;

// Measures where the lines cross, in units of 1 / STEPS.
static void search_lines(Search *search, const int *views, const int *roughnesses, int lines,
                         double ior)
{
    const Convention *convention = &search->sum.table->layout.convention;
    ShadingPoint points[FIRST_LINES * FIRST_LINES];
    for (int i = 0; i < lines * lines; i++) {
        points[i] = shading_point(clamp_int(views[i / lines], 1, STEPS - 1) / (double)STEPS,
                                  clamp_int(roughnesses[i % lines], 1, STEPS - 1) / (double)STEPS);
        points[i].ior = ior;
    }
    double truth[FIRST_LINES * FIRST_LINES][MAX_CHANNELS] = {{0}};
    for (int k = 0; k < search->integral_count; k++) {
        Parts parts[FIRST_LINES * FIRST_LINES];
        search->integrals[k]->compute(search->estimator, points, lines * lines, parts);
        for (int slot = 0; slot < convention->channel_count; slot++) {
            const Channel *channel = convention->channels[slot];
            for (int i = 0; channel->integral == search->integrals[k] && i < lines * lines; i++) {
                truth[i][slot] = channel_value(channel, parts[i]);
            }
        }
    }
    for (int i = 0; i < lines * lines; i++) {
        error_sum_add(&search->sum, points[i], truth[i]);
    }
}

bool table_estimate_sampled_error(const Table *table, Isa isa, SampledError *estimate, Error *error)
{
    const Convention *convention = &table->layout.convention;
    Arena scratch = {0};
    Method method = method_exact();
    method.samples = ESTIMATE_SAMPLES;
    Search search = {
        error_sum_begin(table),
        .estimator = estimator_of_brdf(convention_brdf(convention), &method, isa, &scratch, error)};
    if (!search.estimator) {
        arena_free(&scratch);
        return false;
    }
    search.integral_count = convention_integrals(convention, search.integrals);

    // The error is largest where the table is steepest, along n_dot_v = alpha near the corner, and
    // on the edges, where the lookup clamps.
    static const int views[FIRST_LINES] = {1, 2, 4, 9, 21, 57, 171, STEPS - 1};
    static const int roughnesses[FIRST_LINES] = {1, 13, 26, 41, 66, 115, 230, STEPS - 1};
    int last = table->layout.depth - 1;
    for (int i = 0; i <= min_int(last, 2); i++) { // The first slice, the last, and the middle one.
        search_lines(&search, views, roughnesses, FIRST_LINES,
                     convention->iors[i < 2 ? i * last : last / 2]);
    }
    for (int zoom = 0; zoom < ZOOMS; zoom++) {
        int v = (int)(search.sum.error.where.n_dot_v * STEPS);
        int r = (int)(search.sum.error.where.roughness * STEPS);
        int v_step = max_int(v / (3 << zoom), 1);
        int r_step = max_int(r / (4 << zoom), 1);
        search_lines(&search, (int[]){v - v_step, v, v + v_step},
                     (int[]){r - r_step, r, r + r_step}, 3, search.sum.error.where.ior);
    }
    arena_free(&scratch);
    *estimate = search.sum.error;
    estimate->rms = (double)NAN;
    return true;
}
