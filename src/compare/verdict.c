#include "compare/verdict.h"

#include <math.h>

// About what an 8-bit texture gives. 0.004 is one of its steps, and the worst texel of the Khronos
// glTF sample renderer's table is off by 0.024.
static const Tolerance EIGHT_BIT_TOLERANCE = {.rms = 0.004, .max = 0.025, .energy_gain = 0.004};

static bool is_fit(const Score *score)
{
    return score->candidate.kind == CANDIDATE_FIT;
}

static bool is_restricted(const Score *score)
{
    const Model *model = is_fit(score) ? score->candidate.fit->model : NULL;
    return model && (model->min_roughness > 0 || model->ceiling > 0);
}

// What a candidate needs to be within tolerance, as a multiple of it.
static double excess(const Tolerance *tolerance, const Score *score)
{
    if (score->not_finite > 0 || score->texel_count == 0) {
        return (double)INFINITY;
    }
    double error = fmax(score->pooled.rms / tolerance->rms, score->pooled.max / tolerance->max);
    return fmax(error, score->energy_gain / tolerance->energy_gain); // fmax skips a NaN.
}

static void describe_restriction(const Score *score, Buffer *out)
{
    const Model *model = score->candidate.fit->model;
    if (model->min_roughness > 0) {
        buffer_printf(out, ", from roughness %g up", model->min_roughness);
    }
    if (model->ceiling > 0) {
        buffer_printf(out, ", clamped to %g", model->ceiling);
    }
}

void score_describe_scope(const Comparison *comparison, const Score *score, Buffer *out)
{
    if (score->channels != comparison->channels || is_restricted(score)) {
        channel_set_describe(score->channels, out);
        buffer_print(out, " only");
    }
    if (is_restricted(score)) {
        describe_restriction(score, out);
    }
}

// As in "dfg_fast (cost 15, rms 0.03, max 0.15)".
static void describe_score(const Comparison *comparison, const Score *score, Buffer *out)
{
    buffer_printf(out, "%s%s (", score->candidate.kind == CANDIDATE_TRUTH ? "the " : "",
                  score->candidate.name);
    size_t before_scope = out->size;
    score_describe_scope(comparison, score, out);
    buffer_print(out, out->size > before_scope ? "; " : "");
    if (is_fit(score)) {
        buffer_printf(out, "cost %d, ", score->candidate.fit->cost);
    }
    if (score->not_finite > 0) {
        buffer_printf(out, "NaN or infinite at %zu of %zu texels)", score->not_finite,
                      score->not_finite + score->texel_count);
    } else if (score->texel_count == 0) {
        buffer_print(out, "no texel to compare)");
    } else {
        buffer_printf(out, "rms %.2g, max %.2g", score->pooled.rms, score->pooled.max);
        if (channel_set_is_mixed(score->channels)) {
            buffer_printf(out, " in %s", channel_get(score->worst_channel)->entry.name);
        }
        if (score->energy_gain > comparison->tolerance.energy_gain) {
            buffer_printf(out, ", energy gain %.2g", score->energy_gain);
        }
        buffer_print(out, ")");
    }
}

static void describe_tolerance(const Comparison *comparison, Buffer *out)
{
    const Tolerance *tolerance = &comparison->tolerance;
    if (comparison->max_error > 0) {
        buffer_printf(out, "the given limit (max %g)", tolerance->max);
    } else {
        buffer_printf(out, "the 8-bit tolerance (rms %g, max %g, energy gain %g)", tolerance->rms,
                      tolerance->max, tolerance->energy_gain);
    }
}

// Of the good fits with any of these channels, the cheapest; or NULL.
static const Score *cheapest_good_fit(const Comparison *comparison, ChannelSet channels)
{
    const Score *cheapest = NULL;
    for (int i = 0; i < comparison->score_count; i++) {
        const Score *score = &comparison->scores[i];
        if (is_fit(score) && score->is_good_enough && (score->channels & channels) &&
            (!cheapest || score->candidate.fit->cost < cheapest->candidate.fit->cost)) {
            cheapest = score;
        }
    }
    return cheapest;
}

