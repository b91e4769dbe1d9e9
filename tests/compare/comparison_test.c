#include <math.h>
#include <string.h>

#include "base/random.h"
#include "compare/fixtures.h"

static const Candidate TRUTH = {.kind = CANDIDATE_TRUTH};

static const Score *score_of(const Table *table, Candidate candidate)
{
    return compare_with(table, &candidate, 1)->scores;
}

static Candidate table_candidate(const Table *table)
{
    return (Candidate){CANDIDATE_TABLE, "other", .table = table};
}

static void assert_says(const Comparison *comparison, Answer answer, const char *words)
{
    cr_assert(strstr(comparison->verdict, words), "no \"%s\" in: %s", words, comparison->verdict);
    cr_assert_eq(comparison->answer, answer, "%s", comparison->verdict);
}

// Over n texel centres, the mean of x^2 is 1/3 - 1 / (12 n^2), and that of x is 1/2.
Test(compare, errors_match_their_closed_forms)
{
    const Fit *fit = split_sum_fit("0.8 * k * n_dot_v", "0.25 * roughness + 0.01");
    const Score *score = score_of(plane_table(layout_of(10, 7)), fit_candidate("fit", fit));
    double mean_square = 0.09 * (1.0 / 3 - 1.0 / 1200);

    ASSERT_NEAR(score->pooled.rms, sqrt((mean_square + 1e-4) / 2), 1e-6);
    ASSERT_NEAR(score->pooled.max, 0.3 * 0.95, 1e-6);
    cr_assert_eq(score->worst_channel, CHANNEL_A);
    ASSERT_NEAR(score->worst_at.n_dot_v, 0.95, 1e-12);
    ASSERT_NEAR(score->by_channel[CHANNEL_B].rms, 0.01, 1e-6);
    ASSERT_NEAR(score->dielectric.max, 0.04 * 0.3 * 0.95 + 0.01, 1e-6);
    ASSERT_NEAR(score->metal.max, 0.3 * 0.95 + 0.01, 1e-6);
    ASSERT_NEAR(score->metal.rms, sqrt(mean_square + 2 * 0.15 * 0.01 + 1e-4), 1e-6);
    ASSERT_NEAR(score->energy_gain, 0.06, 1e-6); // At the corner, past the last texel.
    cr_assert_eq(score->texel_count, 70);
}

static Layout random_layout(Random *random, int smallest, int largest)
{
    static const ChannelId PAIRS[][3] = {
        {CHANNEL_A, CHANNEL_B, CHANNEL_ZERO},
        {CHANNEL_B, CHANNEL_E, CHANNEL_SHEEN},
        {CHANNEL_ONE, CHANNEL_E, CHANNEL_A},
    };
    Layout layout = layout_with(layout_of(1, 1), PAIRS[random_below(random, 3)], 3);
    layout.width = smallest + random_below(random, largest - smallest);
    layout.height = smallest + random_below(random, largest - smallest);
    Convention *convention = &layout.convention;
    do {
        convention->x = catalog_row(&AXES, random_below(random, (int)AXES.count));
        convention->y = catalog_row(&AXES, random_below(random, (int)AXES.count));
    } while (convention->x->is_roughness == convention->y->is_roughness);
    convention->grid = catalog_row(&GRIDS, random_below(random, (int)GRIDS.count));
    convention->flip_y = random_below(random, 2);
    return layout;
}

Test(compare, one_function_agrees_with_itself_in_any_two_conventions)
{
    Random random = {5};
    for (int trial = 0; trial < 30; trial++) {
        Layout fine = random_layout(&random, 150, 200);
        fine.convention.grid = catalog_find(&GRIDS, "ends");
        const Score *score = score_of(plane_table(random_layout(&random, 1, 40)),
                                      table_candidate(plane_table(fine)));
        cr_assert(channel_set_has(score->channels, CHANNEL_A));
        cr_assert_not(channel_set_has(score->channels, CHANNEL_E));
        ASSERT_NEAR(score->pooled.max, 0, 0.006); // Filtering along alpha, near roughness 0.
    }
}

