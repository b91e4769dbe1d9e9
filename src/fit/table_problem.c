// A table as a target. The samples are the true integrals, so that a small or noisy table gives the
// same fit as a perfect one.
#include <math.h>
#include <string.h>

#include "expr/builder.h"
#include "fit/problem.h"
#include "integrate/table.h"

enum {
    DENSE_SIZE = 128,
    // The most that the trained lines of the dense grid are apart. Minimax needs them closer, as it
    // would lift the error between them to lower it on them.
    LEAST_SQUARES_STRIDE = 6,
    MINIMAX_STRIDE = 3,
    TRAINED_LINES = 50, // At most.
};

// Any two of a, b and e = a + b give the third.
static const ChannelId SPLIT_SUM[] = {CHANNEL_A, CHANNEL_B, CHANNEL_E};

typedef struct {
    int nodes[CHANNEL_COUNT]; // -1 for a channel that the model does not give.
} Provided;

static ChannelId id_of(const Channel *channel)
{
    return (ChannelId)(channel - channel_get(CHANNEL_A));
}

static bool table_holds(const Convention *table, ChannelId id)
{
    return convention_find_channel(table, id) >= 0;
}

static bool table_implies(const Convention *table, ChannelId id)
{
    int held = 0;
    bool is_split_sum = false;
    for (size_t i = 0; i < COUNT_OF(SPLIT_SUM); i++) {
        held += table_holds(table, SPLIT_SUM[i]);
        is_split_sum |= id == SPLIT_SUM[i];
    }
    return table_holds(table, id) || (is_split_sum && held >= 2);
}

static bool fail_for_output(const Convention *table, const char *name, Error *error)
{
    Buffer names = {0};
    for (int i = 0; i < table->channel_count; i++) {
        buffer_printf(&names, "%s%s", i > 0 ? ", " : "", table->channels[i]->entry.name);
    }
    error_set(error, STATUS_BAD_INPUT,
              "output \"%s\" is not a channel of the table, which holds %s; name each output "
              "after one of those, or add the channel to the table",
              name, buffer_text(&names));
    buffer_free(&names);
    return false;
}

static bool match_outputs(const Graph *graph, const Convention *table, Provided *provided,
                          Error *error)
{
    for (int id = 0; id < CHANNEL_COUNT; id++) {
        provided->nodes[id] = -1;
    }
    for (int i = 0; i < graph->output_count; i++) {
        const GraphOutput *output = &graph->outputs[i];
        const Channel *channel = catalog_find(&CHANNELS, output->name);
        if (!channel || !table_implies(table, id_of(channel))) {
            return fail_for_output(table, output->name, error);
        }
        if (provided->nodes[id_of(channel)] >= 0) {
            return FAIL_INPUT(error, "output \"%s\": given twice; remove one", output->name);
        }
        provided->nodes[id_of(channel)] = output->node;
    }
    return true;
}

// a = e - b, b = e - a or e = a + b. Where the model made one of the two just so, it is undone.
static bool add_third(GraphBuilder *builder, ChannelId third, Provided *provided, Error *error)
{
    int *nodes = provided->nodes;
    int part = nodes[third == CHANNEL_B ? CHANNEL_A : CHANNEL_B];
    int other = nodes[third == CHANNEL_E ? CHANNEL_A : CHANNEL_E];
    const Node *made = &builder->nodes[other];
    if (made->operation == (third == CHANNEL_E ? OP_SUBTRACT : OP_ADD) &&
        made->arguments[1] == part) {
        nodes[third] = made->arguments[0];
        return true;
    }
    Node node = {.operation = third == CHANNEL_E ? OP_ADD : OP_SUBTRACT,
                 .arguments = {other, part}};
    return builder_add(builder, node, &nodes[third], error);
}

// Trades the one of the model's two that the table lacks for the one that it holds.
static bool convert_pair(GraphBuilder *builder, const Convention *table, Provided *provided,
                         Error *error)
{
    int given = 0;
    int missing = -1;
    int unwanted = -1;
    for (size_t i = 0; i < COUNT_OF(SPLIT_SUM); i++) {
        ChannelId id = SPLIT_SUM[i];
        given += provided->nodes[id] >= 0;
        missing = provided->nodes[id] < 0 ? (int)id : missing;
        unwanted = provided->nodes[id] >= 0 && !table_holds(table, id) ? (int)id : unwanted;
    }
    if (given != 2 || unwanted < 0) {
        return true;
    }
    bool added = add_third(builder, (ChannelId)missing, provided, error);
    provided->nodes[unwanted] = -1;
    return added;
}

static void take_output(Graph *graph, Fit *fit, Provided *provided, ChannelId id)
{
    if (provided->nodes[id] >= 0) {
        fit->channels[graph->output_count] = channel_get(id);
        graph->outputs[graph->output_count++] =
            (GraphOutput){channel_get(id)->entry.name, provided->nodes[id]};
        provided->nodes[id] = -1;
    }
}

static bool arrange_outputs(Problem *problem)
{
    const Convention *table = &problem->spec->target.table;
    Fit *fit = problem->fit;
    Provided provided;
    GraphBuilder builder;
    if (!match_outputs(&fit->graph, table, &provided, problem->error) ||
        !builder_begin(&builder, &fit->graph, problem->arena, problem->error) ||
        !convert_pair(&builder, table, &provided, problem->error)) {
        return false;
    }
    builder.graph.output_count = 0;
    for (int i = 0; i < table->channel_count; i++) {
        take_output(&builder.graph, fit, &provided, id_of(table->channels[i]));
    }
    for (size_t i = 0; i < COUNT_OF(SPLIT_SUM); i++) {
        take_output(&builder.graph, fit, &provided, SPLIT_SUM[i]);
    }
    fit->graph = builder_finish(&builder);
    return true;
}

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
           arrange_outputs(problem) && describe(problem);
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

    int stride = problem_objective(problem)->power == 2 ? LEAST_SQUARES_STRIDE : MINIMAX_STRIDE;
    Table truth;
    return find_truth(problem, &layout, compute, &truth) &&
           take_samples(problem, &truth, (Lattice){spacing / 2, spacing, stride},
                        &problem->training) &&
           take_samples(problem, &truth, (Lattice){spacing / 2, spacing, 1}, &problem->dense) &&
           take_samples(problem, &truth, (Lattice){0, spacing, 1}, &problem->closed);
}
