#include "tool/compare/comparison.h"

#include <math.h>

#include "core/table/sampled_error.h"
#include "tool/compare/lobes.h"
#include "tool/compare/preview.h"
#include "tool/compare/truth.h"
#include "tool/compare/verdict.h"

typedef struct {
    Operand table;
    Operand truth; // On the sampled grid.
    Comparison *comparison;
    const Compute *compute;
    Arena *arena;
} Scorer;

static bool fail_nothing_in_common(const Pairing *pairing, const char *name, Error *error)
{
    Buffer held = {0};
    channel_set_describe(pairing->candidate.held, &held);
    buffer_print(&held, ", and the table ");
    channel_set_describe(pairing->reference.held, &held);
    if (buffer_check(&held, error)) {
        error_set(error, STATUS_BAD_INPUT,
                  "%s: it has %s; choose a fit or a table with a channel in common", name,
                  buffer_text(&held));
    }
    buffer_free(&held);
    return false;
}

static bool add_score(const Scorer *scorer, const Pairing *pairing, Candidate candidate,
                      ScoreSet *set, Error *error)
{
    if (!pairing->channels) {
        return fail_nothing_in_common(pairing, candidate.name, error);
    }
    Score *score = &set->scores[set->count++];
    score->candidate = candidate;
    return pairing_measure(pairing, scorer->compute, score, error) &&
           operand_energy_gain(&pairing->candidate, &score->energy_gain, error) &&
           preview_errors(pairing, &set->preview, scorer->arena, &score->errors, error);
}

// Whether every point of the grid is a texel of the table too. The grid's diagonal passes through
// each of its columns and rows.
static bool falls_on_texels(const Layout *grid, const Layout *table)
{
    bool on_texels = table->width > 1 || table->height > 1;
    for (int i = 0; i < grid->width; i++) {
        for (int side = 0; side < MAX_AXES; side++) {
            TexelAxis texels = layout_axis(table, side);
            double index = texel_axis_index(&texels, layout_point(grid, i, i % grid->height));
            on_texels &= fabs(index - floor(index + 0.5)) < 1e-9;
        }
    }
    return on_texels;
}

static bool score_sampled(const Scorer *scorer, Candidate candidate, Operand operand, Error *error)
{
    ScoreSet *set = &scorer->comparison->sampled;
    Score *score = &set->scores[set->count];
    Pairing pairing = pairing_of(scorer->truth, operand, &set->layout);
    if (!add_score(scorer, &pairing, candidate, set, error)) {
        return false;
    }
    score->is_unfiltered = operand.table && falls_on_texels(&set->layout, &operand.table->layout);

    // A candidate of fewer channels or a narrower scope is set beside the table's error in those.
    Score table = set->scores[0];
    bool is_narrower = pairing.channels != table.channels || score_is_restricted(score);
    pairing.candidate = scorer->table;
    bool ok = !is_narrower || pairing_measure(&pairing, scorer->compute, &table, error);
    score->sampled = score;
    score->table_in_scope = table.pooled;
    return ok;
}

static bool score_against_table(const Scorer *scorer, Candidate candidate, Operand operand,
                                Score *sampled, Error *error)
{
    ScoreSet *set = &scorer->comparison->against_table;
    Pairing pairing = pairing_of(scorer->table, operand, &set->layout);
    set->scores[set->count].sampled = sampled;
    return add_score(scorer, &pairing, candidate, set, error);
}

static bool score_truth(const Scorer *scorer, Error *error)
{
    const Comparison *comparison = scorer->comparison;
    Candidate candidate = {CANDIDATE_TRUTH, .name = "true integral"};
    Arena scratch = {0};
    Table truth = *scorer->truth.table;
    bool ok = (comparison->has_fitted_texels ||
               truth_tabulate(&comparison->layout, scorer->compute, &scratch, &truth, error)) &&
              score_against_table(scorer, candidate, operand_of_table(&truth),
                                  comparison->sampled.scores, error);
    arena_free(&scratch);
    return ok;
}

static bool score_candidate(const Scorer *scorer, Candidate candidate, Error *error)
{
    if (candidate.kind == CANDIDATE_TRUTH) {
        return score_truth(scorer, error);
    }
    if (candidate.fit && candidate.fit->target.kind != TARGET_TABLE) {
        return FAIL_INPUT(error, "%s: it is not a fit of a table; choose a model of its channels",
                          candidate.name);
    }
    const ScoreSet *sampled = &scorer->comparison->sampled;
    Operand operand =
        candidate.fit ? operand_of_fit(candidate.fit) : operand_of_table(candidate.table);
    return score_against_table(scorer, candidate, operand, &sampled->scores[sampled->count],
                               error) &&
           score_sampled(scorer, candidate, operand, error);
}