Test(compare, the_sketch_has_one_orientation_for_every_convention)
{
    Random random = {6};
    Candidate fit = fit_candidate("fit", split_sum_fit("k * n_dot_v", "0 * roughness"));
    for (int trial = 0; trial < 20; trial++) {
        const Comparison *comparison =
            compare_with(plane_table(random_layout(&random, 2, 200)), &fit, 1);
        const Sketch *sketch = &comparison->sketch;
        double worst = 0;
        for (int i = 0; i < sketch->columns * sketch->rows; i++) {
            int column = i % sketch->columns;
            int row = i / sketch->columns;
            double a = sketch->n_dot_v[column] / 2;
            double b = sketch->roughness[row] / 4;
            worst = fmax(worst, fabs(sketch->values.planes[CHANNEL_A][i] - a));
            worst = fmax(worst, fabs(comparison->scores->errors.planes[CHANNEL_A][i] - a));
            worst = fmax(worst, fabs(comparison->scores->errors.planes[CHANNEL_B][i] + b));
            worst += column > 0 && sketch->n_dot_v[column] <= sketch->n_dot_v[column - 1];
            worst += row > 0 && sketch->roughness[row] <= sketch->roughness[row - 1];
        }
        ASSERT_NEAR(worst, 0, 1e-6);
    }
}

Test(compare, one_bad_texel_of_a_large_table_is_found)
{
    Table *table = exact_table(layout_of(700, 300));
    table->values[2 * (123 * 700 + 457) + 1] += 0.5f;
    const Comparison *comparison = compare_with(table, &TRUTH, 1);
    const Score *score = comparison->scores;
    ASSERT_NEAR(score->pooled.max, 0.5, 1e-6);
    cr_assert_eq(score->worst_channel, CHANNEL_B);
    ASSERT_NEAR(score->worst_at.n_dot_v, 457.5 / 700, 1e-12);
    ASSERT_NEAR(score->worst_at.roughness, 123.5 / 300, 1e-12);
    cr_assert_gt(comparison->energy_gain, 0.4);
    assert_says(comparison, ANSWER_NO, "lut differs from the true integral");
}

Test(compare, the_thread_count_changes_nothing)
{
    Candidate candidates[] = {TRUTH, fit_candidate("fit", split_sum_fit("k * n_dot_v", "0.1"))};
    ComparisonSpec spec = {"lut", plane_table(layout_of(150, 90)), candidates, 2, 0};
    Buffer texts[2] = {0};
    for (int i = 0; i < 2; i++) {
        Compute compute = {.threads = 1 + 4 * i};
        Comparison comparison;
        ASSERT_OK(comparison_run(&spec, &compute, &test_arena, &comparison, &test_error));
        comparison_write_json(&comparison, &(JsonWriter){.out = &texts[i]});
    }
    cr_assert_str_eq(texts[0].data, texts[1].data);
    buffer_free(&texts[0]);
    buffer_free(&texts[1]);
}

Test(compare, only_the_channels_in_common_are_compared)
{
    Table *table = plane_table(layout_of(8, 8));
    Candidate fit = fit_candidate("energy", channel_fit(CHANNEL_E, "k * n_dot_v/2 + roughness/4"));
    const Comparison *comparison = compare_with(table, &fit, 1);
    cr_assert_eq(comparison->scores->channels, channel_bit(CHANNEL_E));
    ASSERT_NEAR(comparison->scores->metal.max, 0, 1e-6);
    cr_assert(isnan(comparison->scores->dielectric.max));
    assert_says(comparison, ANSWER_PARTLY, "still needed for a and b, but energy (e only;");

    fit = fit_candidate("cloth", channel_fit(CHANNEL_SHEEN, "k * n_dot_v"));
    ComparisonSpec spec = {"lut", table, &fit, 1, 0};
    Compute compute = compute_default();
    Comparison refused;
    ASSERT_FAILS(comparison_run(&spec, &compute, &test_arena, &refused, &test_error),
                 STATUS_BAD_INPUT, "cloth: it has sheen, and the table a and b");
}

Test(compare, sheen_is_relative_above_one_and_keeps_to_its_models_scope)
{
    Table *table = plane_table(layout_with(layout_of(10, 10), (ChannelId[]){CHANNEL_SHEEN}, 1));
    Fit fit = *channel_fit(CHANNEL_SHEEN, "k + 0 * n_dot_v");
    Candidate candidate = fit_candidate("cloth", &fit);
    ASSERT_NEAR(score_of(table, candidate)->pooled.max, 0.5, 1e-6);

    fit.model = &(Model){.min_roughness = 0.3, .ceiling = 1};
    const Comparison *comparison = compare_with(table, &candidate, 1);
    cr_assert_eq(comparison->scores->texel_count, 70);
    cr_assert_eq(comparison->scores->not_finite, 0);
    ASSERT_NEAR(comparison->scores->pooled.max, 0, 1e-6);
    assert_says(comparison, ANSWER_PARTLY, "sheen only, from roughness 0.3 up, clamped to 1");
}

