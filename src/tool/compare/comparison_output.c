// A comparison as text and as JSON.
#include <math.h>

#include "tool/compare/lobes.h"
#include "tool/compare/terminal.h"

// A smaller gain comes from float rounding and the integrals' tolerance.
#define NEGLIGIBLE_GAIN 1e-5

static const char *const HEADINGS[] = {
    "", "cost", "rms", "max", "at (n_dot_v, r)", "gain", "dielectric", "metal",
};

static const char *const KIND_NAMES[] = {
    [CANDIDATE_FIT] = "fit", [CANDIDATE_TABLE] = "table", [CANDIDATE_TRUTH] = "truth"};

static const char *const ANSWER_NAMES[] = {
    [ANSWER_NO] = "no", [ANSWER_PARTLY] = "partly", [ANSWER_YES] = "yes"};

static void add_row(const Score *score, Buffer *cells)
{
    cells_add(cells, "%s", score->candidate.name);
    if (score->candidate.kind == CANDIDATE_FIT) {
        cells_add(cells, "%d", score->candidate.fit->cost);
    } else {
        cells_add(cells, "-");
    }
    cells_add_error(cells, score->pooled.rms);
    cells_add_error(cells, score->pooled.max);
    if (score->pooled.max > 0) {
        cells_add(cells, "%s (%.3f, %.3f)", channel_get(score->worst_channel)->entry.name,
                  score->worst_at.n_dot_v, score->worst_at.roughness);
    } else {
        cells_add(cells, "-");
    }
    cells_add_error(cells, score->energy_gain < NEGLIGIBLE_GAIN ? 0 : score->energy_gain);
    cells_add_error(cells, score->dielectric.max);
    cells_add_error(cells, score->metal.max);
}

static void describe_size(const Layout *layout, Buffer *out)
{
    buffer_printf(out, "%d x %d", layout->width, layout->height);
    if (layout->convention.z) {
        buffer_printf(out, " x %d", layout->depth);
    }
}

static void describe_layout(const Layout *layout, Buffer *out)
{
    describe_size(layout, out);
    buffer_print(out, ", ");
    convention_describe(&layout->convention, out);
}

void comparison_describe_table(const Comparison *comparison, Buffer *out)
{
    describe_layout(&comparison->layout, out);
    if (comparison->origin) {
        buffer_printf(out, "; %s", comparison->origin);
    }
}

void comparison_describe_set(const Comparison *comparison, const ScoreSet *set, Buffer *out)
{
    if (set == &comparison->sampled) {
        buffer_print(out, "What a shader sees, against the true integral at ");
        describe_size(&set->layout, out);
        buffer_print(out, comparison_table(comparison)->is_unfiltered
                              ? " points. These all fall on the table's texels, so its figures "
                                "lack the error between them"
                              : " points, with tables filtered");
    } else if (comparison->has_fitted_texels) {
        buffer_print(out, "Against the table as sampled, at the same points, since fitted texels "
                          "differ from the integral on purpose");
    } else {
        buffer_print(out, "Against the table, at its own texels");
        if (set->scores[0].candidate.fit &&
            max_int(set->layout.width, set->layout.height) > MAX_FIT_GRID_SIZE) {
            buffer_printf(out, ", of which fits are measured at up to %d a side",
                          MAX_FIT_GRID_SIZE);
        }
    }
}

static bool is_coarser(const Layout *layout, const Layout *than)
{
    return layout->width * layout->height < than->width * than->height;
}