static const Score *closest_fit(const Comparison *comparison)
{
    const Tolerance *tolerance = &comparison->tolerance;
    const Score *closest = NULL;
    for (int i = 0; i < comparison->score_count; i++) {
        const Score *score = &comparison->scores[i];
        if (is_fit(score) && (!closest || excess(tolerance, score) < excess(tolerance, closest))) {
            closest = score;
        }
    }
    return closest;
}

// Fits follow the true integral, so a faulty table makes good fits look bad.
static void blame_the_table(const Comparison *comparison, Buffer *out)
{
    for (int i = 0; i < comparison->score_count; i++) {
        const Score *score = &comparison->scores[i];
        if (score->candidate.kind == CANDIDATE_TRUTH && !score->is_good_enough) {
            buffer_print(out, ", but so is the table itself against ");
            describe_score(comparison, score, out);
            return;
        }
    }
}

static Answer judge_failing_fits(const Comparison *comparison, Buffer *out)
{
    buffer_print(out, "Keep the texture: the closest fit, ");
    describe_score(comparison, closest_fit(comparison), out);
    buffer_print(out, ", is outside ");
    describe_tolerance(comparison, out);
    blame_the_table(comparison, out);
    return ANSWER_NO;
}

// The texture can go only if good fits cover all of its channels between them.
static Answer judge_good_fits(const Comparison *comparison, Buffer *out)
{
    const Score *chosen[CHANNEL_COUNT];
    int count = 0;
    ChannelSet uncovered = comparison->channels;
    ChannelSet restricted = 0;
    for (const Score *fit; (fit = cheapest_good_fit(comparison, uncovered));) {
        chosen[count++] = fit;
        restricted |= is_restricted(fit) ? fit->channels : 0;
        uncovered &= ~fit->channels;
    }
    if (count == 0) {
        chosen[count++] = cheapest_good_fit(comparison, ~0U);
    }
    buffer_print(out, uncovered || restricted ? "The texture is still needed for "
                                              : "The texture can go");
    if (uncovered) {
        channel_set_describe(uncovered, out);
    } else if (restricted) {
        buffer_print(out, "part of ");
        channel_set_describe(restricted, out);
    }
    for (int i = 0; i < count; i++) {
        buffer_print(out, i > 0 ? " and " : uncovered || restricted ? ", but " : ": ");
        describe_score(comparison, chosen[i], out);
    }
    buffer_print(out, count > 1 ? " are within " : " is within ");
    describe_tolerance(comparison, out);
    return uncovered || restricted ? ANSWER_PARTLY : ANSWER_YES;
}

static Answer judge_tables(const Comparison *comparison, Buffer *out)
{
    int agreeing = 0;
    buffer_print(out, comparison->name);
    for (int i = 0; i < comparison->score_count; i++) {
        const Score *score = &comparison->scores[i];
        agreeing += score->is_good_enough;
        buffer_printf(out, "%s %s ", i > 0 ? " and" : "",
                      score->is_good_enough ? "agrees with" : "differs from");
        describe_score(comparison, score, out);
    }
    buffer_print(out, ", judged by ");
    describe_tolerance(comparison, out);
    return agreeing == comparison->score_count ? ANSWER_YES : agreeing ? ANSWER_PARTLY : ANSWER_NO;
}

bool comparison_judge(Comparison *comparison, Arena *arena, Error *error)
{
    double limit = comparison->max_error;
    comparison->tolerance =
        limit > 0 ? (Tolerance){limit, limit, (double)INFINITY} : EIGHT_BIT_TOLERANCE;
    for (int i = 0; i < comparison->score_count; i++) {
        Score *score = &comparison->scores[i];
        score->is_good_enough = excess(&comparison->tolerance, score) <= 1;
    }
    Buffer text = {0};
    if (cheapest_good_fit(comparison, ~0U)) {
        comparison->answer = judge_good_fits(comparison, &text);
    } else if (closest_fit(comparison)) {
        comparison->answer = judge_failing_fits(comparison, &text);
    } else {
        comparison->answer = judge_tables(comparison, &text);
    }
    buffer_print(&text, ".");
    comparison->verdict =
        buffer_check(&text, error) ? arena_copy(arena, text.data, text.size, error) : NULL;
    buffer_free(&text);
    return comparison->verdict != NULL;
}
