#include "integrate/tabulate.h"

#include "integrate/blend_kernel.h"

// Fills the channels that this integrand makes up, for `count` texels from `first` on. It only
// writes: reading a fresh page first would fault it twice, and stall the other threads.
static void store_channels(Table *table, const Integrand *integrand, int first, int count,
                           const float *const parts[MAX_PARTS])
{
    const Convention *convention = &table->layout.convention;
    size_t stride = (size_t)convention->channel_count;
    bool is_pair = integrand->part_count > 1;
    for (size_t slot = 0; slot < stride; slot++) {
        const Channel *channel = convention->channels[slot];
        float constant = (float)channel->constant;
        float of_first = (float)channel->weights[integrand->first];
        float of_second = is_pair ? (float)channel->weights[integrand->first + 1] : 0;
        if (of_first == 0 && of_second == 0) {
            continue;
        }
        float *out = &table->values[(size_t)first * stride + slot];
        for (size_t i = 0; i < (size_t)count; i++) {
            out[i * stride] = constant + of_first * parts[0][i] + of_second * parts[is_pair][i];
        }
    }
}

typedef struct {
    const Integrand *integrand;
    Table *table;
} TexelWork;

static void evaluate_texels(void *context, int batch, int thread)
{
    (void)thread;
    const TexelWork *work = context;
    const Integrand *integrand = work->integrand;
    const Layout *layout = &work->table->layout;
    int first = batch * BATCH;
    int count = min_int(BATCH, layout->width * layout->height - first);

    Surface surfaces[BATCH] = {{0}};
    for (int i = 0; i < count; i++) {
        surfaces[i] =
            layout_surface(layout, (first + i) % layout->width, (first + i) / layout->width);
    }
    double parts[MAX_PARTS][BATCH];
    integrand->evaluate(integrand->context, surfaces, count, parts);

    float values[MAX_PARTS][BATCH] = {{0}};
    for (int part = 0; part < integrand->part_count; part++) {
        for (int i = 0; i < count; i++) {
            values[part][i] = (float)parts[part][i];
        }
    }
    store_channels(work->table, integrand, first, count, (const float *[]){values[0], values[1]});
}

void tabulate_each_texel(const Integrand *integrand, const Compute *compute, Table *table)
{
    TexelWork work = {integrand, table};
    int batches = divide_rounding_up(table->layout.width * table->layout.height, BATCH);
    parallel_for(compute, "integrating", batches, evaluate_texels, &work);
}

typedef struct {
    const Integrand *integrand;
    Isa isa;
    Table *table;
    AxisNodes x, y;
    double *at_nodes; // [part][y node][x node]
    int row_length;   // The table's width, padded for the kernel.
    float *node_rows; // [part][y node][texel along x]
} NodeWork;

static double *node_values(const NodeWork *work, int part, int y_node)
{
    return &work->at_nodes[(size_t)(part * work->y.count + y_node) * (size_t)work->x.count];
}

static float *node_row(const NodeWork *work, int part, int y_node)
{
    return &work->node_rows[(size_t)(part * work->y.count + y_node) * (size_t)work->row_length];
}

static void evaluate_nodes(void *context, int batch, int thread)
{
    (void)thread;
    const NodeWork *work = context;
    const Integrand *integrand = work->integrand;
    bool transposed = work->table->layout.convention.x->is_roughness;
    const AxisNodes *n_dot_v = transposed ? &work->y : &work->x;
    const AxisNodes *roughness = transposed ? &work->x : &work->y;
    int first = batch * BATCH;
    int count = min_int(BATCH, work->x.count * work->y.count - first);

    Surface surfaces[BATCH] = {{0}};
    for (int i = 0; i < count; i++) {
        surfaces[i] = (Surface){n_dot_v->values[(first + i) / roughness->count],
                                roughness->values[(first + i) % roughness->count]};
    }
    double parts[MAX_PARTS][BATCH];
    integrand->evaluate(integrand->context, surfaces, count, parts);

    for (int part = 0; part < integrand->part_count; part++) {
        for (int i = 0; i < count; i++) {
            int v = (first + i) / roughness->count;
            int r = (first + i) % roughness->count;
            node_values(work, part, transposed ? v : r)[transposed ? r : v] = parts[part][i];
        }
    }
}

