#include "tool/compare/verdict.h"

#include <math.h>
#include <string.h>

#include "core/integrate/own_brdf.h"

// Rounding to 8 bits moves a value by half a step at most, with an rms of 0.0011. A value that two
// others imply, such as a = e - b, moves by up to one step, and raises the pooled rms to 0.0014.
static const Tolerance EIGHT_BIT_ROUNDING = {
    .rms = 0.0015, .max = 1.0 / 255, .energy_gain = 1.0 / 255};

static const ChannelSet ANY_CHANNEL = ~0U;

static bool is_fit(const Score *score)
{
    return score->candidate.kind == CANDIDATE_FIT;
}

bool score_is_restricted(const Score *score)
{
    const Model *model = is_fit(score) ? score->candidate.fit->model : NULL;
    return model && (model->min_roughness > 0 || model->ceiling > 0);
}

// Without a limit, a fit must be as close to the true integral as the table is, or within 8-bit
// rounding. Two tables' texels must agree to within that rounding.
static Tolerance tolerance_for(const Comparison *comparison, const Score *score)
{
    if (comparison->max_error > 0) {
        return (Tolerance){comparison->max_error, comparison->max_error, (double)INFINITY};
    }
    if (score != score->sampled) {
        // The user's BRDF may gain energy, and a table that agrees with another shares its gain.
        Tolerance tolerance = EIGHT_BIT_ROUNDING;
        tolerance.energy_gain += fmax(comparison_table(comparison)->energy_gain, 0);
        return tolerance;
    }
    return (Tolerance){
        fmax(score->table_in_scope.rms, EIGHT_BIT_ROUNDING.rms),
        fmax(score->table_in_scope.max, EIGHT_BIT_ROUNDING.max),
        fmax(comparison_table(comparison)->energy_gain, EIGHT_BIT_ROUNDING.energy_gain)};
}

// The score's worst figure as a multiple of its tolerance. At most 1 passes.
static double tolerance_ratio(const Comparison *comparison, const Score *score)
{
    if (score->not_finite > 0 || score->texel_count == 0) {
        return (double)INFINITY;
    }
    Tolerance tolerance = tolerance_for(comparison, score);
    double error = fmax(score->pooled.rms / tolerance.rms, score->pooled.max / tolerance.max);
    return fmax(error, score->energy_gain / tolerance.energy_gain); // fmax skips a NaN.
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
    if ((comparison->channels & ~score->channels) || score_is_restricted(score)) {
        channel_set_describe(score->channels, out);
        buffer_print(out, " only");
    }
    if (score_is_restricted(score)) {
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
        buffer_printf(out, "NaN or infinite at %zu of %zu points)", score->not_finite,
                      score->not_finite + score->texel_count);
    } else if (score->texel_count == 0) {
        buffer_print(out, "no point to compare)");
    } else {
        buffer_printf(out, "rms %.2g, max %.2g", score->pooled.rms, score->pooled.max);
        if (channel_set_is_mixed(score->channels)) {
            buffer_printf(out, " in %s", channel_get(score->worst_channel)->entry.name);
        }
        if (score->energy_gain > tolerance_for(comparison, score).energy_gain) {
            buffer_printf(out, ", energy gain %.2g", score->energy_gain);
        }
        buffer_print(out, ")");
    }
}

static bool is_as_close(double own, double table)
{
    return own == table || fmax(own, table) / fmin(own, table) < 1.005;
}

// As in "3.1 times closer".
static void describe_ratio(double own, double table, Buffer *out)
{
    double ratio = fmax(own, table) / fmin(own, table);
    if (is_as_close(own, table)) {
        buffer_print(out, "as close");
        return;
    }
    if (isfinite(ratio)) {
        buffer_printf(out, "%.*f times ", ratio < 1.1 ? 2 : ratio < 10, ratio);
    }
    buffer_print(out, own < table ? "closer" : "farther");
}

