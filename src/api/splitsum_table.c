// A table in memory.
#include "api/splitsum_table.h"

#include "tool/pipeline/lut_brdf.h"
#include "tool/pipeline/steps.h"

static bool read_settings(const char *json, Bake *bake, LutConfig *lut, Error *error)
{
    const Setting *root = settings_parse(json, bake, error);
    if (!root || !lut_config_read(root, &bake->arena, lut, error) ||
        !settings_refuse_files(lut->outputs.count > 0, error)) {
        return false;
    }
    lut->name = lut->name ? lut->name : "the table";
    // Release 1.0.0 took this key, so it is no error.
    if (lut->type && lut->type->id != TYPE_F32) {
        notes_add(&bake->notes,
                  "\"type\" has no effect, since a table in memory holds 32-bit floats; remove it, "
                  "or use ss_bake for a file of %s",
                  lut->type->entry.name);
    }
    return !lut->encoding || lut->encoding->id == ENCODING_LINEAR ||
           FAIL_AT(setting_get(root, "encoding"), error,
                   "a table in memory is linear; remove this, or use ss_bake for files");
}

static ss_layout describe(const Layout *layout)
{
    const Convention *convention = &layout->convention;
    ss_layout described = {
        .x = convention->x->entry.name,
        .y = convention->y->entry.name,
        .grid = convention->grid->entry.name,
        .flip_y = convention->flip_y,
        .slice_count = layout->depth,
        .iors = convention->ior_count > 0 ? convention->iors : NULL,
    };
    for (int i = 0; i < convention->channel_count; i++) {
        described.channels[i] = convention->channels[i]->entry.name;
    }
    return described;
}

static bool create_table(Bake *bake, const void *json, void *opaque, Error *error)
{
    TableResult *result = opaque;
    if (!read_settings(json, bake, &result->config, error) ||
        !lut_brdf_read(bake, &result->config, error) ||
        !lut_integrate(&result->config, &bake->options.compute, &bake->arena, &result->baked,
                       &bake->notes, error)) {
        return false;
    }
    const Table *table = &result->baked.table;
    result->table = (ss_table){table->layout.width, table->layout.height,
                               table->layout.convention.channel_count, table->values,
                               lut_gated_error(&result->baked).max_error};
    result->layout = describe(&table->layout);
    return true;
}

ss_status ss_table_create(const char *settings, const ss_options *options, ss_table **table,
                          ss_error *error)
{
    ss_status status;
    Request request = {create_table, settings, sizeof(TableResult), .has_no_receiver = !table};
    ss_table *result = call_run(request, options, &status, error);
    if (table) {
        *table = result;
    }
    return status;
}

const ss_layout *ss_table_layout(const ss_table *table)
{
    return table ? &((const TableResult *)table)->layout : NULL;
}

void ss_table_free(ss_table *table)
{
    call_free_result(table);
}
