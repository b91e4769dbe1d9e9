#include "core/table/tabulate.h"

#include <math.h>

#include "core/table/axis_nodes.h"
#include "core/table/blend_kernel.h"

enum {
    BATCH = MAX_LANES // Points in one task.
};

_Static_assert((int)MAX_TABLE_SIZE <= (int)MAX_BLEND_LENGTH, "the kernel takes a whole row");

typedef struct {
    const Integral *integral;
    const Estimator *estimator;
    Table *table;

    // The rest is for interpolation, which does one slice at a time.
    int first_row;
    AxisNodes x, y;
    double *at_nodes; // [part][y node][x node]
    int row_length;   // The table's width, padded for the kernel.
    float *x_weights; // [x node][texel along x]
    float *blended;   // [thread][row of a group][part][texel along x]
    float *node_rows; // [part][y node][texel along x]
} Tabulation;

// Fills the integral's channels for `count` texels from `first` on; part k of texel i is
// parts[k * stride + i]. It only writes: reading a fresh page first would fault it twice, and
// stall the other threads.
static void store_channels(const Tabulation *work, size_t first, int count, const float *parts,
                           size_t stride)
{
    const Convention *convention = &work->table->layout.convention;
    size_t slots = (size_t)convention->channel_count;
    for (size_t slot = 0; slot < slots; slot++) {
        const Channel *channel = convention->channels[slot];
        float *out = &work->table->values[first * slots + slot];
        bool is_first = true;
        for (size_t k = 0; channel->integral == work->integral && k < MAX_PARTS; k++) {
            for (size_t i = 0; channel->parts & PART(k) && i < (size_t)count; i++) {
                out[i * slots] =
                    (is_first ? (float)channel->constant : out[i * slots]) + parts[k * stride + i];
            }
            is_first &= !(channel->parts & PART(k));
        }
        for (size_t i = 0; !is_first && channel->is_complement && i < (size_t)count; i++) {
            out[i * slots] = 1 - out[i * slots];
        }
    }
}

static void compute_texels(void *context, int batch, int thread)
{
    (void)thread;
    const Tabulation *work = context;
    const Layout *layout = &work->table->layout;
    int first = batch * BATCH;
    int count = min_int(BATCH, layout->width * layout_row_count(layout) - first);

    ShadingPoint points[BATCH] = {{0}};
    for (int i = 0; i < count; i++) {
        points[i] = layout_point(layout, (first + i) % layout->width, (first + i) / layout->width);
    }
    Parts values[BATCH];
    work->integral->compute(work->estimator, points, count, values);

    float parts[MAX_PARTS * BATCH] = {0};
    for (int part = 0; part < work->integral->part_count; part++) {
        for (int i = 0; i < count; i++) {
            parts[part * BATCH + i] = (float)values[i].part[part];
        }
    }
    store_channels(work, (size_t)first, count, parts, BATCH);
}

static double *node_values(const Tabulation *work, int part, int y_node)
{
    return &work->at_nodes[(size_t)(part * work->y.count + y_node) * (size_t)work->x.count];
}

static float *node_row(const Tabulation *work, int part, int y_node)
{
    return &work->node_rows[(size_t)(part * work->y.count + y_node) * (size_t)work->row_length];
}

static void compute_nodes(void *context, int batch, int thread)
{
    (void)thread;
    const Tabulation *work = context;
    const Convention *convention = &work->table->layout.convention;
    int first = batch * BATCH;
    int count = min_int(BATCH, work->x.count * work->y.count - first);

    // Nodes that share their n_dot_v follow each other.
    bool by_columns = convention->x->input == INPUT_N_DOT_V;
    int xs[BATCH];
    int ys[BATCH];
    ShadingPoint points[BATCH] = {{0}};
    for (int i = 0; i < count; i++) {
        xs[i] = by_columns ? (first + i) / work->y.count : (first + i) % work->x.count;
        ys[i] = by_columns ? (first + i) % work->y.count : (first + i) / work->x.count;
        points[i] = layout_point(&work->table->layout, 0, work->first_row);
        *point_input(&points[i], convention->x->input) = work->x.values[xs[i]];
        if (convention->y) {
            *point_input(&points[i], convention->y->input) = work->y.values[ys[i]];
        }
    }
    Parts values[BATCH];
    work->integral->compute(work->estimator, points, count, values);

    for (int part = 0; part < work->integral->part_count; part++) {
        for (int i = 0; i < count; i++) {
            node_values(work, part, ys[i])[xs[i]] = values[i].part[part];
        }
    }
}

static void interpolate_along_x(const Tabulation *work)
{
    Rows weights = {work->x_weights, work->x.count, work->row_length};
    for (int part = 0; part < work->integral->part_count; part++) {
        for (int y_node = 0; y_node < work->y.count; y_node++) {
            SELECT_KERNEL(work->estimator->isa, blend_rows_precisely)
            (&weights, node_values(work, part, y_node), node_row(work, part, y_node));
        }
    }
}

// The user's BRDF may have kinks and may gain energy, so it is neither interpolated nor clamped.
static bool is_of_own_brdf(const Tabulation *work)
{
    return work->estimator->brdf.own && work->integral->takes_own_brdf;
}

