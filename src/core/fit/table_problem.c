// A table as a target. The samples are the true integrals, so that a small or noisy table gives the
// same fit as a perfect one.
#include <math.h>
#include <string.h>

#include "core/fit/problem.h"
#include "core/fit/table_outputs.h"
#include "core/table/channel_set.h"
#include "core/table/table.h"

enum {
    DENSE_SIZE = 128,
    TRAINED_STRIDE = 6, // The most that the trained lines of the dense grid are apart,
    TRAINED_LINES = 31, // which leaves this many.
};

static bool describe(Problem *problem)
{
    const Fit *fit = problem->fit;
    Buffer text = {0};
    bool needs_visibility = false;
    if (fit->target.texels_name) {
        buffer_printf(&text, "the texels of %s for", fit->target.texels_name);
    } else {
        buffer_printf(&text, "the true integral%s", fit->graph.output_count > 1 ? "s" : "");
    }
    for (int i = 0; i < fit->graph.output_count; i++) {
        const Integral *integral = fit->channels[i]->integral;
        needs_visibility |= integral && integral->is_of_specular;
        buffer_printf(&text, "%s %s",
                      i == 0                            ? ""
                      : i + 1 < fit->graph.output_count ? ","
                                                        : " and",
                      fit->channels[i]->entry.name);
    }
    if (fit->model->ceiling > 0) {
        buffer_printf(&text, ", clamped to %g,", fit->model->ceiling);
    }
    buffer_print(&text, " with ");
    if (needs_visibility && fit->target.table.brdf) {
        buffer_printf(&text, "%s and ", convention_brdf_name(&fit->target.table));
    } else if (needs_visibility) {
        buffer_printf(&text, "%s visibility and ", fit->target.table.visibility->entry.name);
    }
    buffer_print(&text, "alpha = roughness^2");
    if (fit->target.table.ior_count > 0) {
        buffer_printf(&text, ", at ior %g", fit->target.table.iors[0]);
    }
    bool described =
        buffer_check(&text, problem->error) && problem_describe(problem, "%s", buffer_text(&text));
    buffer_free(&text);
    return described;
}

static OutputNames varying_channels(const Convention *table)
{
    OutputNames outputs = {0};
    for (int i = 0; i < table->channel_count; i++) {
        const Channel *channel = table->channels[i];
        ChannelId id = channel_id(channel);
        if (channel->integral && !channel_set_has(channel_set_of(table->channels, i), id)) {
            outputs.names[outputs.count++] = channel_get(id)->entry.name;
        }
    }
    return outputs;
}

bool table_setup(Problem *problem)
{
    if (problem->spec->target.table.ior_count > 1) {
        return FAIL_INPUT(problem->error, "a fit is a formula of n_dot_v and roughness, and this "
                                          "table has slices too; give it one \"ior\"");
    }
    problem->fit->domain[0] = (Interval){0, 1};
    problem->fit->domain[1] = (Interval){problem->spec->model->min_roughness, 1};
    const Table *texels = problem->spec->target.texels;
    problem->training_count = texels
                                  ? trained_texel_count(texels->layout.width, texels->layout.height)
                                  : TRAINED_LINES * TRAINED_LINES;
    OutputNames outputs = varying_channels(&problem->spec->target.table);
    if (outputs.count == 0 && problem->spec->model->is_searched) {
        return FAIL_INPUT(problem->error,
                          "the table holds only constants; give it a channel to fit");
    }
    return problem_parse_model(problem, &(InputNames){{"n_dot_v", "roughness"}, 2}, &outputs) &&
           table_arrange_outputs(problem->fit, problem->arena, problem->error) && describe(problem);
}

// Which rows and columns of the table of true values become samples.
typedef struct {
    int offset, step;  // Of the candidate lines. With no offset, they include the edges.
    int widest_stride; // In candidate lines. 1 takes them all.
} LineSpacing;

// The chosen rows or columns. A line's weight is the number of candidates that it stands for.
typedef struct {
    int count;
    int indices[DENSE_SIZE + 1];
    double weights[DENSE_SIZE + 1];
} Lines;