// Appends the caveats on a row's figures, each followed by "; ".
static void add_remarks(const Comparison *comparison, const Score *score, Buffer *text)
{
    size_t before_scope = text->size;
    score_describe_scope(comparison, score, text);
    buffer_print(text, text->size > before_scope ? "; " : "");
    if (score->not_finite > 0) {
        buffer_printf(text, "without %zu points where one side is NaN or infinite; ",
                      score->not_finite);
    }
    if (comparison->layout.depth > 1 && score->pooled.max > 0) {
        buffer_printf(text, "its max is at ior %g; ", score->worst_at.ior);
    }
    const Candidate *candidate = &score->candidate;
    if (score == score->sampled && candidate->findings) {
        buffer_printf(text, "measured with its faults: %s; ", candidate->findings);
    }
    if (score != score->sampled && candidate->table && !comparison->has_fitted_texels &&
        is_coarser(&candidate->table->layout, &comparison->layout)) {
        buffer_print(text, "read between its texels as a shader would, so name it first to compare "
                           "its texels alone; ");
    }
    for (ChannelId id = 0; channel_set_is_mixed(score->channels) && id < CHANNEL_COUNT; id++) {
        if (channel_set_has(score->channels, id) && score->texel_count > 0) {
            buffer_printf(text, "%s has rms %.2g, max %.2g; ", channel_get(id)->entry.name,
                          score->by_channel[id].rms, score->by_channel[id].max);
        }
    }
}

static void print_footnote(const Comparison *comparison, const Score *score, Buffer *out)
{
    Buffer remarks = {0};
    add_remarks(comparison, score, &remarks);
    out->failed |= remarks.failed;
    if (remarks.size > 0) {
        Buffer text = {0};
        buffer_printf(&text, "%s: %.*s.", score->candidate.name, (int)remarks.size - 2,
                      remarks.data);
        terminal_paragraph(&text, out);
    }
    buffer_free(&remarks);
}

static void print_set(const Comparison *comparison, const ScoreSet *set, Buffer *out)
{
    Buffer title = {0};
    comparison_describe_set(comparison, set, &title);
    buffer_print(&title, ":");
    terminal_paragraph(&title, out);

    Buffer cells = {0};
    for (size_t i = 0; i < COUNT_OF(HEADINGS); i++) {
        cells_add(&cells, "%s", HEADINGS[i]);
    }
    for (int i = 0; i < set->count; i++) {
        add_row(&set->scores[i], &cells);
    }
    terminal_table(&cells, COUNT_OF(HEADINGS), out);
    for (int i = 0; i < set->count; i++) {
        print_footnote(comparison, &set->scores[i], out);
    }
    buffer_print(out, "\n");
}

// Explains the columns that are shown, and which errors are relative.
static void print_legend(const Comparison *comparison, Buffer *out)
{
    ChannelSet channels = comparison->channels;
    Buffer text = {0};
    if (!isnan(comparison_table(comparison)->dielectric.max)) {
        buffer_print(&text,
                     "gain: a + b above 1. dielectric, metal: the largest error in F0 a + b, "
                     "for F0 = 0.04 and 1. ");
    } else if (channel_set_has(channels, CHANNEL_E)) {
        buffer_print(&text, "gain: e above 1. metal: the largest error in e. ");
    }
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        if (channel_set_has(channels, id) && channel_is_unbounded(channel_get(id))) {
            buffer_printf(&text, "Where %s exceeds 1, its error is relative. ",
                          channel_get(id)->entry.name);
        }
    }
    if (text.size > 0 || text.failed) {
        terminal_paragraph(&text, out);
        buffer_print(out, "\n");
    }
}

void comparison_write_figures(const Comparison *comparison, Buffer *out)
{
    Buffer heading = {0};
    buffer_printf(&heading, "%s: ", comparison->name);
    comparison_describe_table(comparison, &heading);
    terminal_paragraph(&heading, out);
    for (int i = 0; i < comparison->against_table.count; i++) {
        const Candidate *other = &comparison->against_table.scores[i].candidate;
        if (other->kind == CANDIDATE_TABLE) {
            Buffer line = {0};
            buffer_printf(&line, "%s: ", other->name);
            describe_layout(&other->table->layout, &line);
            terminal_paragraph(&line, out);
        }
    }
    buffer_print(out, "\n");

    if (comparison->is_of_lobes) {
        lobes_write_text(comparison, out);
        buffer_print(out, "\n");
    } else {
        print_set(comparison, &comparison->sampled, out);
        print_set(comparison, &comparison->against_table, out);
        print_legend(comparison, out);
    }
}