// A polynomial overshoots a little, so each part is kept above its lower bound, and the sum of an
// albedo's parts at or below 1.
static void keep_in_range(const Tabulation *work, float *parts)
{
    const Integral *integral = work->integral;
    const Layout *layout = &work->table->layout;
    bool is_capped =
        integral->is_albedo && visibility_conserves_energy(layout->convention.visibility);
    int width = layout->width;
    float room[MAX_TABLE_SIZE];
    for (int i = 0; i < width; i++) {
        room[i] = is_capped ? 1 : INFINITY;
    }
    // Backward, so that it is the large a, and not the small b, that gives way.
    for (int part = integral->part_count - 1; part >= 0; part--) {
        float *values = &parts[(size_t)part * (size_t)work->row_length];
        float low = (float)integral->ranges[part].low;
        for (int i = 0; i < width; i++) {
            float value = values[i] > low ? values[i] : low;
            values[i] = value < room[i] ? value : room[i];
            room[i] -= values[i];
        }
    }
}

// Makes BLEND_OUTPUTS rows of the slice.
static void interpolate_along_y(void *context, int group, int thread)
{
    const Tabulation *work = context;
    const Layout *layout = &work->table->layout;
    size_t length = (size_t)work->row_length;
    size_t parts = (size_t)work->integral->part_count;
    float *blended = &work->blended[(size_t)thread * BLEND_OUTPUTS * parts * length];
    int first = group * BLEND_OUTPUTS;

    for (size_t part = 0; part < parts; part++) {
        const float *weights[BLEND_OUTPUTS];
        float *outputs[BLEND_OUTPUTS];
        for (int k = 0; k < BLEND_OUTPUTS; k++) {
            int y = layout_flip_row(layout, min_int(first + k, layout->height - 1));
            weights[k] = &work->y.weights[(size_t)y * (size_t)work->y.count];
            outputs[k] = &blended[((size_t)k * parts + part) * length];
        }
        Rows rows = {node_row(work, (int)part, 0), work->y.count, work->row_length};
        SELECT_KERNEL(work->estimator->isa, blend_rows)(&rows, weights, outputs);
    }
    for (int k = 0; k < min_int(BLEND_OUTPUTS, layout->height - first); k++) {
        float *row = &blended[(size_t)k * parts * length];
        if (!is_of_own_brdf(work)) {
            keep_in_range(work, row);
        }
        store_channels(work, (size_t)(work->first_row + first + k) * (size_t)layout->width,
                       layout->width, row, length);
    }
}

static const NodeDensity *densities(const Tabulation *work)
{
    static const NodeDensity none[INPUT_COUNT] = {{0, 0}};
    if (is_of_own_brdf(work)) {
        return none;
    }
    return method_is_quadrature(&work->estimator->method) ? work->integral->nodes
                                                          : work->integral->sampled_nodes;
}

static bool interpolates(const Tabulation *work)
{
    bool has_nodes = false;
    for (int input = 0; input < INPUT_COUNT; input++) {
        has_nodes |= densities(work)[input].base > 0;
    }
    // Along an axis that the integral ignores, one node serves every texel.
    for (int side = 0; side < 2; side++) {
        const Axis *axis = layout_axis(&work->table->layout, side).axis;
        has_nodes |= axis && !work->integral->inputs[axis->input];
    }
    return has_nodes && method_interpolates(&work->estimator->method);
}

static bool place_nodes(const Tabulation *work, int side, Arena *arena, AxisNodes *nodes,
                        Error *error)
{
    TexelAxis texels = layout_axis(&work->table->layout, side);
    bool varies = texels.axis && work->integral->inputs[texels.axis->input];
    return axis_nodes_place(&texels, varies ? &densities(work)[texels.axis->input] : NULL, arena,
                            nodes, error);
}

static bool plan_nodes(Tabulation *work, int threads, Arena *arena, Error *error)
{
    if (!place_nodes(work, 0, arena, &work->x, error) ||
        !place_nodes(work, 1, arena, &work->y, error)) {
        return false;
    }
    size_t rows = (size_t)work->integral->part_count * (size_t)work->y.count;
    work->row_length = divide_rounding_up(work->table->layout.width, BLEND_BLOCK) * BLEND_BLOCK;
    work->at_nodes = arena_alloc(arena, rows * (size_t)work->x.count, sizeof(double), error);
    work->node_rows = arena_alloc(arena, rows * (size_t)work->row_length, sizeof(float), error);
    size_t length = (size_t)work->row_length;
    work->x_weights = arena_alloc(arena, (size_t)work->x.count * length, sizeof(float), error);
    work->blended = arena_alloc(arena, (size_t)threads * BLEND_OUTPUTS * MAX_PARTS * length,
                                sizeof(float), error);
    if (!work->at_nodes || !work->node_rows || !work->x_weights || !work->blended) {
        return false;
    }
    const float *weight = work->x.weights;
    for (int column = 0; column < work->table->layout.width; column++) {
        for (size_t n = 0; n < (size_t)work->x.count; n++) {
            work->x_weights[n * length + (size_t)column] = *weight++;
        }
    }
    return true;
}

bool tabulate(const Integral *integral, const Estimator *estimator, const Compute *compute,
              Table *table, Error *error)
{
    const Layout *layout = &table->layout;
    Tabulation work = {.integral = integral, .estimator = estimator, .table = table};
    if (!interpolates(&work)) {
        int batches = divide_rounding_up(layout->width * layout_row_count(layout), BATCH);
        parallel_for(compute, "integrating", batches, compute_texels, &work);
        return true;
    }
    Arena scratch = {0};
    bool planned = plan_nodes(&work, compute->threads, &scratch, error);
    for (; planned && work.first_row < layout_row_count(layout); work.first_row += layout->height) {
        int batches = divide_rounding_up(work.x.count * work.y.count, BATCH);
        parallel_for(compute, "integrating", batches, compute_nodes, &work);
        interpolate_along_x(&work);
        parallel_for(compute, "interpolating", divide_rounding_up(layout->height, BLEND_OUTPUTS),
                     interpolate_along_y, &work);
    }
    arena_free(&scratch);
    return planned;
}