// The integrals change fastest at the edges, so there every line is taken.
static Lines choose_lines(LineSpacing spacing, int size, double lowest)
{
    int edge = (int)ceil(lowest * (size - 1) - 1e-9);
    int first = divide_rounding_up(edge - spacing.offset, spacing.step);
    int last = (size - 1 - spacing.offset) / spacing.step;
    Lines lines = {0};
    if (spacing.offset == 0 && first * spacing.step > edge) {
        lines = (Lines){1, {edge}, {1}};
    }
    for (int at = first, stride = 1; at <= last; at += stride) {
        int before = stride;
        stride = clamp_int(1 + min_int(at - first, last - at - 1) / 3, 1, spacing.widest_stride);
        lines.indices[lines.count] = spacing.offset + at * spacing.step;
        lines.weights[lines.count++] = (before + stride) / 2.0;
    }
    return lines;
}

static bool take_samples(Problem *problem, const Table *truth, LineSpacing spacing,
                         Samples *samples)
{
    const Fit *fit = problem->fit;
    const Layout *layout = &truth->layout;
    Lines columns = choose_lines(spacing, layout->width, fit->domain[0].low);
    Lines rows = choose_lines(spacing, layout->height, fit->domain[1].low);
    double ceiling = fit->model->ceiling > 0 ? fit->model->ceiling : HUGE_VAL;
    if (!samples_create(&fit->graph, columns.count * rows.count, problem->scratch, samples,
                        problem->error)) {
        return false;
    }
    for (int y = 0; y < rows.count; y++) {
        for (int x = 0; x < columns.count; x++) {
            ShadingPoint point = layout_point(layout, columns.indices[x], rows.indices[y]);
            const float *texel = table_texel(truth, columns.indices[x], rows.indices[y]);
            double values[MAX_OUTPUTS] = {0};
            for (int i = 0; i < fit->graph.output_count; i++) {
                values[i] = fmin((double)texel[i], ceiling);
            }
            samples_add(samples, (const double[MAX_INPUTS]){point.n_dot_v, point.roughness}, values,
                        columns.weights[x] * rows.weights[y]);
        }
    }
    return true;
}

static bool is_same_truth(const Layout *a, const Layout *b)
{
    bool is_same = a->width == b->width && a->convention.visibility == b->convention.visibility &&
                   a->convention.brdf == b->convention.brdf &&
                   a->convention.iors[0] == b->convention.iors[0];
    for (int i = 0; i < MAX_CHANNELS; i++) {
        is_same &= a->convention.channels[i] == b->convention.channels[i];
    }
    return is_same;
}

static bool find_truth(Problem *problem, const Layout *layout, const Compute *compute, Table *truth)
{
    TruthCache *cache = problem->spec->cache;
    Method method = method_exact();
    if (!cache) {
        return table_integrate(layout, &method, compute, problem->scratch, truth, problem->error);
    }
    if (!is_same_truth(&cache->table.layout, layout)) {
        arena_free(&cache->arena);
        cache->table = (Table){0};
        if (!table_integrate(layout, &method, compute, &cache->arena, truth, problem->error)) {
            return false;
        }
        cache->table = *truth;
    }
    *truth = cache->table;
    return true;
}

// A table of twice the resolution holds both the centres and the corners of the dense grid's
// texels. A domain may also start at a tenth of the range, which takes ten times the resolution.
static bool sample_truth(Problem *problem)
{
    Fit *fit = problem->fit;
    bool is_whole = fit->domain[1].low == 0;
    int spacing = is_whole ? 2 : 10;
    int size = DENSE_SIZE * spacing + 1;
    Layout layout = {convention_default(), size, size, 1};
    layout.convention.visibility = fit->target.table.visibility;
    layout.convention.brdf = fit->target.table.brdf;
    layout_set_iors(&layout, fit->target.table.iors, fit->target.table.ior_count);
    layout.convention.grid = catalog_find(&GRIDS, "ends");
    layout.convention.channel_count = fit->graph.output_count;
    memcpy(layout.convention.channels, fit->channels, sizeof layout.convention.channels);
    fit->errors.measured_on =
        is_whole ? "128 x 128 texel centres" : "the 128 x 128 texel centres within the domain";

    Table truth;
    return find_truth(problem, &layout, problem->compute, &truth) &&
           take_samples(problem, &truth, (LineSpacing){spacing / 2, spacing, TRAINED_STRIDE},
                        &problem->training) &&
           take_samples(problem, &truth, (LineSpacing){spacing / 2, spacing, 1}, &problem->dense) &&
           take_samples(problem, &truth, (LineSpacing){0, spacing, 1}, &problem->closed);
}

bool table_sample_target(Problem *problem)
{
    return problem->spec->target.texels ? table_sample_texels(problem) : sample_truth(problem);
}
