#include "compare/comparison.h"

#include "compare/sketch.h"
#include "compare/verdict.h"

typedef struct {
    Operand table;
    const Compute *compute;
    Arena *arena;
} Bench;

static bool fail_nothing_in_common(const Pairing *pairing, const char *name, Error *error)
{
    Buffer held = {0};
    channel_set_describe(pairing->candidate.held, &held);
    buffer_print(&held, ", and the table ");
    channel_set_describe(pairing->table.held, &held);
    if (buffer_check(&held, error)) {
        error_set(error, STATUS_BAD_INPUT,
                  "%s: it has %s; choose a fit or a table with a channel in common", name,
                  buffer_text(&held));
    }
    buffer_free(&held);
    return false;
}

static bool score_operand(const Bench *bench, Operand candidate, Score *score, Error *error)
{
    Pairing pairing = pairing_of(bench->table, candidate);
    if (!pairing.channels) {
        return fail_nothing_in_common(&pairing, score->candidate.name, error);
    }
    return pairing_measure(&pairing, bench->compute, score, error) &&
           operand_energy_gain(&candidate, &score->energy_gain, error) &&
           sketch_errors(&pairing, bench->arena, &score->errors, error);
}

static bool score_truth(const Bench *bench, Score *score, Error *error)
{
    Arena scratch = {0};
    Method exact = method_exact();
    Table truth;
    bool ok = table_integrate(&bench->table.table->layout, &exact, bench->compute, &scratch, &truth,
                              error) &&
              score_operand(bench, operand_of_table(&truth), score, error);
    arena_free(&scratch);
    return ok;
}

static bool score_candidate(const Bench *bench, const Candidate *candidate, Score *score,
                            Error *error)
{
    score->candidate = *candidate;
    if (candidate->kind == CANDIDATE_TRUTH) {
        score->candidate.name = "true integral";
        return score_truth(bench, score, error);
    }
    if (candidate->kind == CANDIDATE_TABLE) {
        return score_operand(bench, operand_of_table(candidate->table), score, error);
    }
    if (candidate->fit->target.kind != TARGET_TABLE) {
        return FAIL_INPUT(error, "%s: it is not a fit of a table; choose a model of its channels",
                          candidate->name);
    }
    return score_operand(bench, operand_of_fit(candidate->fit), score, error);
}

bool comparison_run(const ComparisonSpec *spec, const Compute *compute, Arena *arena,
                    Comparison *comparison, Error *error)
{
    if (spec->candidate_count < 1 || spec->candidate_count > MAX_CANDIDATES) {
        return FAIL_INPUT(error, "%s: %d fits and tables to compare it with; give 1 to %d",
                          spec->name, spec->candidate_count, MAX_CANDIDATES);
    }
    Bench bench = {operand_of_table(spec->table), compute, arena};
    *comparison = (Comparison){
        .name = spec->name,
        .layout = spec->table->layout,
        .channels = channel_set_independent(bench.table.known),
        .max_error = spec->max_error,
        .score_count = spec->candidate_count,
        .scores = arena_alloc(arena, (size_t)spec->candidate_count, sizeof(Score), error),
    };
    bool ok = comparison->scores && sketch_table(&bench.table, arena, &comparison->sketch, error) &&
              operand_energy_gain(&bench.table, &comparison->energy_gain, error);
    for (int i = 0; ok && i < spec->candidate_count; i++) {
        ok = score_candidate(&bench, &spec->candidates[i], &comparison->scores[i], error);
    }
    return ok && comparison_judge(comparison, arena, error);
}

bool comparison_check_limit(const Comparison *comparison, Error *error)
{
    for (int i = 0; comparison->max_error > 0 && i < comparison->score_count; i++) {
        const Score *score = &comparison->scores[i];
        if (score->not_finite > 0 || score->texel_count == 0) {
            return FAIL_CHECK(error,
                              "%s against %s: %zu texels are NaN or infinite, and %zu could be "
                              "compared; bake the table again",
                              comparison->name, score->candidate.name, score->not_finite,
                              score->texel_count);
        }
        if (score->pooled.max > comparison->max_error) {
            return FAIL_CHECK(
                error,
                "%s against %s: %s is off by %.3g at n_dot_v %.3f, roughness %.3f, "
                "above the limit of %g; use a better fit or table, or raise the limit",
                comparison->name, score->candidate.name,
                channel_get(score->worst_channel)->entry.name, score->pooled.max,
                score->worst_at.n_dot_v, score->worst_at.roughness, comparison->max_error);
        }
    }
    return true;
}
