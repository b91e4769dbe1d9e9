#include <math.h>
#include <string.h>

#include "core/table/sampled_error.h"
#include "support/base/random.h"
#include "tool/compare/fixtures.h"
#include "tool/compare/truth.h"

static const Candidate TRUTH = {.kind = CANDIDATE_TRUTH};

static const Score *score_of(const Table *table, Candidate candidate)
{
    return compare_with(table, &candidate, 1)->against_table.scores;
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
    } while (convention->x->input == convention->y->input);
    convention->grid = catalog_row(&GRIDS, random_below(random, (int)GRIDS.count));
    convention->flip_y = random_below(random, 2);
    return layout;
}

Test(compare, one_function_agrees_with_itself_in_any_two_conventions)
{
    Random random = {5};
    for (int trial = 0; trial < 8; trial++) {
        Layout fine = random_layout(&random, 150, 200);
        fine.convention.grid = catalog_find(&GRIDS, "ends");
        const Score *score = score_of(plane_table(random_layout(&random, 1, 40)),
                                      table_candidate(plane_table(fine)));
        cr_assert(channel_set_has(score->channels, CHANNEL_A));
        cr_assert_not(channel_set_has(score->channels, CHANNEL_E));
        ASSERT_NEAR(score->pooled.max, 0, 0.006); // Filtering along alpha, near roughness 0.
    }
}

Test(compare, the_preview_has_one_orientation_for_every_convention)
{
    Random random = {6};
    Candidate fit = fit_candidate("fit", split_sum_fit("k * n_dot_v", "0 * roughness"));
    for (int trial = 0; trial < 8; trial++) {
        const Comparison *comparison =
            compare_with(plane_table(random_layout(&random, 2, 200)), &fit, 1);
        const Preview *preview = &comparison->against_table.preview;
        cr_assert(preview->columns >= 2 && preview->rows >= 2);
        for (int i = 0; i < preview->columns * preview->rows; i++) {
            int column = i % preview->columns;
            int row = i / preview->columns;
            double a = preview->n_dot_v[column] / 2;
            double b = preview->roughness[row] / 4;
            ASSERT_NEAR(preview->values.planes[CHANNEL_A][i], a, 1e-6);
            ASSERT_NEAR(comparison->against_table.scores->errors.planes[CHANNEL_A][i], a, 1e-6);
            ASSERT_NEAR(comparison->against_table.scores->errors.planes[CHANNEL_B][i], -b, 1e-6);
        }
        for (int column = 1; column < preview->columns; column++) {
            cr_assert_gt(preview->n_dot_v[column], preview->n_dot_v[column - 1]);
        }
        for (int row = 1; row < preview->rows; row++) {
            cr_assert_gt(preview->roughness[row], preview->roughness[row - 1]);
        }
    }
}

Test(compare, every_slice_of_a_table_of_three_axes_counts)
{
    Axis ior = *(const Axis *)catalog_find(&AXES, "n_dot_v");
    ior.input = INPUT_IOR;
    Layout layout = layout_of(5, 4);
    layout.convention.z = &ior;
    layout.depth = 3;
    Table *table = exact_table(layout);
    table->values[2 * 5 * 4 * 3 - 1] += 0.25f;
    const Score *score = score_of(table, TRUTH);
    cr_assert_eq(score->texel_count, 60);
    ASSERT_NEAR(score->pooled.max, 0.25, 1e-5);
    ASSERT_NEAR(score->worst_at.ior, 2.5 / 3, 1e-12);
}

Test(compare, one_bad_texel_of_a_large_table_is_found)
{
    Table *table = exact_table(layout_of(700, 300));
    table->values[2 * (123 * 700 + 457) + 1] += 0.5f;
    const Comparison *comparison = compare_with(table, &TRUTH, 1);
    const Score *score = comparison->against_table.scores;
    ASSERT_NEAR(score->pooled.max, 0.5, 1e-6);
    cr_assert_eq(score->worst_channel, CHANNEL_B);
    ASSERT_NEAR(score->worst_at.n_dot_v, 457.5 / 700, 1e-12);
    ASSERT_NEAR(score->worst_at.roughness, 123.5 / 300, 1e-12);
    cr_assert_gt(comparison_table(comparison)->energy_gain, 0.4);
    assert_says(comparison, ANSWER_NO, "lut differs from the true integral");
}