static bool has_fitted_texels(const ComparisonSpec *spec)
{
    bool found = spec->table->layout.convention.texel_values == TEXELS_FITTED;
    for (int i = 0; i < spec->candidate_count; i++) {
        const Table *other = spec->candidates[i].table;
        found |= other && other->layout.convention.texel_values == TEXELS_FITTED;
    }
    return found;
}

static bool start_set(const Scorer *scorer, const Operand *reference, const Layout *layout,
                      ScoreSet *set, Error *error)
{
    set->layout = *layout;
    set->scores = arena_alloc(scorer->arena, MAX_CANDIDATES + 1, sizeof(Score), error);
    return set->scores && preview_values(reference, layout, scorer->arena, &set->preview, error);
}

static bool score_all(const Scorer *scorer, const ComparisonSpec *spec, Error *error)
{
    Comparison *comparison = scorer->comparison;
    const Layout *grid = &scorer->truth.table->layout;
    Candidate table = {CANDIDATE_TABLE, spec->name, .table = spec->table,
                       .findings = spec->findings};
    bool ok = start_set(scorer, &scorer->truth, grid, &comparison->sampled, error) &&
              start_set(scorer, &scorer->table,
                        comparison->has_fitted_texels ? grid : &comparison->layout,
                        &comparison->against_table, error) &&
              score_sampled(scorer, table, scorer->table, error);
    for (int i = 0; ok && i < spec->candidate_count; i++) {
        ok = score_candidate(scorer, spec->candidates[i], error);
    }
    return ok;
}

bool comparison_run(const ComparisonSpec *spec, const Compute *compute, Arena *arena,
                    Comparison *comparison, Error *error)
{
    if (spec->candidate_count < 1 || spec->candidate_count > MAX_CANDIDATES) {
        return FAIL_INPUT(error, "%s: %d fits and tables to compare it with; give 1 to %d",
                          spec->name, spec->candidate_count, MAX_CANDIDATES);
    }
    if (convention_lobe_fit(&spec->table->layout.convention)) {
        return lobes_compare(spec, compute, arena, comparison, error);
    }
    Scorer scorer = {operand_of_table(spec->table), .comparison = comparison, compute, arena};
    *comparison = (Comparison){
        .name = spec->name,
        .origin = spec->origin,
        .layout = spec->table->layout,
        .channels = channel_set_independent(scorer.table.known),
        .max_error = spec->max_error,
        .has_fitted_texels = has_fitted_texels(spec),
    };
    Layout grid = sampled_layout(&comparison->layout);
    Arena scratch = {0};
    Table truth;
    bool ok = truth_tabulate(&grid, compute, &scratch, &truth, error);
    if (ok) {
        scorer.truth = operand_of_table(&truth);
        ok = score_all(&scorer, spec, error) && comparison_judge(comparison, arena, error);
    }
    arena_free(&scratch);
    return ok;
}

static bool check_limit(const Comparison *comparison, const Score *score, Error *error)
{
    bool is_fit = score->candidate.kind == CANDIDATE_FIT;
    const char *first = is_fit ? score->candidate.name : comparison->name;
    const char *second = is_fit ? "true integral" : score->candidate.name;
    if (score->not_finite > 0 || score->texel_count == 0) {
        return FAIL_CHECK(error,
                          "%s against %s: %zu points are NaN or infinite, and %zu could be "
                          "compared; bake the table again",
                          first, second, score->not_finite, score->texel_count);
    }
    const char *findings = is_fit ? NULL
                           : score->candidate.findings
                               ? score->candidate.findings
                               : comparison_table(comparison)->candidate.findings;
    return score->pooled.max <= comparison->max_error ||
           FAIL_CHECK(error,
                      "%s against %s%s: %s is off by %.3g at n_dot_v %.3f, roughness %.3f, above "
                      "the limit of %g; %s%s",
                      first, second, !is_fit && comparison->has_fitted_texels ? ", as sampled" : "",
                      channel_get(score->worst_channel)->entry.name, score->pooled.max,
                      score->worst_at.n_dot_v, score->worst_at.roughness, comparison->max_error,
                      findings ? "splitsum inspect gives the remedy for its faults: "
                               : "use a better fit or table, or raise the limit",
                      findings ? findings : "");
}

bool comparison_check_limit(const Comparison *comparison, Error *error)
{
    if (comparison->is_of_lobes) {
        return lobe_distances_check(&comparison_table(comparison)->lobes, comparison->max_error,
                                    error) ||
               FAIL_WITHIN(error, "%s", comparison->name);
    }
    const ScoreSet *set = &comparison->against_table;
    bool ok = true;
    for (int i = 0; ok && comparison->max_error > 0 && i < set->count; i++) {
        ok = check_limit(comparison, score_judged(&set->scores[i]), error);
    }
    return ok;
}
