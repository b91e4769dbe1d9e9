// A convergence study as text and as JSON.
#include "tool/compare/convergence.h"
#include "tool/compare/operand.h"
#include "tool/compare/terminal.h"

void convergence_write_text(const Convergence *study, Buffer *out)
{
    const ConvergenceSettings *settings = &study->settings;
    buffer_printf(
        out, "convergence: rms error of a and b by samples; %d x %d, %s, roughness from %g\n\n",
        settings->size, settings->size, settings->visibility->entry.name, settings->min_roughness);

    const int most_that_fit = 7;
    int shown = min_int(settings->count, most_that_fit);
    Buffer cells = {0};
    cells_add(&cells, "importance, sequence");
    for (int i = 0; i < shown; i++) {
        cells_add(&cells, "%d", settings->samples[spread_index(i, shown, settings->count)]);
    }
    cells_add(&cells, "order");
    for (int row = 0; row < study->curve_count; row++) {
        const ConvergenceCurve *curve = &study->curves[row];
        cells_add(&cells, "%s, %s", curve->sampler->entry.name, curve->sequence->entry.name);
        for (int i = 0; i < shown; i++) {
            cells_add(&cells, "%.1e", curve->rms[spread_index(i, shown, settings->count)]);
        }
        cells_add(&cells, "%.2f", curve->order);
    }
    terminal_table(&cells, shown + 2, out);
}

void convergence_write_json(const Convergence *study, JsonWriter *json)
{
    const ConvergenceSettings *settings = &study->settings;
    json_string(json, "visibility", settings->visibility->entry.name);
    json_number(json, "size", settings->size);
    json_number(json, "min_roughness", settings->min_roughness);
    json_number(json, "seed", settings->seed);
    json_begin_array(json, "samples");
    for (int i = 0; i < settings->count; i++) {
        json_number(json, NULL, settings->samples[i]);
    }
    json_end_array(json);

    json_begin_array(json, "curves");
    for (int i = 0; i < study->curve_count; i++) {
        const ConvergenceCurve *curve = &study->curves[i];
        json_begin_object(json, NULL);
        json_string(json, "sequence", curve->sequence->entry.name);
        json_string(json, "importance", curve->sampler->entry.name);
        json_numbers(json, "rms", curve->rms, settings->count);
        json_numbers(json, "max", curve->max, settings->count);
        json_number(json, "order", curve->order);
        json_end_object(json);
    }
    json_end_array(json);
}