// A sentence that sets a sampled score beside the table's.
static void describe_closeness(const Comparison *comparison, const Score *score, Buffer *out)
{
    Deviation table = score->table_in_scope;
    if (isnan(table.max) || isnan(score->pooled.max)) {
        return;
    }
    bool is_alike = (score->pooled.rms < table.rms) == (score->pooled.max < table.max) ||
                    is_as_close(score->pooled.rms, table.rms) ||
                    is_as_close(score->pooled.max, table.max);
    buffer_printf(out, " Against the true integral, %s is ", score->candidate.name);
    describe_ratio(score->pooled.rms, table.rms, out);
    buffer_printf(out, " in rms%s ", is_alike ? " and" : ", but");
    describe_ratio(score->pooled.max, table.max, out);
    buffer_printf(out, " at worst, compared with %s as sampled (", comparison->name);
    size_t before_scope = out->size;
    score_describe_scope(comparison, score, out);
    if (out->size == before_scope && (comparison_table(comparison)->channels & ~score->channels)) {
        channel_set_describe(score->channels, out); // The table's own figures have its e too.
    }
    buffer_printf(out, "%srms %.2g, max %.2g).", out->size > before_scope ? "; " : "", table.rms,
                  table.max);
}

// As in "is within the given limit (max 0.01)".
static void describe_standing(const Comparison *comparison, int fit_count, bool is_good,
                              Buffer *out)
{
    buffer_print(out, fit_count > 1 ? " are " : " is ");
    if (comparison->max_error > 0) {
        buffer_printf(out, "%s the given limit (max %g)", is_good ? "within" : "outside",
                      comparison->max_error);
    } else {
        buffer_print(out, is_good ? "good enough" : "not good enough");
    }
}

// A fit that covers the whole table comes before one with a narrower scope, whatever it costs.
static bool is_preferred(const Score *score, const Score *than)
{
    return score_is_restricted(score) == score_is_restricted(than)
               ? score->candidate.fit->cost < than->candidate.fit->cost
               : score_is_restricted(than);
}

// Of the good fits with any of these channels, the cheapest; or NULL.
static const Score *cheapest_good_fit(const Comparison *comparison, ChannelSet channels)
{
    const Score *cheapest = NULL;
    for (int i = 0; i < comparison->sampled.count; i++) {
        const Score *score = &comparison->sampled.scores[i];
        if (is_fit(score) && score->is_good_enough && (score->channels & channels) &&
            (!cheapest || is_preferred(score, cheapest))) {
            cheapest = score;
        }
    }
    return cheapest;
}

