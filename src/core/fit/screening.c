// To first order, an edit that changes a term by d changes the residuals r by s d, where s is their
// derivative by that term. Fitting the old parameters again then removes all of r + s d that lies
// in the span of their Jacobian, and the edit's own p and q remove some more. What is left is the
// prediction. For an edit that only adds a term, this is the choice that orthogonal least squares
// makes (Chen, Billings and Luo 1989).
#include "core/fit/screening.h"

#include <math.h>
#include <string.h>

#include "core/fit/patterns.h"
#include "core/solver/columns.h"
#include "support/base/portable_math.h"

// Shares of a column's squared length that are left once others are projected out. The margins over
// the rounding of doubles are empirical.
static const double REPROJECTED_BELOW = 1e-4; // Gram-Schmidt then makes a second pass.
static const double DEPENDENT_BELOW = 1e-22;  // The column is then left out of the basis.
static const double GRAM_NOISE = 1e-14;       // A Gram matrix has only half of the digits.

// The Gram matrix, or the dot products, of three columns: the residuals, and their derivatives by p
// and q.
typedef struct {
    double of[3][3];
} Gram;

static double *column(const Screening *screening, double *columns, int index)
{
    return columns + (size_t)index * (size_t)screening->rows;
}

static double *node_values(const Screening *screening, int node)
{
    return screening->values[(size_t)node * (size_t)screening->batches];
}

bool screening_create(const Graph *largest, const Samples *samples, const Interval *domain,
                      Arena *arena, Screening *screening, Error *error)
{
    int batches = divide_rounding_up(samples->count, BATCH_SIZE);
    *screening =
        (Screening){samples, domain, batches, .rows = batches * BATCH_SIZE * samples->output_count};
    size_t columns = 4 + MAX_PROPOSALS + MAX_CANDIDATE_PARAMETERS;
    screening->values =
        arena_alloc(arena, (size_t)batches * MAX_CANDIDATE_NODES, sizeof(Batch), error);
    screening->residuals =
        arena_alloc(arena, columns * (size_t)screening->rows, sizeof(double), error);
    if (!screening->values || !screening->residuals) {
        return false;
    }
    screening->changes = column(screening, screening->residuals, 1);
    screening->sensitivities = column(screening, screening->changes, 3);
    screening->basis = column(screening, screening->sensitivities, MAX_PROPOSALS);
    return evaluator_create(largest, arena, &screening->evaluator, error);
}

// Stores one output's derivative by a site's value, times the scales.
static void store_sensitivity(const Evaluator *evaluator, const Site *site, int output,
                              const double *scales, double *to)
{
    int node_count = evaluator->graph->node_count;
    for (int i = 0; i < BATCH_SIZE; i++) {
        double derivative =
            site->user == EVERY_USER ? evaluator->adjoints[site->node][i]
            : site->user >= node_count
                ? site->user - node_count == output
                : evaluator->adjoints[site->user][i] *
                      evaluator->partials[site->user * MAX_ARGUMENTS + site->argument][i];
        to[i] = isfinite(derivative) ? derivative * scales[i] : 0;
    }
}

static void store_rows(Screening *screening, int batch, int output, const Proposal *proposals,
                       int count)
{
    const Samples *samples = screening->samples;
    Evaluator *evaluator = &screening->evaluator;
    int first_row = (output * screening->batches + batch) * BATCH_SIZE;
    Batch scales = {0};
    for (int i = 0; i < evaluator->count; i++) {
        int point = batch * BATCH_SIZE + i;
        double value = samples_values(samples, point)[output];
        scales[i] = samples_error_scale(samples, value) * sqrt(samples->weights[point]);
        screening->residuals[first_row + i] =
            (evaluator_output(evaluator, output)[i] - value) * scales[i];
    }
    Batch *gradient = evaluator_gradient(evaluator, output);
    for (int j = 0; j < evaluator->graph->parameter_count; j++) {
        double *to = column(screening, screening->basis, j) + first_row;
        for (int i = 0; i < BATCH_SIZE; i++) {
            to[i] = gradient[j][i] * scales[i];
        }
    }
    for (int k = 0; k < count; k++) {
        store_sensitivity(evaluator, &proposals[k].edit.site, output, scales,
                          column(screening, screening->sensitivities, k) + first_row);
    }
}

