#include "tool/compare/measure.h"

#include <limits.h>
#include <math.h>

#include "support/base/portable_math.h"

enum {
    GAIN_GRID_SIZE = 129 // Points per side at which a fit's energy is checked, edges included.
};

typedef struct {
    double squares, max;
} ErrorSums;

// Each row is summed separately and the rows are added in order, so the thread count cannot change
// the result.
typedef struct {
    bool failed;
    size_t texel_count, not_finite;
    ErrorSums channels[CHANNEL_COUNT], dielectric;
    double worst;
    int worst_column, worst_row;
    ChannelId worst_channel;
} RowSums;

typedef struct {
    const Pairing *pairing;
    const Layout *layout;
    int columns, rows; // The size of the grid of measured texels.
    RowSums *row_sums;
} MeasureJob;

Pairing pairing_of(Operand reference, Operand candidate, const Layout *layout)
{
    ChannelSet common = reference.known & candidate.known;
    Pairing pairing = {reference, candidate, layout, channel_set_independent(common),
                       .ceiling = (double)INFINITY};
    if (candidate.fit) {
        const Model *model = candidate.fit->model;
        pairing.min_roughness = model->min_roughness;
        pairing.ceiling = model->ceiling > 0 ? model->ceiling : pairing.ceiling;
    } else {
        pairing.channels |= common & (channel_set_redundant(reference.held) |
                                      channel_set_redundant(candidate.held));
    }
    return pairing;
}

static bool is_in_scope(const Pairing *pairing, const Span *span, int i)
{
    return pairing->min_roughness == 0 || span_point(span, i).roughness >= pairing->min_roughness;
}

// Clamps a table's value to the fit's ceiling. Unlike fmin, it keeps a NaN.
static double clamp_to_ceiling(const Pairing *pairing, const Operand *operand, double value)
{
    return operand->table && value > pairing->ceiling ? pairing->ceiling : value;
}

bool pairing_errors(const Pairing *pairing, const Span *span, SpanValues errors)
{
    SpanValues reference;
    if (!operand_read(&pairing->reference, span, reference) ||
        !operand_read(&pairing->candidate, span, errors)) {
        return false;
    }
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        if (!channel_set_has(pairing->reference.known & pairing->candidate.known, id)) {
            continue;
        }
        bool is_relative = channel_is_unbounded(channel_get(id));
        for (int i = 0; i < span->count; i++) {
            double expected = clamp_to_ceiling(pairing, &pairing->reference, reference[i][id]);
            double difference =
                clamp_to_ceiling(pairing, &pairing->candidate, errors[i][id]) - expected;
            difference = is_relative && expected > 1 ? difference / expected : difference;
            errors[i][id] = is_in_scope(pairing, span, i) ? difference : (double)NAN;
        }
    }
    return true;
}

static void sums_merge(ErrorSums *sums, ErrorSums more)
{
    sums->squares += more.squares;
    sums->max = more.max > sums->max ? more.max : sums->max;
}

static void sums_add(ErrorSums *sums, double error)
{
    sums_merge(sums, (ErrorSums){square(error), fabs(error)});
}

static bool has_a_and_b(ChannelSet set)
{
    return channel_set_has(set, CHANNEL_A) && channel_set_has(set, CHANNEL_B);
}

static void accumulate_span(const Pairing *pairing, const Span *span, SpanValues errors,
                            RowSums *row)
{
    ChannelId ids[CHANNEL_COUNT];
    int count = 0;
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        if (channel_set_has(pairing->channels, id)) {
            ids[count++] = id;
        }
    }
    for (int i = 0; i < span->count; i++) {
        const double *error = errors[i];
        double sum = 0;
        for (int k = 0; k < count; k++) {
            sum += error[ids[k]];
        }
        if (!isfinite(sum)) {
            row->not_finite += is_in_scope(pairing, span, i);
            continue;
        }
        row->texel_count++;
        for (int k = 0; k < count; k++) {
            sums_add(&row->channels[ids[k]], error[ids[k]]);
            if (fabs(error[ids[k]]) > row->worst) {
                row->worst = fabs(error[ids[k]]);
                row->worst_column = span->columns[i];
                row->worst_channel = ids[k];
            }
        }
        if (has_a_and_b(pairing->channels)) {
            if (!channel_set_has(pairing->channels, CHANNEL_E)) {
                sums_add(&row->channels[CHANNEL_E], error[CHANNEL_E]);
            }
            sums_add(&row->dielectric, DIELECTRIC_F0 * error[CHANNEL_A] + error[CHANNEL_B]);
        }
    }
}