// Of the fits with any of these channels, the nearest to the tolerance; or NULL.
static const Score *closest_fit(const Comparison *comparison, ChannelSet channels)
{
    const Score *closest = NULL;
    for (int i = 0; i < comparison->sampled.count; i++) {
        const Score *score = &comparison->sampled.scores[i];
        if (is_fit(score) && (score->channels & channels) &&
            (!closest ||
             tolerance_ratio(comparison, score) < tolerance_ratio(comparison, closest))) {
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
    buffer_print(out, ",");
    describe_standing(comparison, closest->count, false, out);
}

static void describe_each_closeness(const Comparison *comparison, const Selection *selection,
                                    Buffer *out)
{
    for (int i = 0; i < selection->count; i++) {
        describe_closeness(comparison, selection->fits[i], out);
    }
}

static Answer judge_failing_fits(const Comparison *comparison, Buffer *out)
{
    Selection closest = select_fits(comparison, ANY_CHANNEL, closest_fit);
    buffer_print(out, "Keep the texture: ");
    describe_closest(comparison, &closest, out);
    buffer_print(out, ".");
    describe_each_closeness(comparison, &closest, out);
    return ANSWER_NO;
}

// Fits replace the texture only if the good ones together cover all of its channels.
static Answer judge_good_fits(const Comparison *comparison, Buffer *out)
{
    Selection good = select_fits(comparison, comparison->channels, cheapest_good_fit);
    ChannelSet restricted = 0;
    for (int i = 0; i < good.count; i++) {
        restricted |= score_is_restricted(good.fits[i]) ? good.fits[i]->channels : 0;
    }
    if (good.count == 0) { // For example, a fit of e alone against a table of a and b.
        good.fits[good.count++] = cheapest_good_fit(comparison, ANY_CHANNEL);
    }
    bool is_needed = good.uncovered || restricted;
    if (is_needed) {
        buffer_printf(out, "The texture is still needed for %s", good.uncovered ? "" : "part of ");
        channel_set_describe(good.uncovered ? good.uncovered : restricted, out);
    }
    buffer_print(out, is_needed ? ", but " : "The texture can go: ");
    describe_selection(comparison, &good, out);
    describe_standing(comparison, good.count, true, out);

    Selection closest = select_fits(comparison, good.uncovered, closest_fit);
    if (closest.count > 0) {
        buffer_print(out, "; for the rest, ");
        describe_closest(comparison, &closest, out);
    }
    buffer_print(out, ".");
    describe_each_closeness(comparison, &good, out);
    describe_each_closeness(comparison, &closest, out);
    return is_needed ? ANSWER_PARTLY : ANSWER_YES;
}

static ValueRange ior_range(const Convention *convention)
{
    double first = convention->iors[0];
    double last = convention->iors[max_int(convention->ior_count - 1, 0)];
    return (ValueRange){fmin(first, last), fmax(first, last)};
}

static void describe_iors(ValueRange range, Buffer *out)
{
    buffer_printf(out, "ior %g", range.low);
    if (range.high > range.low) {
        buffer_printf(out, " to %g", range.high);
    }
}

// Two of the user's BRDFs are taken to be the same if they are written alike.
static bool is_same_brdf(const Convention *first, const Convention *second)
{
    if (!first->brdf || !second->brdf) {
        return first->brdf == second->brdf && first->visibility == second->visibility;
    }
    const Formula *a = &first->brdf->formula;
    const Formula *b = &second->brdf->formula;
    bool same = a->let_count == b->let_count && strcmp(a->outputs->text, b->outputs->text) == 0;
    for (int i = 0; same && i < a->let_count; i++) {
        same = strcmp(a->lets[i].text, b->lets[i].text) == 0;
    }
    return same;
}

// If the second table is of another BRDF or ior than the first, says so and returns true. The two
// are not ranked then, since both were measured against the first's integral.
static bool describe_other_integral(const Comparison *comparison, const Score *score, Buffer *out)
{
    const Convention *first = &comparison->layout.convention;
    const Convention *second = &score->candidate.table->layout.convention;
    ValueRange wanted = ior_range(first);
    ValueRange held = ior_range(second);
    bool other_brdf = false;
    bool other_ior = false;
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        const Integral *integral = channel_get(id)->integral;
        if (integral && channel_set_has(score->channels, id)) {
            other_brdf |= integral->is_of_specular && !is_same_brdf(first, second);
            other_ior |=
                integral->inputs[INPUT_IOR] && (wanted.low < held.low || wanted.high > held.high);
        }
    }
    if (!other_brdf && !other_ior) {
        return false;
    }
    for (int i = 0; i < 2; i++) {
        buffer_printf(out, i == 0 ? " They hold different integrals: %s is for " : ", and %s for ",
                      i == 0 ? comparison->name : score->candidate.name);
        if (other_brdf) {
            const char *name = i == 1 && first->brdf && second->brdf
                                   ? "another formula"
                                   : convention_brdf_name(i == 0 ? first : second);
            buffer_printf(out, "%s%s", name, other_ior ? " at " : "");
        }
        if (other_ior) {
            describe_iors(i == 0 ? wanted : held, out);
        }
    }
    buffer_printf(out,
                  ". Both are measured against the first, so compare %s alone for its own error.",
                  score->candidate.name);
    return true;
}

static Answer judge_tables(const Comparison *comparison, Buffer *out)
{
    const ScoreSet *set = &comparison->against_table;
    int agreeing = 0;
    buffer_printf(out, "%s, %s", comparison->has_fitted_texels ? "As sampled" : "At its texels",
                  comparison->name);
    for (int i = 0; i < set->count; i++) {
        const Score *score = &set->scores[i];
        agreeing += score->is_good_enough;
        buffer_printf(out, "%s %s ", i > 0 ? " and" : "",
                      score->is_good_enough ? "agrees with" : "differs from");
        describe_score(comparison, score, out);
    }
    const Tolerance *tolerance = &comparison->tolerance;
    if (comparison->max_error > 0) {
        buffer_printf(out, ", judged by the given limit (max %g).", tolerance->max);
    } else {
        buffer_printf(out, ", judged by 8-bit rounding (rms %.2g, max %.2g).", tolerance->rms,
                      tolerance->max);
    }
    const Score *table = comparison_table(comparison);
    if (comparison->sampled.count == 1 && !comparison->has_fitted_texels && table->texel_count &&
        !table->is_unfiltered) {
        buffer_printf(out, " A shader that samples it sees rms %.2g, max %.2g.", table->pooled.rms,
                      table->pooled.max);
    }
    for (int i = 1; i < comparison->sampled.count; i++) {
        const Score *other = &comparison->sampled.scores[i];
        if (!describe_other_integral(comparison, other, out)) {
            describe_closeness(comparison, other, out);
        }
    }
    return agreeing == set->count ? ANSWER_YES : agreeing ? ANSWER_PARTLY : ANSWER_NO;
}

static void describe_what_is_missed(const Comparison *comparison, Buffer *out)
{
    for (int i = 0; i < comparison->sampled.count; i++) {
        const Score *score = &comparison->sampled.scores[i];
        if (score->is_unfiltered) {
            buffer_printf(out,
                          " The points all fall on the texels of %s, so its figures lack the "
                          "error between texels, which may be far larger.",
                          score->candidate.name);
        }
    }
    if (comparison->layout.depth > 1) {
        buffer_printf(out,
                      " The sampled figures are from %d of the %d slices of %s, and lack the error "
                      "between slices.",
                      comparison->sampled.layout.depth, comparison->layout.depth, comparison->name);
    }
}

bool comparison_judge(Comparison *comparison, Arena *arena, Error *error)
{
    const ScoreSet *set = &comparison->against_table;
    for (int i = 0; i < set->count; i++) {
        Score *score = &set->scores[i];
        score->is_good_enough = tolerance_ratio(comparison, score_judged(score)) <= 1;
        score->sampled->is_good_enough = score->is_good_enough;
    }
    const Score *closest = closest_fit(comparison, ANY_CHANNEL);
    bool has_fits = closest != NULL;
    comparison->tolerance = tolerance_for(comparison, has_fits ? closest : set->scores);
    Buffer text = {0};
    if (cheapest_good_fit(comparison, ANY_CHANNEL)) {
        comparison->answer = judge_good_fits(comparison, &text);
    } else if (has_fits) {
        comparison->answer = judge_failing_fits(comparison, &text);
    } else {
        comparison->answer = judge_tables(comparison, &text);
    }
    describe_what_is_missed(comparison, &text);
    if (has_fits && comparison->max_error == 0) {
        buffer_printf(&text,
                      " A fit is good enough if each figure is within the table's, or within 8-bit "
                      "rounding (rms %.2g, max %.2g).",
                      EIGHT_BIT_ROUNDING.rms, EIGHT_BIT_ROUNDING.max);
    }
    comparison->verdict =
        buffer_check(&text, error) ? arena_copy(arena, text.data, text.size, error) : NULL;
    buffer_free(&text);
    return comparison->verdict != NULL;
}
