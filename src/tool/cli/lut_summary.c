#include "core/integrate/own_brdf.h"
#include "core/table/table_methods.h"
#include "tool/cli/summary.h"

static void write_place(const Channel *channel, ShadingPoint where, Buffer *out)
{
    buffer_printf(out, " (%s at n_dot_v %.3g, roughness %.3g", channel->entry.name, where.n_dot_v,
                  where.roughness);
    if (channel->integral && channel->integral->inputs[INPUT_IOR]) {
        buffer_printf(out, ", ior %.5g", where.ior);
    }
    buffer_print(out, ")\n");
}

static bool own_reaches_floor(const Layout *layout)
{
    ShadingPoint first = layout_point(layout, 0, 0);
    ShadingPoint last = layout_point(layout, layout->width - 1, layout->height - 1);
    return first.roughness < MIN_OWN_ROUGHNESS || last.roughness < MIN_OWN_ROUGHNESS;
}

void lut_summary_text(const LutConfig *lut, const BakedLut *baked, Buffer *out)
{
    const Layout *layout = &baked->table.layout;
    buffer_printf(out, "table %s: %d x %d", lut->name, layout->width, layout->height);
    if (layout->depth > 1) {
        buffer_printf(out, " x %d", layout->depth);
    }
    if (lut->tolerance > 0) {
        buffer_printf(out, ", for a tolerance of %g", lut->tolerance);
    }
    buffer_print(out, "; ");
    methods_describe(&layout->convention, &lut->method, out);
    buffer_print(out, "\n  ");
    convention_describe(&layout->convention, out);
    const OwnBrdf *own = layout->convention.brdf;
    if (own && own->bindings) {
        buffer_printf(out, "\n  its inputs are taken so: %s", own->bindings);
    }
    if (own && own_reaches_floor(layout)) {
        buffer_printf(out, "\n  a roughness below %.2g is evaluated at that value",
                      MIN_OWN_ROUGHNESS);
    }

    if (convention_lobe_fit(&layout->convention)) {
        buffer_print(out, "\n  L1 distance of its lobes, as stored, from the BRDF's (0 is exact, 2 "
                          "no overlap):\n    ");
        lobe_distances_describe(&baked->lobes, out);
        buffer_print(out, "\n");
        return;
    }
    const ProbeResult *probe = &baked->probe;
    buffer_printf(out, "\n  %s: worst error %.1e in %d probes",
                  layout->convention.texel_values == TEXELS_FITTED
                      ? "the integrals themselves"
                      : "at its texels, before rounding",
                  probe->max_error, probe->probe_count);
    write_place(probe->channel, probe->where, out);

    const SampledError *sampled = &baked->sampled;
    if (baked->is_sampled_in_full) {
        buffer_printf(out, "  as sampled at %d x %d points: rms %.1e, max %.2g", SAMPLED_GRID,
                      SAMPLED_GRID, sampled->rms, sampled->max);
        write_place(sampled->channel, sampled->where, out);
        buffer_printf(out, "  halfway between those points: max %.2g", baked->halfway.max);
        write_place(baked->halfway.channel, baked->halfway.where, out);
    } else if (sampled->max > 0) {
        buffer_printf(out, "  between them, as a shader samples it: up to about %.2g",
                      sampled->max);
        write_place(sampled->channel, sampled->where, out);
    }
    if (layout->depth > 1) {
        buffer_print(out,
                     "  these figures lack the error between slices, which may be far larger\n");
    }
}

// The keys stay where no channel uses the table's method, so that programs can rely on them.
static void write_method_json(const Convention *convention, const Method *method, JsonWriter *json)
{
    if (convention_uses_method(convention)) {
        method_write_json(method, json);
    } else {
        json_string(json, "sequence", "none");
        json_string(json, "importance", "none");
        json_number(json, "samples", 0);
        if (method->sequence->is_seeded) {
            json_number(json, "seed", method->seed);
        }
    }
    own_methods_write_json(convention, json);
}

void lut_summary_json(const LutConfig *lut, const BakedLut *baked, JsonWriter *json)
{
    const Layout *layout = &baked->table.layout;
    json_begin_object(json, NULL);
    json_string(json, "name", lut->name);
    layout_write_json(layout, json);
    if (layout->convention.brdf && layout->convention.brdf->bindings) {
        json_string(json, "brdf_inputs", layout->convention.brdf->bindings);
    }
    write_method_json(&layout->convention, &lut->method, json);

    ProbeResult worst = lut_gated_error(baked);
    json_number(json, "probes", worst.probe_count);
    json_number(json, "max_error", worst.max_error);
    json_begin_object(json, "max_error_at");
    json_string(json, "channel", worst.channel->entry.name);
    json_number(json, "n_dot_v", worst.where.n_dot_v);
    json_number(json, "roughness", worst.where.roughness);
    json_end_object(json);

    if (convention_lobe_fit(&layout->convention)) {
        lobe_distances_write_json(&baked->lobes, json);
    } else if (baked->is_sampled_in_full) {
        json_begin_object(json, "sampled");
        json_number(json, "rms", baked->sampled.rms);
        json_number(json, "max", baked->sampled.max);
        json_number(json, "halfway_max", baked->halfway.max);
        json_end_object(json);
    } else {
        json_number(json, "sampled_max_estimate", baked->sampled.max);
    }
    json_end_object(json);
}
