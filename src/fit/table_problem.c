// A table as a target. The samples are the true integrals, so that a small or noisy table gives the
// same fit as a perfect one.
#include <math.h>
#include <string.h>

#include "fit/problem.h"
#include "fit/table_outputs.h"
#include "integrate/table.h"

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
    buffer_printf(&text, "the true integral%s", fit->graph.output_count > 1 ? "s" : "");
    for (int i = 0; i < fit->graph.output_count; i++) {
        const double *weights = fit->channels[i]->weights;
        needs_visibility |=
            weights[INTEGRAL_A] != 0 || weights[INTEGRAL_B] != 0 || weights[INTEGRAL_E_AVG] != 0;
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
    if (needs_visibility) {
        buffer_printf(&text, "%s visibility and ", fit->target.table.visibility->entry.name);
    }
    buffer_print(&text, "alpha = roughness^2");
    bool described =
        buffer_check(&text, problem->error) && problem_describe(problem, buffer_text(&text));
    buffer_free(&text);
    return described;
}

bool table_frame(Problem *problem)
{
    problem->fit->domain[0] = (Interval){0, 1};
    problem->fit->domain[1] = (Interval){problem->spec->model->min_roughness, 1};
    problem->training_count = TRAINED_LINES * TRAINED_LINES;
    return problem_parse_model(problem, &(InputNames){{"n_dot_v", "roughness"}, 2}) &&
           table_arrange_outputs(problem->fit, problem->arena, problem->error) && describe(problem);
}

// Evenly spaced lines of the table of true values, in both directions.
typedef struct {
    int offset, spacing; // With no offset, it includes the domain's edges.
    int widest_stride;   // In spacings. 1 takes every line.
} Lattice;

// Some of a lattice's lines, and how many each stands for.
typedef struct {
    int count;
    int indices[DENSE_SIZE + 1];
    double shares[DENSE_SIZE + 1];
} Lines;

// The integrals change fastest at the edges, so there every line is taken.
static Lines choose_lines(Lattice lattice, int size, double lowest)
{
    int edge = (int)ceil(lowest * (size - 1) - 1e-9);
    int first = divide_rounding_up(edge - lattice.offset, lattice.spacing);
    int last = (size - 1 - lattice.offset) / lattice.spacing;
    Lines lines = {0};
    if (lattice.offset == 0 && first * lattice.spacing > edge) {
        lines = (Lines){1, {edge}, {1}};
    }
    for (int at = first, stride = 1; at <= last; at += stride) {
        int before = stride;
        stride = clamp_int(1 + min_int(at - first, last - at - 1) / 3, 1, lattice.widest_stride);
        lines.indices[lines.count] = lattice.offset + at * lattice.spacing;
        lines.shares[lines.count++] = (before + stride) / 2.0;
    }
    return lines;
}

static bool take_samples(Problem *problem, const Table *truth, Lattice lattice, Samples *samples)
{
    const Fit *fit = problem->fit;
    const Layout *layout = &truth->layout;
    Lines columns = choose_lines(lattice, layout->width, fit->domain[0].low);
    Lines rows = choose_lines(lattice, layout->height, fit->domain[1].low);
    double ceiling = fit->model->ceiling > 0 ? fit->model->ceiling : HUGE_VAL;
    if (!samples_create(&fit->graph, columns.count * rows.count, problem->scratch, samples,
                        problem->error)) {
        return false;
    }
    for (int y = 0; y < rows.count; y++) {
        for (int x = 0; x < columns.count; x++) {
            Surface surface = layout_surface(layout, columns.indices[x], rows.indices[y]);
            const float *texel = table_texel(truth, columns.indices[x], rows.indices[y]);
            double values[MAX_OUTPUTS] = {0};
            for (int i = 0; i < fit->graph.output_count; i++) {
                values[i] = fmin((double)texel[i], ceiling);
            }
            samples_add(samples, (const double[MAX_INPUTS]){surface.n_dot_v, surface.roughness},
                        values, columns.shares[x] * rows.shares[y]);
        }
    }
    return true;
}

static bool is_same_truth(const Layout *a, const Layout *b)
{
    bool is_same = a->width == b->width && a->convention.visibility == b->convention.visibility;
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

// One table holds both the centres and the corners of the dense grid's texels. Finer still, it also
// has a line on each tenth of the range, for a domain that ends on one.
bool table_sample_truth(Problem *problem, const Compute *compute)
{
    Fit *fit = problem->fit;
    bool is_whole = fit->domain[1].low == 0;
    int spacing = is_whole ? 2 : 10;
    int size = DENSE_SIZE * spacing + 1;
    Layout layout = {convention_default(), size, size};
    layout.convention.visibility = fit->target.table.visibility;
    layout.convention.grid = catalog_find(&GRIDS, "ends");
    layout.convention.channel_count = fit->graph.output_count;
    memcpy(layout.convention.channels, fit->channels, sizeof layout.convention.channels);
    fit->errors.measured_on =
        is_whole ? "128 x 128 texel centres" : "the 128 x 128 texel centres within the domain";

    Table truth;
    return find_truth(problem, &layout, compute, &truth) &&
           take_samples(problem, &truth, (Lattice){spacing / 2, spacing, TRAINED_STRIDE},
                        &problem->training) &&
           take_samples(problem, &truth, (Lattice){spacing / 2, spacing, 1}, &problem->dense) &&
           take_samples(problem, &truth, (Lattice){0, spacing, 1}, &problem->closed);
}
