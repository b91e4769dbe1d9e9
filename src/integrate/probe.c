#include "integrate/probe.h"

#include <math.h>

#include "integrate/reference.h"

// Each stands for the texel nearest to it.
static const Surface PROBES[] = {
    // The corners; the smooth, grazing one is the hardest.
    {0, 0},
    {1, 0},
    {0, 1},
    {1, 1},
    // Along the ridge n_dot_v = alpha, where the table is steepest, and beside it.
    {0.001, 0.03},
    {0.004, 0.03},
    {0.004, 0.06},
    {0.01, 0.03},
    {0.012, 0.11},
    {0.03, 0.1},
    {0.03, 0.2},
    {0.1, 0.16},
    {0.09, 0.33},
    {0, 0.2},
    // The open field.
    {0.3, 0.25},
    {0.25, 0.55},
    {0.7, 0.3},
    {0.7, 0.6},
    {0.45, 0.85},
    {1, 0.45},
};

typedef struct {
    int column, row;
    ProbeResult result;
} Probe;

typedef struct {
    const Table *table;
    Probe probes[COUNT_OF(PROBES)];
    int count;
} Probing;

static int nearest_texel(const Axis *axis, const Grid *grid, int count, Surface surface)
{
    double coordinate =
        axis->coordinate_of(axis->is_roughness ? surface.roughness : surface.n_dot_v);
    return clamp_int((int)floor(grid_index(grid, coordinate, count) + 0.5), 0, count - 1);
}

static void add_probe(Probing *probing, Surface surface)
{
    const Layout *layout = &probing->table->layout;
    const Convention *convention = &layout->convention;
    int column = nearest_texel(convention->x, convention->grid, layout->width, surface);
    int row = layout_flip_row(
        layout, nearest_texel(convention->y, convention->grid, layout->height, surface));
    for (int i = 0; i < probing->count; i++) {
        if (probing->probes[i].column == column && probing->probes[i].row == row) {
            return;
        }
    }
    probing->probes[probing->count++] = (Probe){.column = column, .row = row};
}

static void run_probe(void *context, int index, int thread)
{
    (void)thread;
    Probing *probing = context;
    Probe *probe = &probing->probes[index];
    const Convention *convention = &probing->table->layout.convention;
    Surface surface = layout_surface(&probing->table->layout, probe->column, probe->row);
    const float *texel = table_texel(probing->table, probe->column, probe->row);

    double truth[MAX_CHANNELS];
    reference_channels(convention, surface, truth);
    for (int i = 0; i < convention->channel_count; i++) {
        double error = fabs((double)texel[i] - truth[i]) / fmax(truth[i], 1);
        error = isnan(error) ? (double)INFINITY : error;
        if (i == 0 || error > probe->result.max_error) {
            probe->result = (ProbeResult){error, surface, convention->channels[i], probing->count};
        }
    }
}

ProbeResult table_probe(const Table *table, const Compute *compute)
{
    Probing probing = {.table = table};
    for (size_t i = 0; i < COUNT_OF(PROBES); i++) {
        add_probe(&probing, PROBES[i]);
    }
    parallel_for(compute, NULL, probing.count, run_probe, &probing);

    ProbeResult worst = probing.probes[0].result;
    for (int i = 1; i < probing.count; i++) {
        if (probing.probes[i].result.max_error > worst.max_error) {
            worst = probing.probes[i].result;
        }
    }
    return worst;
}