Test(compare, the_thread_count_changes_nothing)
{
    Candidate candidates[] = {TRUTH, fit_candidate("fit", split_sum_fit("k * n_dot_v", "0.1"))};
    ComparisonSpec spec = {"lut", plane_table(layout_of(150, 90)), candidates,
                           .candidate_count = 2};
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
    cr_assert_eq(comparison->against_table.scores->channels, channel_bit(CHANNEL_E));
    ASSERT_NEAR(comparison->against_table.scores->metal.max, 0, 1e-6);
    cr_assert(isnan(comparison->against_table.scores->dielectric.max));
    assert_says(comparison, ANSWER_NO, "energy (e only;");

    fit = fit_candidate("cloth", channel_fit(CHANNEL_SHEEN, "k * n_dot_v"));
    ComparisonSpec spec = {"lut", table, &fit, .candidate_count = 1};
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
    cr_assert_eq(comparison->against_table.scores->texel_count, 70);
    cr_assert_eq(comparison->against_table.scores->not_finite, 0);
    ASSERT_NEAR(comparison->against_table.scores->pooled.max, 0, 1e-6);
    assert_says(comparison, ANSWER_PARTLY, "sheen only, from roughness 0.3 up, clamped to 1");

    // Clamped like the model, the table is 1 too.
    const Score *sampled = comparison->against_table.scores->sampled;
    ASSERT_NEAR(sampled->table_in_scope.rms, sampled->pooled.rms, 1e-9);
    assert_says(comparison, ANSWER_PARTLY, "as close in rms and as close at worst");

    Fit whole = *channel_fit(CHANNEL_SHEEN, "k + 0.01 * sqrt(n_dot_v)");
    Candidate both[] = {candidate, fit_candidate("dearer", &whole)};
    cr_assert_gt(whole.cost, fit.cost);
    assert_says(compare_with(table, both, 2), ANSWER_YES, "can go: dearer");
}

// The table is far from the truth, so a rough guess is closer.
#define GUESS_A "k * 0.6 + 0 * n_dot_v"
#define GUESS_B "0.1 + 0 * roughness"

Test(compare, the_verdict_names_the_cheapest_fits_that_cover_the_table)
{
    Candidate fits[] = {
        fit_candidate("crude", split_sum_fit("k * n_dot_v", "roughness")),
        fit_candidate("dear", split_sum_fit(GUESS_A " + 0.01 * sqrt(roughness)", GUESS_B)),
        fit_candidate("cheap", split_sum_fit(GUESS_A, GUESS_B)),
        fit_candidate("cloth", channel_fit(CHANNEL_SHEEN, "k + 0 * n_dot_v")),
    };
    Table *table = plane_table(layout_of(8, 8));
    const Comparison *comparison = compare_with(table, fits, 1);
    assert_says(comparison, ANSWER_NO, "Keep the texture: the closest fit, crude");
    assert_says(comparison, ANSWER_NO, "energy gain 1)");
    assert_says(compare_with(table, fits, 3), ANSWER_YES, "The texture can go: cheap (");

    Candidate energy = fit_candidate("energy", channel_fit(CHANNEL_E, "k * 0.8 + 0 * n_dot_v"));
    assert_says(compare_with(table, &energy, 1), ANSWER_PARTLY,
                "still needed for a and b, but energy (e only;");

    ChannelId channels[] = {CHANNEL_B, CHANNEL_E, CHANNEL_SHEEN};
    table = plane_table(layout_with(layout_of(8, 8), channels, 3));
    assert_says(compare_with(table, fits, 3), ANSWER_PARTLY, "still needed for sheen");
    assert_says(compare_with(table, fits, 4), ANSWER_YES, "are good enough");

    Candidate poor = fit_candidate("poor", channel_fit(CHANNEL_SHEEN, "3 * k + n_dot_v"));
    assert_says(compare_with(table, (Candidate[]){fits[2], poor}, 2), ANSWER_PARTLY,
                "for the rest, the closest fit, poor (sheen only");
    const Comparison *failing = compare_with(table, (Candidate[]){fits[0], poor}, 2);
    assert_says(failing, ANSWER_NO, "crude (a and b only");
    assert_says(failing, ANSWER_NO, "poor (sheen only");
}