Test(compare, the_verdict_names_the_cheapest_fits_that_cover_the_table)
{
    Candidate fits[] = {
        fit_candidate("crude", split_sum_fit("k * n_dot_v", "roughness")),
        fit_candidate("dear", split_sum_fit("k * sqrt(n_dot_v * n_dot_v / 4)", "roughness / 4")),
        fit_candidate("cheap", split_sum_fit("k * 0.502 * n_dot_v", "0.25 * roughness")),
        fit_candidate("cloth", channel_fit(CHANNEL_SHEEN, "2 * k + 0 * n_dot_v")),
    };
    Table *table = plane_table(layout_of(8, 8));
    assert_says(compare_with(table, fits, 1), ANSWER_NO,
                "Keep the texture: the closest fit, crude");
    assert_says(compare_with(table, fits, 1), ANSWER_NO, "energy gain 1)");
    assert_says(compare_with(table, fits, 3), ANSWER_YES, "The texture can go: cheap (");
    assert_says(compare_with(table, (Candidate[]){fits[0], TRUTH}, 2), ANSWER_NO,
                "but so is the table itself");

    ChannelId channels[] = {CHANNEL_B, CHANNEL_E, CHANNEL_SHEEN};
    table = plane_table(layout_with(layout_of(8, 8), channels, 3));
    assert_says(compare_with(table, fits, 3), ANSWER_PARTLY, "still needed for sheen");
    assert_says(compare_with(table, fits, 4), ANSWER_YES, "are within");

    Candidate poor = fit_candidate("poor", channel_fit(CHANNEL_SHEEN, "k * n_dot_v"));
    assert_says(compare_with(table, (Candidate[]){fits[2], poor}, 2), ANSWER_PARTLY,
                "for the rest, the closest fit, poor (sheen only");
    const Comparison *failing = compare_with(table, (Candidate[]){fits[0], poor}, 2);
    assert_says(failing, ANSWER_NO, "crude (a and b only");
    assert_says(failing, ANSWER_NO, "poor (sheen only");
}

Test(compare, a_limit_is_the_criterion_and_the_gate)
{
    Candidate fit = fit_candidate("fit", split_sum_fit("k * n_dot_v / 2 + 0.1", "roughness / 4"));
    ComparisonSpec spec = {"lut", plane_table(layout_of(8, 8)), &fit, 1, 0.101};
    Compute compute = compute_default();
    Comparison comparison;
    ASSERT_OK(comparison_run(&spec, &compute, &test_arena, &comparison, &test_error));
    ASSERT_OK(comparison_check_limit(&comparison, &test_error));
    assert_says(&comparison, ANSWER_YES, "the given limit (max 0.101)");

    spec.max_error = 0.099;
    ASSERT_OK(comparison_run(&spec, &compute, &test_arena, &comparison, &test_error));
    cr_assert_eq(comparison.answer, ANSWER_NO);
    ASSERT_FAILS(comparison_check_limit(&comparison, &test_error), STATUS_CHECK_FAILED,
                 "a is off by 0.1 ");
}

Test(compare, texels_that_are_not_finite_are_counted_and_never_pass)
{
    Table *table = exact_table(layout_of(4, 4));
    table->values[0] = NAN;
    table->values[7] = INFINITY;
    Comparison comparison = *compare_with(table, &TRUTH, 1);
    cr_assert_eq(comparison.scores->not_finite, 2);
    ASSERT_NEAR(comparison.scores->pooled.max, 0, 1e-6);
    assert_says(&comparison, ANSWER_NO, "NaN or infinite at 2 of 16 texels");
    comparison.max_error = 1;
    ASSERT_FAILS(comparison_check_limit(&comparison, &test_error), STATUS_CHECK_FAILED, "NaN");
}

Test(compare, the_text_is_aligned_within_100_columns_whatever_the_names)
{
    Table *table = plane_table(layout_of(8, 8));
    Candidate candidates[] = {TRUTH, table_candidate(table), table_candidate(table)};
    candidates[1].name = "a/very/long/path/to/some/folder/that/holds/a/table/\xc3\xa9t\xc3\xa9.exr";
    candidates[2].name = "two\nlines\033[31m";
    Buffer text = {0};
    comparison_write_text(compare_with(table, candidates, 3), &text);
    cr_assert(strstr(text.data, "\n...") && strstr(text.data, "\ntwo?lines?[31m "), "%s",
              text.data);

    int paragraph = 0;
    int width = 0;
    for (const char *c = text.data; *c; c++) {
        if (*c == '\n') {
            paragraph += width == 0;
            cr_assert(paragraph == 1 && width > 0 ? width == 100 : width <= 100, "%s", text.data);
            width = 0;
        } else {
            width += (*c & 0xc0) != 0x80;
        }
    }
    buffer_free(&text);
}
