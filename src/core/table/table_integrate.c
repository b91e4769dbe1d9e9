// Bakes a table: each integral that its channels are made of, in turn.
#include <math.h>

#include "core/integrate/own_survey.h"
#include "core/table/fitted.h"
#include "core/table/lobe_distance.h"
#include "core/table/tabulate.h"
#include "support/os/memory.h"

enum {
    MOST_NODES = 128 * 128 // A bound on those of one slice.
};

// Where the integrals are really computed.
static Layout computed_layout(const Layout *layout)
{
    return layout->convention.texel_values == TEXELS_FITTED ? fitted_target_layout(layout)
                                                            : *layout;
}

double table_work(const Layout *layout, const Method *method)
{
    Layout computed = computed_layout(layout);
    int texels = computed.width * computed.height;
    const OwnBrdf *own = layout->convention.brdf;
    if (own) { // Each texel is computed, and two operations take as long as a sample of GGX.
        return (double)method_samples(method) * texels * max_int(own->graph.node_count / 2, 8);
    }
    return (double)method_samples(method) *
           (method_interpolates(method) ? min_int(texels, MOST_NODES) : texels) * layout->depth;
}

// Of the integrals that take as long whatever the table's method.
static bool check_own_work(const Layout *layout, Error *error)
{
    const Convention *convention = &layout->convention;
    Layout computed = computed_layout(layout);
    for (int slot = 0; slot < convention->channel_count; slot++) {
        const Channel *channel = convention->channels[slot];
        double work = channel->integral ? channel->integral->texel_work : 0;
        for (int side = 0; channel->integral && side < MAX_AXES; side++) {
            TexelAxis texels = layout_axis(&computed, side);
            work *= texels.axis && channel->integral->inputs[texels.axis->input]
                        ? texels.texel_count
                        : 1;
        }
        if (work > MAX_TABLE_WORK) {
            return FAIL_INPUT(error,
                              "%s is slow to compute, and %d x %d texels of it would take too "
                              "long; lower \"size\"",
                              channel->entry.name, layout->width, layout->height);
        }
    }
    return true;
}

static bool check_fitted(const Layout *layout, Error *error)
{
    if (max_int(layout->width, layout->height) > MAX_FITTED_SIZE) {
        return FAIL_INPUT(error,
                          "fitted texels are for tables of up to %d a side; lower \"size\", or use "
                          "\"texel_values\": \"exact\"",
                          MAX_FITTED_SIZE);
    }
    if (layout->depth > 1) {
        return FAIL_INPUT(error, "fitted texels are for tables of one slice; give one \"ior\", or "
                                 "use \"texel_values\": \"exact\"");
    }
    if (layout->convention.min_n_dot_v > 0) {
        return FAIL_INPUT(error, "fitted texels follow the integrals down to n_dot_v = 0; set "
                                 "\"min_n_dot_v\" to 0, or use \"texel_values\": \"exact\"");
    }
    return true;
}

bool table_check_work(const Layout *layout, const Method *method, Error *error)
{
    int samples = method_samples(method);
    if (method_is_quadrature(method) && samples > MAX_GAUSS_SAMPLES) {
        return FAIL_INPUT(error,
                          "gauss takes 1 to %d samples, not %d; leave \"samples\" out, as the "
                          "default is already exact",
                          MAX_GAUSS_SAMPLES, samples);
    }
    if (layout->convention.texel_values == TEXELS_FITTED && !check_fitted(layout, error)) {
        return false;
    }
    if (layout_row_count(layout) > MAX_TABLE_SIZE) {
        return FAIL_INPUT(error,
                          "%d slices of %d rows are past the limit of %d rows in all; lower "
                          "\"size\", or list fewer in \"ior\"",
                          layout->depth, layout->height, MAX_TABLE_SIZE);
    }
    double work = table_work(layout, method);
    if (work > MAX_TABLE_WORK) {
        return FAIL_INPUT(error,
                          "%d x %d texels of %d samples each are %.2g samples, past the limit of "
                          "%.2g; lower \"size\" or \"samples\"",
                          layout->width, layout->height, samples, work, MAX_TABLE_WORK);
    }
    return convention_check_lobe_fit(&layout->convention, error) && check_own_work(layout, error);
}

static bool has_axis_for(const Layout *layout, Input input)
{
    bool found = input == INPUT_IOR && layout->convention.ior_count == 1;
    for (int side = 0; side < MAX_AXES; side++) {
        const Axis *axis = layout_axis(layout, side).axis;
        found |= axis && axis->input == input;
    }
    return found;
}

static bool check_channels(const Layout *layout, Error *error)
{
    for (int slot = 0; slot < layout->convention.channel_count; slot++) {
        const Channel *channel = layout->convention.channels[slot];
        if (!channel_check(channel, error)) {
            return false;
        }
        for (Input input = 0; channel->integral && input < INPUT_COUNT; input++) {
            if (channel->integral->inputs[input] && !has_axis_for(layout, input)) {
                return FAIL_INPUT(error, "%s depends on %s, and no axis runs along that; add one",
                                  channel->entry.name, input_name(input));
            }
        }
    }
    return true;
}

static void fill_padding(Table *table, size_t value_count)
{
    const Convention *convention = &table->layout.convention;
    size_t stride = (size_t)convention->channel_count;
    for (size_t slot = 0; slot < stride; slot++) {
        const Channel *channel = convention->channels[slot];
        bool is_needed = !channel->integral && channel->constant != 0;
        for (size_t i = slot; is_needed && i < value_count; i += stride) {
            table->values[i] = (float)channel->constant;
        }
    }
}

bool table_create(const Layout *layout, Arena *arena, Table *table, Error *error)
{
    if (!check_channels(layout, error)) {
        return false;
    }
    size_t value_count = (size_t)layout->width * (size_t)layout_row_count(layout) *
                         (size_t)layout->convention.channel_count;
    *table = (Table){*layout, arena_alloc_dense(arena, value_count, sizeof(float), error)};
    if (table->values) {
        fill_padding(table, value_count);
    }
    return table->values != NULL;
}

static bool check_finite(const Table *table, Error *error)
{
    const Layout *layout = &table->layout;
    for (int row = 0; row < layout_row_count(layout); row++) {
        for (int i = 0; i < layout->width * layout->convention.channel_count; i++) {
            if (!isfinite(table_texel(table, 0, row)[i])) {
                ShadingPoint point =
                    layout_point(layout, i / layout->convention.channel_count, row);
                own_brdf_explain_not_finite(layout->convention.brdf, point, error);
                return false;
            }
        }
    }
    return true;
}

bool table_integrate(const Layout *layout, const Method *method, const Compute *compute,
                     Arena *arena, Table *table, Error *error)
{
    if (!table_check_work(layout, method, error) || !table_create(layout, arena, table, error)) {
        return false;
    }
    const Convention *convention = &layout->convention;
    const Integral *integrals[MAX_CHANNELS];
    int count = convention_integrals(convention, integrals);
    Arena scratch = {0};
    bool ok = true;
    for (int i = 0; ok && i < count; i++) {
        Method used = integral_method(integrals[i], method);
        const Estimator *estimator =
            estimator_of_brdf(convention_brdf(convention), &used, compute->isa, &scratch, error);
        ok = estimator && tabulate(integrals[i], estimator, compute, table, error) &&
             compute_check(compute, error);
    }
    arena_free(&scratch);
    return ok && (!convention->brdf || check_finite(table, error));
}