// Of `columns` texels spread evenly over a row, the span that starts at index `first`.
static Span span_from(const Layout *layout, int row, int first, int columns)
{
    Span span = {.layout = layout, .count = min_int(SPAN_LENGTH, columns - first)};
    for (int i = 0; i < span.count; i++) {
        span.columns[i] = spread_index(first + i, columns, layout->width);
        span.rows[i] = row;
    }
    return span;
}

static void measure_row(void *context, int item, int thread)
{
    (void)thread;
    const MeasureJob *job = context;
    int row = spread_index(item, job->rows, layout_row_count(job->layout));
    RowSums sums = {.worst = -1, .worst_row = row};
    for (int first = 0; first < job->columns && !sums.failed; first += SPAN_LENGTH) {
        Span span = span_from(job->layout, row, first, job->columns);
        SpanValues errors;
        sums.failed = !pairing_errors(job->pairing, &span, errors);
        if (!sums.failed) {
            accumulate_span(job->pairing, &span, errors, &sums);
        }
    }
    job->row_sums[item] = sums;
}

static RowSums add_rows(const MeasureJob *job)
{
    RowSums total = job->row_sums[0];
    for (int i = 1; i < job->rows; i++) {
        const RowSums *row = &job->row_sums[i];
        total.failed |= row->failed;
        total.texel_count += row->texel_count;
        total.not_finite += row->not_finite;
        sums_merge(&total.dielectric, row->dielectric);
        for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
            sums_merge(&total.channels[id], row->channels[id]);
        }
        if (row->worst > total.worst) {
            total.worst = row->worst;
            total.worst_column = row->worst_column;
            total.worst_row = row->worst_row;
            total.worst_channel = row->worst_channel;
        }
    }
    return total;
}

static Deviation deviation_of(ErrorSums sums, size_t count)
{
    return count > 0 ? (Deviation){sqrt(sums.squares / (double)count), sums.max}
                     : (Deviation){(double)NAN, (double)NAN};
}

static void fill_score(const MeasureJob *job, const RowSums *total, Score *score)
{
    const Pairing *pairing = job->pairing;
    ErrorSums pooled = {0};
    size_t pooled_count = 0;
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        bool is_known = channel_set_has(pairing->reference.known & pairing->candidate.known, id);
        score->by_channel[id] =
            deviation_of(total->channels[id], is_known ? total->texel_count : 0);
        if (channel_set_has(pairing->channels, id)) {
            sums_merge(&pooled, total->channels[id]);
            pooled_count += total->texel_count;
        }
    }
    score->channels = pairing->channels;
    score->texel_count = total->texel_count;
    score->not_finite = total->not_finite;
    score->pooled = deviation_of(pooled, pooled_count);
    score->worst_channel = total->worst_channel;
    score->worst_at = layout_point(job->layout, total->worst_column, total->worst_row);
    score->metal = score->by_channel[CHANNEL_E];
    score->dielectric =
        deviation_of(total->dielectric, has_a_and_b(pairing->channels) ? total->texel_count : 0);
}

bool pairing_measure(const Pairing *pairing, const Compute *compute, Score *score, Error *error)
{
    const Layout *layout = pairing->layout;
    int side = pairing->candidate.fit ? MAX_FIT_GRID_SIZE : INT_MAX;
    MeasureJob job = {pairing, layout, min_int(layout->width, side),
                      min_int(layout_row_count(layout), side), NULL};
    Arena scratch = {0};
    job.row_sums = arena_alloc(&scratch, (size_t)job.rows, sizeof(RowSums), error);
    if (!job.row_sums) {
        return false;
    }
    parallel_for(compute, "comparing", job.rows, measure_row, &job);
    RowSums total = add_rows(&job);
    arena_free(&scratch);
    fill_score(&job, &total, score);
    return compute_check(compute, error) && (!total.failed || fail_out_of_memory(error));
}

bool operand_energy_gain(const Operand *operand, double *gain, Error *error)
{
    if (!channel_set_has(operand->known, CHANNEL_E)) {
        *gain = (double)NAN;
        return true;
    }
    Layout closed = {convention_default(), GAIN_GRID_SIZE, GAIN_GRID_SIZE, 1};
    closed.convention.grid = catalog_find(&GRIDS, "ends");
    const Layout *layout = operand->table ? &operand->table->layout : &closed;
    double highest = 1;
    for (int row = 0; row < layout_row_count(layout); row++) {
        for (int first = 0; first < layout->width; first += SPAN_LENGTH) {
            Span span = span_from(layout, row, first, layout->width);
            SpanValues values;
            if (!operand_read(operand, &span, values)) {
                return fail_out_of_memory(error);
            }
            for (int i = 0; i < span.count; i++) {
                double e = values[i][CHANNEL_E];
                highest = e > highest && isfinite(e) ? e : highest;
            }
        }
    }
    *gain = highest - 1;
    return true;
}