static void linearise(Screening *screening, const Candidate *candidate, const Proposal *proposals,
                      int count)
{
    // The evaluator finds derivatives only by the nodes that are marked as fitted.
    Candidate marked = *candidate;
    Graph graph = candidate_graph(&marked);
    for (int i = 0; i < graph.node_count; i++) {
        marked.nodes[i].is_fitted |= marked.nodes[i].input_mask != 0;
    }
    Evaluator *evaluator = &screening->evaluator;
    evaluator->graph = &graph;
    evaluator_set(evaluator, candidate->parameters, PRECISION_DOUBLE);
    for (int batch = 0; batch < screening->batches; batch++) {
        evaluator_run(evaluator, screening->samples->inputs, batch * BATCH_SIZE,
                      screening->samples->count);
        evaluator_linearise(evaluator);
        for (int i = 0; i < graph.node_count; i++) {
            memcpy(screening->values[i * screening->batches + batch], evaluator->values[i],
                   sizeof(Batch));
        }
        for (int output = 0; output < graph.output_count; output++) {
            store_rows(screening, batch, output, proposals, count);
        }
    }
    evaluator->graph = NULL;
}

// Returns the squared length that is left.
static double project_out_basis(const Screening *screening, double *x)
{
    for (int j = 0; j < screening->rank; j++) {
        const double *unit = column(screening, screening->basis, j);
        column_add_multiple(x, -column_dot(x, unit, screening->rows), unit, screening->rows);
    }
    return column_dot(x, x, screening->rows);
}

// Gram-Schmidt. A column that loses most of its length is projected twice, or rounding would leave
// it far from orthogonal.
static void orthonormalise(Screening *screening, int count)
{
    screening->rank = 0;
    for (int j = 0; j < count; j++) {
        double *x = column(screening, screening->basis, j);
        double before = column_dot(x, x, screening->rows);
        double after = project_out_basis(screening, x);
        after = after < REPROJECTED_BELOW * before ? project_out_basis(screening, x) : after;
        if (after > DEPENDENT_BELOW * before) {
            double *unit = column(screening, screening->basis, screening->rank++);
            double scale = 1 / sqrt(after);
            for (int i = 0; i < screening->rows; i++) {
                unit[i] = x[i] * scale;
            }
        }
    }
}

static double random_value(const Screening *screening, int node, Random *random)
{
    return node_values(screening, node)[random_below(random, screening->samples->count)];
}

// Estimates the node's range from a few of its values.
static Interval range_of(const Screening *screening, int node, Random *random)
{
    Interval range = {HUGE_VAL, -HUGE_VAL};
    for (int i = 0; i < 8; i++) {
        range = interval_including(range, random_value(screening, node, random));
    }
    return range;
}

static double size_of(Interval range)
{
    return fmax(-range.low, range.high) + 1e-30;
}

static double octaves_between(double low, double high, Random *random)
{
    return portable_exp2(mix(low, high, random_unit(random)));
}

// PatternParameter says what each one means. The ranges of octaves are empirical.
static void draw_parameters(const Screening *screening, Edit *edit, Random *random)
{
    int a = edit->operands[0];
    Interval range = range_of(screening, a, random);
    double size = size_of(range);
    double *values = edit->parameters;
    values[PATTERN_P] = values[PATTERN_Q] = 0;
    values[PATTERN_RATE] =
        octaves_between(-1, 3.5, random) / (range.high - range.low + 1e-3 * size);
    values[PATTERN_RATE] *= random_below(random, 3) == 0 ? 1 : -1;
    values[PATTERN_LEVEL] = random_value(screening, a, random);
    values[PATTERN_RATIO] = size / size_of(range_of(screening, edit->operands[1], random));
    values[PATTERN_RATIO] *= octaves_between(-3, 3, random);
    values[PATTERN_TINY] = size * octaves_between(-9, -5, random);
    values[PATTERN_GUARD] = portable_exp2(floor(portable_log2(size)) - 9);
    values[PATTERN_LIMIT] = random_value(screening, edit->site.node, random);
    if (a < screening->samples->input_count) {
        values[PATTERN_LOW] = screening->domain[a].low;
        values[PATTERN_HIGH] = screening->domain[a].high;
    }
}

static bool uses(const Edit *edit, PatternParameter parameter)
{
    return edit->pattern->nodes[edit->pattern->input_count + (int)parameter].uses > 0;
}

