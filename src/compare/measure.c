#include "compare/measure.h"

#include <math.h>

#include "base/portable_math.h"

enum {
    GAIN_LATTICE = 129 // Along each side of a fit's closed domain.
};

typedef struct {
    double squares, max;
} Tally;

// Rows are tallied apart and added up in order, so the thread count cannot change a sum.
typedef struct {
    bool failed;
    size_t texel_count, not_finite;
    Tally channels[CHANNEL_COUNT], dielectric;
    double worst;
    int worst_column, worst_row;
    ChannelId worst_channel;
} RowTally;

typedef struct {
    const Pairing *pairing;
    const Layout *layout;
    int columns, rows; // Of the lattice of texels that is measured.
    RowTally *tallies;
} Survey;

Pairing pairing_of(Operand table, Operand candidate)
{
    Pairing pairing = {table, candidate, channel_set_independent(table.known & candidate.known), 0,
                       (double)INFINITY};
    if (candidate.fit) {
        const Model *model = candidate.fit->model;
        pairing.min_roughness = model->min_roughness;
        pairing.ceiling = model->ceiling > 0 ? model->ceiling : pairing.ceiling;
    }
    return pairing;
}

static bool is_in_scope(const Pairing *pairing, const Span *span, int i)
{
    return pairing->min_roughness == 0 ||
           layout_surface(span->layout, span->columns[i], span->row).roughness >=
               pairing->min_roughness;
}

bool pairing_errors(const Pairing *pairing, const Span *span, SpanValues errors)
{
    SpanValues table;
    if (!operand_read(&pairing->table, span, table) ||
        !operand_read(&pairing->candidate, span, errors)) {
        return false;
    }
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        if (!channel_set_has(pairing->table.known & pairing->candidate.known, id)) {
            continue;
        }
        for (int i = 0; i < span->count; i++) {
            double expected = table[i][id] > pairing->ceiling ? pairing->ceiling : table[i][id];
            double difference = errors[i][id] - expected;
            difference = id == CHANNEL_SHEEN && expected > 1 ? difference / expected : difference;
            errors[i][id] = is_in_scope(pairing, span, i) ? difference : (double)NAN;
        }
    }
    return true;
}

static void tally_add(Tally *tally, Tally more)
{
    tally->squares += more.squares;
    tally->max = more.max > tally->max ? more.max : tally->max;
}

static void tally_error(Tally *tally, double error)
{
    tally_add(tally, (Tally){square(error), fabs(error)});
}

static bool has_a_and_b(ChannelSet set)
{
    return channel_set_has(set, CHANNEL_A) && channel_set_has(set, CHANNEL_B);
}

static void tally_span(const Pairing *pairing, const Span *span, SpanValues errors, RowTally *row)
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
            tally_error(&row->channels[ids[k]], error[ids[k]]);
            if (fabs(error[ids[k]]) > row->worst) {
                row->worst = fabs(error[ids[k]]);
                row->worst_column = span->columns[i];
                row->worst_channel = ids[k];
            }
        }
        if (has_a_and_b(pairing->channels)) {
            tally_error(&row->channels[CHANNEL_E], error[CHANNEL_E]);
            tally_error(&row->dielectric, DIELECTRIC_F0 * error[CHANNEL_A] + error[CHANNEL_B]);
        }
    }
}

// The span that starts at the `first` of a row's `columns` evenly spread texels.
static Span span_from(const Layout *layout, int row, int first, int columns)
{
    Span span = {.layout = layout, .row = row, .count = min_int(SPAN_LENGTH, columns - first)};
    for (int i = 0; i < span.count; i++) {
        span.columns[i] = spread_index(first + i, columns, layout->width);
    }
    return span;
}

static void tally_row(void *context, int item, int thread)
{
    (void)thread;
    const Survey *survey = context;
    int row = spread_index(item, survey->rows, survey->layout->height);
    RowTally tally = {.worst = -1, .worst_row = row};
    for (int first = 0; first < survey->columns && !tally.failed; first += SPAN_LENGTH) {
        Span span = span_from(survey->layout, row, first, survey->columns);
        SpanValues errors;
        tally.failed = !pairing_errors(survey->pairing, &span, errors);
        if (!tally.failed) {
            tally_span(survey->pairing, &span, errors, &tally);
        }
    }
    survey->tallies[item] = tally;
}

static RowTally add_rows(const Survey *survey)
{
    RowTally total = survey->tallies[0];
    for (int i = 1; i < survey->rows; i++) {
        const RowTally *row = &survey->tallies[i];
        total.failed |= row->failed;
        total.texel_count += row->texel_count;
        total.not_finite += row->not_finite;
        tally_add(&total.dielectric, row->dielectric);
        for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
            tally_add(&total.channels[id], row->channels[id]);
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

static Deviation deviation_of(Tally tally, size_t count)
{
    return count > 0 ? (Deviation){sqrt(tally.squares / (double)count), tally.max}
                     : (Deviation){(double)NAN, (double)NAN};
}

static void fill_score(const Survey *survey, const RowTally *total, Score *score)
{
    const Pairing *pairing = survey->pairing;
    Tally pooled = {0};
    size_t pooled_count = 0;
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        bool is_known = channel_set_has(pairing->table.known & pairing->candidate.known, id);
        score->by_channel[id] =
            deviation_of(total->channels[id], is_known ? total->texel_count : 0);
        if (channel_set_has(pairing->channels, id)) {
            tally_add(&pooled, total->channels[id]);
            pooled_count += total->texel_count;
        }
    }
    score->channels = pairing->channels;
    score->texel_count = total->texel_count;
    score->not_finite = total->not_finite;
    score->pooled = deviation_of(pooled, pooled_count);
    score->worst_channel = total->worst_channel;
    score->worst_at = layout_surface(survey->layout, total->worst_column, total->worst_row);
    score->metal = score->by_channel[CHANNEL_E];
    score->dielectric =
        deviation_of(total->dielectric, has_a_and_b(pairing->channels) ? total->texel_count : 0);
}

bool pairing_measure(const Pairing *pairing, const Compute *compute, Score *score, Error *error)
{
    const Layout *layout = &pairing->table.table->layout;
    int side = pairing->candidate.fit ? MAX_FIT_LATTICE : MAX_TABLE_SIZE;
    Survey survey = {pairing, layout, min_int(layout->width, side), min_int(layout->height, side),
                     NULL};
    Arena scratch = {0};
    survey.tallies = arena_alloc(&scratch, (size_t)survey.rows, sizeof(RowTally), error);
    if (!survey.tallies) {
        return false;
    }
    parallel_for(compute, "comparing", survey.rows, tally_row, &survey);
    RowTally total = add_rows(&survey);
    arena_free(&scratch);
    fill_score(&survey, &total, score);
    return !total.failed || fail_out_of_memory(error);
}

bool operand_energy_gain(const Operand *operand, double *gain, Error *error)
{
    if (!channel_set_has(operand->known, CHANNEL_E)) {
        *gain = (double)NAN;
        return true;
    }
    Layout closed = {convention_default(), GAIN_LATTICE, GAIN_LATTICE};
    closed.convention.grid = catalog_find(&GRIDS, "ends");
    const Layout *layout = operand->table ? &operand->table->layout : &closed;
    double highest = 1;
    for (int row = 0; row < layout->height; row++) {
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
