// A comparison as text and as JSON.
#include <math.h>

#include "compare/comparison.h"
#include "compare/terminal.h"

// Smaller gains are the rounding of floats and the tolerance of the integrals.
#define NEGLIGIBLE_GAIN 1e-5

static const char *const HEADINGS[] = {
    "against", "cost", "rms", "max", "at (n_dot_v, r)", "gain", "dielectric", "metal",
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

static void print_heading(const Comparison *comparison, Buffer *out)
{
    const Layout *layout = &comparison->layout;
    Buffer text = {0};
    buffer_printf(&text, "%s: %d x %d, ", comparison->name, layout->width, layout->height);
    convention_describe(&layout->convention, &text);
    if (comparison->energy_gain >= NEGLIGIBLE_GAIN) {
        buffer_printf(&text, "; its own energy gain is %.2g", comparison->energy_gain);
    }
    terminal_paragraph(&text, out);
}

static bool is_coarser(const Layout *layout, const Layout *than)
{
    return layout->width * layout->height < than->width * than->height;
}

// What a row's figures would not say by themselves, each remark followed by "; ".
static void add_remarks(const Comparison *comparison, const Score *score, Buffer *text)
{
    size_t before_scope = text->size;
    score_describe_scope(comparison, score, text);
    buffer_print(text, text->size > before_scope ? "; " : "");
    if (score->not_finite > 0) {
        buffer_printf(text, "without %zu texels where one side is NaN or infinite; ",
                      score->not_finite);
    }
    const Candidate *candidate = &score->candidate;
    if (candidate->kind == CANDIDATE_TABLE &&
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

void comparison_write_text(const Comparison *comparison, Buffer *out)
{
    print_heading(comparison, out);
    buffer_print(out, "\n");

    Buffer cells = {0};
    for (size_t i = 0; i < COUNT_OF(HEADINGS); i++) {
        cells_add(&cells, "%s", HEADINGS[i]);
    }
    for (int i = 0; i < comparison->score_count; i++) {
        add_row(&comparison->scores[i], &cells);
    }
    terminal_table(&cells, COUNT_OF(HEADINGS), out);

    buffer_print(out, "\ngain: a + b above 1. dielectric, metal: the largest error in F0 a + b, "
                      "for F0 = 0.04 and 1.\n");
    for (int i = 0; i < comparison->score_count; i++) {
        print_footnote(comparison, &comparison->scores[i], out);
    }
    buffer_print(out, "\n");

    Buffer verdict = {0};
    buffer_print(&verdict, comparison->verdict);
    terminal_paragraph(&verdict, out);
}

static void write_deviation(JsonWriter *json, const char *key, Deviation deviation)
{
    json_begin_object(json, key);
    json_number(json, "rms", deviation.rms);
    json_number(json, "max", deviation.max);
    json_end_object(json);
}

static void write_score(const Score *score, JsonWriter *json)
{
    const Candidate *candidate = &score->candidate;
    json_begin_object(json, NULL);
    json_string(json, "name", candidate->name);
    json_string(json, "kind", KIND_NAMES[candidate->kind]);
    json_number(json, "cost",
                candidate->kind == CANDIDATE_FIT ? candidate->fit->cost : (double)NAN);
    json_number(json, "rms", score->pooled.rms);
    json_number(json, "max", score->pooled.max);

    json_begin_object(json, "max_at");
    json_string(json, "channel", channel_get(score->worst_channel)->entry.name);
    json_number(json, "n_dot_v", score->worst_at.n_dot_v);
    json_number(json, "roughness", score->worst_at.roughness);
    json_end_object(json);

    json_number(json, "energy_gain", score->energy_gain);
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
    json_bool(json, "good_enough", score->is_good_enough);
    json_end_object(json);
}

void comparison_write_json(const Comparison *comparison, JsonWriter *json)
{
    json_string(json, "name", comparison->name);
    json_number(json, "width", comparison->layout.width);
    json_number(json, "height", comparison->layout.height);
    convention_write_json(&comparison->layout.convention, json);
    json_number(json, "energy_gain", comparison->energy_gain);
    json_string(json, "answer", ANSWER_NAMES[comparison->answer]);
    json_string(json, "verdict", comparison->verdict);

    json_begin_object(json, "tolerance");
    json_number(json, "rms", comparison->tolerance.rms);
    json_number(json, "max", comparison->tolerance.max);
    json_number(json, "energy_gain", comparison->tolerance.energy_gain);
    json_end_object(json);

    json_begin_array(json, "candidates");
    for (int i = 0; i < comparison->score_count; i++) {
        write_score(&comparison->scores[i], json);
    }
    json_end_array(json);
}