// Fills `changes` with the residuals' change at p = q = 0, and its derivatives by p and q.
static void find_changes(Screening *screening, const Edit *edit, const double *sensitivity)
{
    Evaluator *evaluator = &screening->evaluator;
    const double *v = node_values(screening, edit->site.node);
    const double *a = node_values(screening, edit->operands[0]);
    const double *b = node_values(screening, edit->operands[1]);
    int count = screening->batches * BATCH_SIZE;
    evaluator->graph = edit->pattern;
    evaluator_set(evaluator, edit->parameters, PRECISION_DOUBLE);
    for (int first = 0; first < count; first += BATCH_SIZE) {
        double points[BATCH_SIZE][3];
        for (int i = 0; i < BATCH_SIZE; i++) {
            int at = min_int(first + i, screening->samples->count - 1);
            points[i][0] = v[at];
            points[i][1] = a[at];
            points[i][2] = b[at];
        }
        evaluator_run(evaluator, *points, 0, BATCH_SIZE);
        evaluator_linearise(evaluator);
        const double *value = evaluator_output(evaluator, 0);
        Batch *gradient = evaluator_gradient(evaluator, 0);
        for (int row = first; row < screening->rows; row += count) {
            double *change = screening->changes + row;
            for (int i = 0; i < BATCH_SIZE; i++) {
                change[i] = sensitivity[row + i] * (value[i] - points[i][0]);
                change[screening->rows + i] = sensitivity[row + i] * gradient[PATTERN_P][i];
                change[2 * screening->rows + i] = sensitivity[row + i] * gradient[PATTERN_Q][i];
            }
        }
    }
}

// Finds the p and q that minimise the squared length of column 0 + p column 1 + q column 2, and
// returns that length. A column that is negligible beside its length in `whole` is left out.
static double solve_pair(Gram gram, const Gram *whole, double *pq)
{
    double(*g)[3] = gram.of;
    double inverse[3] = {0};
    for (int k = 1; k < 3; k++) {
        inverse[k] = g[k][k] > GRAM_NOISE * 100 * whole->of[k][k] ? 1 / g[k][k] : 0;
        g[0][0] -= g[0][k] * g[0][k] * inverse[k];
        if (k == 1) {
            g[0][2] -= g[0][1] * g[1][2] * inverse[1];
            g[2][2] -= g[1][2] * g[1][2] * inverse[1];
        }
    }
    pq[1] = -g[0][2] * inverse[2];
    pq[0] = -(g[0][1] + g[1][2] * pq[1]) * inverse[1];
    return g[0][0];
}

static Gram gram_of(const Screening *screening, double *columns, int count)
{
    Gram gram = {0};
    for (int j = 0; j < count; j++) {
        for (int k = j; k < count; k++) {
            gram.of[j][k] = column_dot(column(screening, columns, j), column(screening, columns, k),
                                       screening->rows);
        }
    }
    return gram;
}

// Sets the edit's p and q to keep the formula's value most nearly as it was, and returns the sum of
// squares that is predicted once all parameters are fitted again.
static double predict(Screening *screening, Edit *edit)
{
    int count = uses(edit, PATTERN_Q) ? 3 : uses(edit, PATTERN_P) ? 2 : 1;
    Gram whole = gram_of(screening, screening->changes, count);
    bool changes_value = whole.of[0][0] != 0;
    solve_pair(whole, &whole, edit->parameters);

    column_add_multiple(screening->changes, 1, screening->residuals, screening->rows);
    for (int k = 0; k < count; k++) {
        whole.of[0][k] = column_dot(screening->changes, column(screening, screening->changes, k),
                                    screening->rows);
    }
    Gram projected = whole;
    for (int i = 0; i < screening->rank; i++) {
        double along[3] = {0};
        for (int k = !changes_value; k < count; k++) {
            along[k] = column_dot(column(screening, screening->basis, i),
                                  column(screening, screening->changes, k), screening->rows);
            for (int j = 0; j <= k; j++) {
                projected.of[j][k] -= along[j] * along[k];
            }
        }
    }
    double unused[2];
    return fabs(solve_pair(projected, &whole, unused)) + GRAM_NOISE * whole.of[0][0];
}

void screening_run(Screening *screening, const Candidate *candidate, Proposal *proposals, int count,
                   Random *random)
{
    memset(screening->residuals, 0, (size_t)screening->rows * sizeof(double));
    linearise(screening, candidate, proposals, count);
    orthonormalise(screening, candidate->shape.parameter_count);
    double present = project_out_basis(screening, screening->residuals) + 1e-300;
    for (int k = 0; k < count; k++) {
        Edit *edit = &proposals[k].edit;
        draw_parameters(screening, edit, random);
        find_changes(screening, edit, column(screening, screening->sensitivities, k));
        double predicted = sqrt(predict(screening, edit) / present);
        proposals[k].predicted = isnan(predicted) ? HUGE_VAL : predicted;
    }
}