void comparison_write_verdict(const Comparison *comparison, Buffer *out)
{
    Buffer verdict = {0};
    buffer_print(&verdict, comparison->verdict);
    terminal_paragraph(&verdict, out);
}

void comparison_write_text(const Comparison *comparison, Buffer *out)
{
    comparison_write_figures(comparison, out);
    comparison_write_verdict(comparison, out);
}

static void write_deviation(JsonWriter *json, const char *key, Deviation deviation)
{
    json_begin_object(json, key);
    json_number(json, "rms", deviation.rms);
    json_number(json, "max", deviation.max);
    json_end_object(json);
}

static void write_errors(const Score *score, JsonWriter *json)
{
    json_number(json, "rms", score->pooled.rms);
    json_number(json, "max", score->pooled.max);

    json_begin_object(json, "max_at");
    json_string(json, "channel", channel_get(score->worst_channel)->entry.name);
    json_number(json, "n_dot_v", score->worst_at.n_dot_v);
    json_number(json, "roughness", score->worst_at.roughness);
    if (score->worst_at.ior > 0) {
        json_number(json, "ior", score->worst_at.ior);
    }
    json_end_object(json);

    write_deviation(json, "dielectric", score->dielectric);
    write_deviation(json, "metal", score->metal);
    json_begin_object(json, "channels");
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        if (channel_set_has(score->channels, id)) {
            write_deviation(json, channel_get(id)->entry.name, score->by_channel[id]);
        }
    }
    json_end_object(json);
    json_number(json, "texels", (double)score->texel_count);
    json_number(json, "not_finite", (double)score->not_finite);
}

static void write_sampled(const Score *sampled, JsonWriter *json)
{
    json_begin_object(json, "sampled");
    write_errors(sampled, json);
    json_end_object(json);
    if (sampled->candidate.findings) {
        json_string(json, "findings", sampled->candidate.findings);
    }
}

static void write_score(const Score *score, JsonWriter *json)
{
    const Candidate *candidate = &score->candidate;
    json_begin_object(json, NULL);
    json_string(json, "name", candidate->name);
    json_string(json, "kind", KIND_NAMES[candidate->kind]);
    json_number(json, "cost",
                candidate->kind == CANDIDATE_FIT ? candidate->fit->cost : (double)NAN);
    write_errors(score, json);
    json_number(json, "energy_gain", score->energy_gain);
    if (candidate->kind != CANDIDATE_TRUTH) {
        write_sampled(score->sampled, json);
    }
    json_bool(json, "good_enough", score->is_good_enough);
    json_end_object(json);
}

void comparison_write_json(const Comparison *comparison, JsonWriter *json)
{
    json_string(json, "name", comparison->name);
    json_number(json, "width", comparison->layout.width);
    json_number(json, "height", comparison->layout.height);
    convention_write_json(&comparison->layout.convention, json);
    json_string(json, "answer", ANSWER_NAMES[comparison->answer]);
    json_string(json, "verdict", comparison->verdict);
    if (comparison->is_of_lobes) {
        lobes_write_json(comparison, json);
        return;
    }
    json_number(json, "energy_gain", comparison_table(comparison)->energy_gain);
    write_sampled(comparison_table(comparison), json);

    json_begin_object(json, "tolerance");
    json_number(json, "rms", comparison->tolerance.rms);
    json_number(json, "max", comparison->tolerance.max);
    json_number(json, "energy_gain", comparison->tolerance.energy_gain);
    json_end_object(json);

    json_begin_array(json, "candidates");
    for (int i = 0; i < comparison->against_table.count; i++) {
        write_score(&comparison->against_table.scores[i], json);
    }
    json_end_array(json);
}