static void interpolate_along_x(void *context, int item, int thread)
{
    (void)thread;
    const NodeWork *work = context;
    const double *values = node_values(work, item / work->y.count, item % work->y.count);
    float *row = node_row(work, item / work->y.count, item % work->y.count);

    const float *weight = work->x.weights;
    for (int column = 0; column < work->table->layout.width; column++) {
        double sum = 0;
        for (int n = 0; n < work->x.count; n++) {
            sum += (double)*weight++ * values[n];
        }
        row[column] = (float)sum;
    }
}

static void interpolate_along_y(void *context, int row, int thread)
{
    (void)thread;
    const NodeWork *work = context;
    const Integrand *integrand = work->integrand;
    const Layout *layout = &work->table->layout;
    const float *weights =
        &work->y.weights[(size_t)layout_flip_row(layout, row) * (size_t)work->y.count];

    int width = layout->width;
    float room[MAX_TABLE_SIZE];
    for (int i = 0; i < width; i++) {
        room[i] = integrand->largest_sum;
    }
    float parts[MAX_PARTS][MAX_TABLE_SIZE];
    // Backward, so that it is the large a, and not the small b, that gives way.
    for (int part = clamp_int(integrand->part_count, 1, MAX_PARTS) - 1; part >= 0; part--) {
        float *values = parts[part];
        Rows rows = {node_row(work, part, 0), work->y.count, work->row_length};
        SELECT_KERNEL(work->isa, blend_rows)(&rows, weights, values);
        for (int i = 0; i < width; i++) {
            float value = values[i] > 0 ? values[i] : 0;
            values[i] = value < room[i] ? value : room[i];
            room[i] -= values[i];
        }
    }
    store_channels(work->table, integrand, row * width, width,
                   (const float *[]){parts[0], parts[1]});
}

static NodeDensity density_along(const Integrand *integrand, const Axis *axis)
{
    return axis->is_roughness ? integrand->along_roughness : integrand->along_n_dot_v;
}

static bool plan_nodes(NodeWork *work, Arena *arena, Error *error)
{
    const Layout *layout = &work->table->layout;
    const Convention *convention = &layout->convention;
    TexelAxis x = {convention->x, convention->grid, layout->width};
    TexelAxis y = {convention->y, convention->grid, layout->height};
    if (!axis_nodes_place(&x, density_along(work->integrand, x.axis), arena, &work->x, error) ||
        !axis_nodes_place(&y, density_along(work->integrand, y.axis), arena, &work->y, error)) {
        return false;
    }
    size_t rows = (size_t)work->integrand->part_count * (size_t)work->y.count;
    work->row_length = divide_rounding_up(layout->width, BLEND_BLOCK) * BLEND_BLOCK;
    work->at_nodes = arena_alloc(arena, rows * (size_t)work->x.count, sizeof(double), error);
    work->node_rows = arena_alloc(arena, rows * (size_t)work->row_length, sizeof(float), error);
    return work->at_nodes && work->node_rows;
}

bool tabulate_from_nodes(const Integrand *integrand, const Compute *compute, Table *table,
                         Error *error)
{
    Arena scratch = {0};
    NodeWork work = {.integrand = integrand, .isa = compute->isa, .table = table};
    bool planned = plan_nodes(&work, &scratch, error);
    if (planned) {
        int batches = divide_rounding_up(work.x.count * work.y.count, BATCH);
        parallel_for(compute, "integrating", batches, evaluate_nodes, &work);
        parallel_for(compute, NULL, integrand->part_count * work.y.count, interpolate_along_x,
                     &work);
        parallel_for(compute, "interpolating", table->layout.height, interpolate_along_y, &work);
    }
    arena_free(&scratch);
    return planned;
}
