#include "tool/cli/summary.h"

#include <math.h>

#include "tool/compare/terminal.h"

// The table of `splitsum fit` only says which integrals are meant, unless its texels are fitted.
static bool table_is_only_a_target(const Bake *bake)
{
    const Config *config = &bake->config;
    return !bake->config_path && config->fit_count > 0 && config->fits[0].lut &&
           !config->fits[0].spec.target.texels_name;
}

void summary_write_text(const Bake *bake, Buffer *out)
{
    const Config *config = &bake->config;
    if (!table_is_only_a_target(bake)) {
        for (int i = 0; i < bake->luts_done; i++) {
            lut_summary_text(&config->luts[i], &bake->luts[i], out);
        }
    } else if (bake->fits_done > 0) {
        const Fit *fit = &bake->fits[0].fit;
        Buffer text = {0};
        buffer_printf(&text, "target %s: %s, measured on %s", config->fits[0].lut->name,
                      fit->description, fit->errors.measured_on);
        terminal_paragraph(&text, out);
    }
    for (int i = 0; i < bake->fits_done; i++) {
        fit_summary_text(&config->fits[i], &bake->fits[i], out);
    }
    for (int i = 0; i < bake->environments_done; i++) {
        environment_summary_text(&config->environments[i], &bake->environments[i], out);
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

void summary_write_json(const Bake *bake, JsonWriter *json)
{
    const Config *config = &bake->config;
    json_begin_array(json, "luts");
    for (int i = 0; i < bake->luts_done; i++) {
        lut_summary_json(&config->luts[i], &bake->luts[i], json);
    }
    json_end_array(json);

    json_begin_array(json, "fits");
    for (int i = 0; i < bake->fits_done; i++) {
        fit_summary_json(&config->fits[i], &bake->fits[i], json);
    }
    json_end_array(json);

    json_begin_array(json, "environments");
    for (int i = 0; i < bake->environments_done; i++) {
        environment_summary_json(&config->environments[i], &bake->environments[i], json);
    }
    json_end_array(json);

    json_begin_array(json, "comparisons");
    for (int i = 0; i < bake->comparisons_done; i++) {
        json_begin_object(json, NULL);
        comparison_write_json(&bake->comparisons[i], json);
        json_end_object(json);
    }
    json_end_array(json);

    if (bake->convergence) {
        json_begin_object(json, "convergence");
        convergence_write_json(bake->convergence, json);
        json_end_object(json);
    }
}

static const char *file_status(const Bake *bake, const OutputFile *file)
{
    if (file->on_disk == FILE_SAME) {
        return "unchanged";
    }
    if (bake->options.only_check) {
        return file->on_disk == FILE_MISSING ? "missing" : "stale";
    }
    return "written";
}

static void write_losses_json(const OutputFile *file, JsonWriter *json)
{
    if (file->type->id == TYPE_BC6H) {
        json_number(json, "compression_error", file->compression_error);
    }
    if (file->light_kept_count > 0) {
        json_begin_array(json, "light_kept");
        for (int i = 0; i < file->light_kept_count; i++) {
            json_rgb(json, NULL, file->light_kept[i]);
        }
        json_end_array(json);
    }
}

static void write_storage(const OutputFile *file, Buffer *out)
{
    buffer_printf(out, " (%s", file->type->entry.name);
    if (file->rounding_error > 0) {
        buffer_printf(out, ", rounded by up to %.1e", file->rounding_error);
    }
    if (file->type->id == TYPE_BC6H) {
        buffer_printf(out, ", mean relative error %.2f%%", 100 * file->compression_error);
    }
    double worst = 1;
    for (int i = 0; i < 3 * file->light_kept_count; i++) {
        double kept = file->light_kept[i / 3][i % 3];
        worst = fabs(kept - 1) > fabs(worst - 1) ? kept : worst;
    }
    if (fabs(worst - 1) > 0.0005) {
        buffer_printf(out, "; as stored, a level %s %.1f%% of a colour's energy",
                      worst < 1 ? "keeps as little as" : "has as much as", 100 * worst);
    }
    if (file->first_row) {
        buffer_printf(out, "; in this file, first row %s", file->first_row);
    }
    buffer_print(out, ")");
}

void summary_write_files_text(const Bake *bake, Buffer *out)
{
    const char *gap = out->size > 0 ? "\n" : "";
    for (const OutputFile *file = bake->files.outputs; file; file = file->next) {
        buffer_printf(out, "%s%-9s  %s", gap, file_status(bake, file), file->path);
        if (file->type) {
            write_storage(file, out);
        }
        buffer_print(out, "\n");
        gap = "";
    }
}

void summary_write_files_json(const Bake *bake, JsonWriter *json)
{
    json_begin_array(json, "outputs");
    for (const OutputFile *file = bake->files.outputs; file; file = file->next) {
        json_begin_object(json, NULL);
        json_string(json, "file", file->path);
        json_string(json, "status", file_status(bake, file));
        if (file->type) {
            json_string(json, "type", file->type->entry.name);
            json_number(json, "rounding_error", file->rounding_error);
            write_losses_json(file, json);
        }
        if (file->first_row) {
            json_string(json, "first_row", file->first_row);
        }
        json_end_object(json);
    }
    json_end_array(json);
}
