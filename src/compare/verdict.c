#include "compare/verdict.h"

#include <math.h>

// About what an 8-bit texture gives. 0.004 is one of its steps, and the worst texel of the Khronos
// glTF sample renderer's table is off by 0.024.
static const Tolerance EIGHT_BIT_TOLERANCE = {.rms = 0.004, .max = 0.025, .energy_gain = 0.004};

static const ChannelSet ANY_CHANNEL = ~0U;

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

// Of the fits with any of these channels, the nearest to the tolerance; or NULL.
static const Score *closest_fit(const Comparison *comparison, ChannelSet channels)
{
    const Tolerance *tolerance = &comparison->tolerance;
    const Score *closest = NULL;
    for (int i = 0; i < comparison->score_count; i++) {
        const Score *score = &comparison->scores[i];
        if (is_fit(score) && (score->channels & channels) &&
            (!closest || excess(tolerance, score) < excess(tolerance, closest))) {
            closest = score;
        }
    }
    return closest;
}

// A fit for each group of channels.
typedef struct {
    int count;
    const Score *fits[CHANNEL_COUNT];
    ChannelSet uncovered;
} Selection;

typedef const Score *FitChooser(const Comparison *comparison, ChannelSet channels);

static Selection select_fits(const Comparison *comparison, ChannelSet channels, FitChooser *choose)
{
    Selection selection = {.uncovered = channels};
    for (const Score *fit; (fit = choose(comparison, selection.uncovered));) {
        selection.fits[selection.count++] = fit;
        selection.uncovered &= ~fit->channels;
    }
    return selection;
}

static void describe_selection(const Comparison *comparison, const Selection *selection,
                               Buffer *out)
{
    for (int i = 0; i < selection->count; i++) {
        buffer_print(out, i > 0 ? " and " : "");
        describe_score(comparison, selection->fits[i], out);
    }
}

// As in "the closest fit, karis (...), is outside".
static void describe_closest(const Comparison *comparison, const Selection *closest, Buffer *out)
{
    buffer_print(out, closest->count > 1 ? "the closest fits, " : "the closest fit, ");
    describe_selection(comparison, closest, out);
    buffer_print(out, closest->count > 1 ? ", are outside" : ", is outside");
}

// Fits follow the true integral, so a table's own error makes good fits look bad.
static void blame_the_table(const Comparison *comparison, const Score *fit, Buffer *out)
{
    for (int i = 0; i < comparison->score_count; i++) {
        const Score *truth = &comparison->scores[i];
        if (truth->candidate.kind != CANDIDATE_TRUTH) {
            continue;
        }
        if (!truth->is_good_enough) {
            buffer_print(out, ", but so is the table itself against ");
            describe_score(comparison, truth, out);
        } else if (truth->pooled.max > fit->pooled.max / 2) {
            buffer_print(out, ", but the table itself is nearly as far from ");
            describe_score(comparison, truth, out);
        }
    }
}

static Answer judge_failing_fits(const Comparison *comparison, Buffer *out)
{
    Selection closest = select_fits(comparison, ANY_CHANNEL, closest_fit);
    buffer_print(out, "Keep the texture: ");
    describe_closest(comparison, &closest, out);
    buffer_print(out, " ");
    describe_tolerance(comparison, out);
    blame_the_table(comparison, closest.fits[0], out);
    return ANSWER_NO;
}

// The texture can go only if good fits cover all of its channels between them.
static Answer judge_good_fits(const Comparison *comparison, Buffer *out)
{
    Selection good = select_fits(comparison, comparison->channels, cheapest_good_fit);
    ChannelSet restricted = 0;
    for (int i = 0; i < good.count; i++) {
        restricted |= is_restricted(good.fits[i]) ? good.fits[i]->channels : 0;
    }
    if (good.count == 0) { // As with a fit of e alone, beside a and b.
        good.fits[good.count++] = cheapest_good_fit(comparison, ANY_CHANNEL);
    }
    bool is_needed = good.uncovered || restricted;
    if (is_needed) {
        buffer_printf(out, "The texture is still needed for %s", good.uncovered ? "" : "part of ");
        channel_set_describe(good.uncovered ? good.uncovered : restricted, out);
    }
    buffer_print(out, is_needed ? ", but " : "The texture can go: ");
    describe_selection(comparison, &good, out);
    buffer_print(out, good.count > 1 ? " are within " : " is within ");
    describe_tolerance(comparison, out);

    Selection closest = select_fits(comparison, good.uncovered, closest_fit);
    if (closest.count > 0) {
        buffer_print(out, "; for the rest, ");
        describe_closest(comparison, &closest, out);
        buffer_print(out, " it");
    }
    return is_needed ? ANSWER_PARTLY : ANSWER_YES;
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
    if (cheapest_good_fit(comparison, ANY_CHANNEL)) {
        comparison->answer = judge_good_fits(comparison, &text);
    } else if (closest_fit(comparison, ANY_CHANNEL)) {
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