// A smooth surface seen head-on has a = 1, so this fit is off by 0.4 there. Grazing, b nears 1.
Test(compare, a_limit_decides_the_verdict_and_the_check)
{
    Candidate fit = fit_candidate("fit", split_sum_fit(GUESS_A, "0.4 + 0 * roughness"));
    ComparisonSpec spec = {"lut", plane_table(layout_of(8, 8)), &fit, 1, .max_error = 0.6};
    Compute compute = compute_default();
    Comparison comparison;
    ASSERT_OK(comparison_run(&spec, &compute, &test_arena, &comparison, &test_error));
    ASSERT_OK(comparison_check_limit(&comparison, &test_error));
    assert_says(&comparison, ANSWER_YES, "the given limit (max 0.6)");

    spec.max_error = 0.58; // Its error is 0.6 - (1 - (511 / 512)^5) = 0.59 in that corner.
    ASSERT_OK(comparison_run(&spec, &compute, &test_arena, &comparison, &test_error));
    cr_assert_eq(comparison.answer, ANSWER_NO);
    ASSERT_FAILS(comparison_check_limit(&comparison, &test_error), STATUS_CHECK_FAILED,
                 "is off by 0.59 at n_dot_v 0.002, roughness 0.002");
}

Test(compare, the_sampled_error_is_that_of_a_bake)
{
    Random random = {7};
    Compute compute = compute_default();
    for (int trial = 0; trial < 3; trial++) {
        const Table *table = exact_table(random_layout(&random, 2, 40));
        Table truth;
        ASSERT_OK(sampled_truth(&table->layout, &compute, &test_arena, &truth, &test_error));
        SampledError baked = table_sampled_error(table, &truth);
        Deviation found = comparison_table(compare_with(table, &TRUTH, 1))->pooled;
        ASSERT_NEAR(found.rms, baked.rms, 1e-5);
        ASSERT_NEAR(found.max, baked.max, 1e-5 * fmax(baked.max, 1));
    }
}

static void compute_sheen_wrongly(const Estimator *estimator, const ShadingPoint *points, int count,
                                  Parts *values)
{
    channel_get(CHANNEL_SHEEN)->integral->compute(estimator, points, count, values);
    for (int i = 0; i < count; i++) {
        values[i].part[0] *= 1.05;
    }
}

Test(compare, a_fault_in_the_code_that_bakes_a_channel_does_not_reach_the_truth)
{
    Channel channel = *channel_get(CHANNEL_SHEEN);
    Integral integral = *channel.integral;
    integral.compute = compute_sheen_wrongly;
    channel.integral = &integral;

    Compute compute = compute_default();
    const int sizes[] = {LATTICE_SIDE, 50};
    const double shares_left[] = {1e-3,
                                  0.05}; // Of the fault; the larger has texels off the lattice.
    for (size_t n = 0; n < COUNT_OF(sizes); n++) {
        Layout layout = layout_with(layout_of(sizes[n], sizes[n]), (ChannelId[]){CHANNEL_SHEEN}, 1);
        layout.convention.flip_y = true;
        const Table *right = exact_table(layout);
        layout.convention.channels[0] = &channel;
        const Table *wrong = exact_table(layout);
        Table truth;
        ASSERT_OK(truth_tabulate(&layout, &compute, &test_arena, &truth, &test_error));
        double fault = 0;
        double left = 0;
        for (int i = 0; i < sizes[n] * sizes[n]; i++) {
            fault += fabs(wrong->values[i] - right->values[i]);
            left += fabs(truth.values[i] - right->values[i]);
        }
        cr_assert(fault > 0 && left < shares_left[n] * fault, "%g of %g", left, fault);
    }
}

Test(compare, texels_that_are_not_finite_are_counted_and_never_pass)
{
    Table *table = exact_table(layout_of(4, 4));
    table->values[0] = NAN;
    table->values[7] = INFINITY;
    Comparison comparison = *compare_with(table, &TRUTH, 1);
    cr_assert_eq(comparison.against_table.scores->not_finite, 2);
    ASSERT_NEAR(comparison.against_table.scores->pooled.max, 0, 1e-6);
    assert_says(&comparison, ANSWER_NO, "NaN or infinite at 2 of 16 points");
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

    int full_lines = 0;
    int width = 0;
    for (const char *c = text.data; *c; c++) {
        if (*c == '\n') {
            cr_assert(width <= 100, "%s", text.data);
            full_lines += width == 100;
            width = 0;
        } else {
            width += (*c & 0xc0) != 0x80;
        }
    }
    cr_assert_geq(full_lines, 8); // Two tables, each with a heading and three rows.
    buffer_free(&text);
}
