#include "core/table/probe.h"

#include <math.h>

#include "core/table/lobe_distance.h"

// Each stands for the texel nearest to it.
static const struct {
    double n_dot_v, roughness;
} PROBES[] = {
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

// Along an axis of any other input, the probes take the texels in turn, from end to end.
static int nearest_texel(const Layout *layout, int side, int probe)
{
    TexelAxis texels = layout_axis(layout, side);
    if (texels.axis && texels.axis->input > INPUT_ROUGHNESS) {
        return probe * (texels.texel_count - 1) / ((int)COUNT_OF(PROBES) - 1);
    }
    ShadingPoint point = shading_point(PROBES[probe].n_dot_v, PROBES[probe].roughness);
    return (int)floor(texel_axis_index(&texels, point) + 0.5);
}

static void add_probe(Probing *probing, int probe)
{
    const Layout *layout = &probing->table->layout;
    int column = nearest_texel(layout, 0, probe);
    int row = layout_flip_row(layout, nearest_texel(layout, 2, probe) * layout->height +
                                          nearest_texel(layout, 1, probe));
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
    ShadingPoint point = layout_point(&probing->table->layout, probe->column, probe->row);
    const float *texel = table_texel(probing->table, probe->column, probe->row);

    if (convention_lobe_fit(convention)) {
        probe->result = (ProbeResult){table_lobe_distance(probing->table, point), point,
                                      convention->channels[0], .probe_count = probing->count};
        return;
    }
    double truth[MAX_CHANNELS];
    convention_reference(convention, point, truth);
    for (int i = 0; i < convention->channel_count; i++) {
        double error = fabs((double)texel[i] - truth[i]) / fmax(truth[i], 1);
        error = isnan(error) ? (double)INFINITY : error;
        if (i == 0 || error > probe->result.max_error) {
            probe->result =
                (ProbeResult){error, point, convention->channels[i], .probe_count = probing->count};
        }
    }
}

ProbeResult table_probe(const Table *table, const Compute *compute)
{
    Probing probing = {.table = table};
    for (int i = 0; i < (int)COUNT_OF(PROBES); i++) {
        add_probe(&probing, i);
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
