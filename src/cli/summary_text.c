#include <stdio.h>

#include "cli/summary.h"

enum {
    MOST_PARAMETERS_SHOWN = 8
};

static void write_lut(const LutConfig *lut, const ProbeResult *probe, Buffer *out)
{
    const Method *method = &lut->method;
    buffer_printf(out, "table %s: %d x %d, %s", lut->name, lut->layout.width, lut->layout.height,
                  method->sequence->entry.name);
    if (!method_is_quadrature(method)) {
        buffer_printf(out, ", %s", method->sampler->entry.name);
    }
    buffer_printf(out, ", %d samples\n  ", method_samples(method));
    convention_describe(&lut->layout.convention, out);
    buffer_printf(out, "\n  worst error %.1e in %d probes (%s at n_dot_v %.3g, roughness %.3g)\n",
                  probe->max_error, probe->probe_count, probe->channel->entry.name,
                  probe->where.n_dot_v, probe->where.roughness);
}

static void write_fit(const FitConfig *config, const Fit *fit, Buffer *out)
{
    const Target *target = &fit->target;
    buffer_printf(out, "fit %s: %s%s for %s\n", config->name,
                  fit->model->entry.name ? fit->model->entry.name : "a formula",
                  fit->objective ? "" : ", not refitted,",
                  config->lut                    ? config->lut->name
                  : config->csv_path             ? config->csv_path
                  : target->kind == TARGET_CURVE ? target->curve->entry.name
                                                 : "an expression");
    const FitErrors *errors = &fit->errors;
    buffer_printf(out, "  %srms %.4g, max %.4g (in fp16 %.2g), cost %d\n",
                  errors->is_relative ? "relative " : "", errors->rms, errors->max.size,
                  errors->half_max, fit->cost);

    int count = fit->graph.parameter_count;
    for (int i = 0; i < count && count <= MOST_PARAMETERS_SHOWN; i++) {
        buffer_printf(out, "%s%s = ", i == 0 ? "  " : ", ", graph_parameter_name(&fit->graph, i));
        buffer_print_float(out, fit->coefficients[i]);
        buffer_print(out, i == count - 1 ? "\n" : "");
    }
}

static void write_level(const char *label, const LevelSummary *level, Buffer *out)
{
    buffer_printf(out, "  %-10s %5d %10.3f %8.2f%%", label, level->size, level->roughness,
                  100 * level->energy);
    if (level->error.probe_count > 0) {
        buffer_printf(out, " %9.3f%% %9.3f%%", 100 * level->error.rms, 100 * level->error.max);
    }
    buffer_print(out, "\n");
}

static void write_environment(const char *name, const Environment *environment, Buffer *out)
{
    buffer_printf(out, "environment %s: from %d x %d, %s; %d probes against brute force\n", name,
                  environment->source_width, environment->source_height, environment->projection,
                  environment->worst_error.probe_count);
    buffer_print(out, "  level       size  roughness    energy  rms error  max error\n");
    for (int i = 0; i < environment->settings.mips.level_count; i++) {
        char label[16];
        snprintf(label, sizeof label, "%d", i);
        write_level(label, &environment->levels[i], out);
    }
    write_level("irradiance", &environment->irradiance_level, out);
}

void summary_write_text(const Bake *bake, Buffer *out)
{
    const Config *config = &bake->config;
    for (int i = 0; i < bake->luts_done; i++) {
        write_lut(&config->luts[i], &bake->luts[i].probe, out);
    }
    for (int i = 0; i < bake->fits_done; i++) {
        write_fit(&config->fits[i], &bake->fits[i].fit, out);
    }
    for (int i = 0; i < bake->environments_done; i++) {
        write_environment(config->environments[i].name, &bake->environments[i].environment, out);
    }
    for (int i = 0; i < bake->comparisons_done; i++) {
        buffer_print(out, "\n");
        comparison_write_text(&bake->comparisons[i], out);
    }
    if (bake->convergence) {
        buffer_print(out, out->size > 0 ? "\n" : "");
        convergence_write_text(bake->convergence, out);
    }
}

static void write_storage(const Parcel *parcel, Buffer *out)
{
    buffer_printf(out, " (%s", parcel->type->entry.name);
    if (parcel->rounding_error > 0) {
        buffer_printf(out, ", rounded by up to %.1e", parcel->rounding_error);
    }
    if (parcel->first_row) {
        buffer_printf(out, "; in this file, first row %s", parcel->first_row);
    }
    buffer_print(out, ")");
}

void summary_write_files_text(const Bake *bake, Buffer *out)
{
    const char *gap = out->size > 0 ? "\n" : "";
    for (const Parcel *parcel = bake->delivery.first; parcel; parcel = parcel->next) {
        if (parcel->is_input) {
            continue;
        }
        buffer_printf(out, "%s%-9s  %s", gap, parcel_outcome(bake, parcel), parcel->path);
        if (parcel->type) {
            write_storage(parcel, out);
        }
        buffer_print(out, "\n");
        gap = "";
    }
}
