#include "api/splitsum.h"

#include <stdio.h>
#include <string.h>

#include "os/locale.h"
#include "pipeline/steps.h"

// The caller's pointer to the table leads back to the memory behind it.
typedef struct {
    ss_table table;
    Arena arena;
} OwnedTable;

typedef struct {
    const char *text; // The config's path, or the settings.
    ss_options options;
    Compute compute;
    ss_table **table;
    Notes notes;
} Call;

static ss_status run(bool (*work)(Call *, Error *), Call call, const ss_options *options,
                     ss_error *result)
{
    call.options = options ? *options : (ss_options){0};
    call.compute = compute_default();
    call.compute.threads = call.options.threads ? call.options.threads : call.compute.threads;

    Error error = {0};
    LocaleScope locale;
    bool ok = (call.text || FAIL_INPUT(&error, "the first argument is NULL; pass a string")) &&
              ((call.compute.threads >= 1 && call.compute.threads <= MAX_THREADS) ||
               FAIL_INPUT(&error, "threads is %d; set it to 1 to %d, or to 0 for all cores",
                          call.compute.threads, MAX_THREADS)) &&
              (locale_enter_plain(&locale) || fail_out_of_memory(&error));
    if (ok) {
        ok = work(&call, &error);
        locale_leave(&locale);
    }
    for (const char *note = notes_next(&call.notes, NULL); note && call.options.on_warning;
         note = notes_next(&call.notes, note)) {
        call.options.on_warning(call.options.context, note);
    }
    buffer_free(&call.notes.texts);
    if (result) {
        snprintf(result->message, sizeof result->message, "%s", ok ? "" : error.message);
    }
    return ok ? SS_OK : (ss_status)error.status;
}

static bool bake_config(Call *call, Error *error)
{
    const ss_options *options = &call->options;
    Bake bake = {
        .options = {call->compute, options->output_dir, .only_check = options->check != 0}};
    bool ok = bake_load(&bake, call->text, error) && bake_run(&bake, error) &&
              (options->check ? delivery_check(&bake.delivery, &bake.notes, error)
                              : delivery_write(&bake.delivery, (LastStep){0}, error));
    call->notes = bake.notes;
    bake.notes = (Notes){0};
    bake_free(&bake);
    return ok;
}

static bool read_settings(const char *settings, Arena *arena, LutConfig *lut, Error *error)
{
    size_t size = strnlen(settings, MAX_CONFIG_BYTES + 1);
    if (size > MAX_CONFIG_BYTES) {
        return FAIL_INPUT(error, "the settings are longer than %d bytes; shorten them",
                          MAX_CONFIG_BYTES);
    }
    const char *text = text_decode((Bytes){(const uint8_t *)settings, size}, arena, error);
    const Setting *root = text ? setting_parse(text, arena, error) : NULL;
    if (!root || !lut_config_read(root, arena, lut, error)) {
        return false;
    }
    if (lut->outputs.count > 0 || (lut->encoding && lut->encoding->id != ENCODING_LINEAR)) {
        return FAIL_INPUT(error,
                          "a table in memory is linear and has no outputs; use ss_bake for files");
    }
    return true;
}

static bool create_table(Call *call, Error *error)
{
    if (!call->table) {
        return FAIL_INPUT(error, "table is NULL; pass the address of a pointer");
    }
    Arena arena = {0};
    LutConfig lut;
    BakedLut baked = {0};
    OwnedTable *owned = arena_alloc(&arena, 1, sizeof *owned, error);
    if (!owned || !read_settings(call->text, &arena, &lut, error) ||
        !lut_integrate(&lut, &call->compute, &arena, &baked, error)) {
        arena_free(&arena);
        return false;
    }
    owned->table =
        (ss_table){lut.layout.width, lut.layout.height, lut.layout.convention.channel_count,
                   baked.table.values, baked.probe.max_error};
    owned->arena = arena;
    *call->table = &owned->table;
    return true;
}

const char *ss_version(void)
{
    return SPLITSUM_VERSION;
}

ss_status ss_bake(const char *config_path, const ss_options *options, ss_error *error)
{
    return run(bake_config, (Call){.text = config_path}, options, error);
}

ss_status ss_table_create(const char *settings, const ss_options *options, ss_table **table,
                          ss_error *error)
{
    if (table) {
        *table = NULL;
    }
    return run(create_table, (Call){.text = settings, .table = table}, options, error);
}

void ss_table_free(ss_table *table)
{
    if (table) {
        Arena arena = ((OwnedTable *)table)->arena;
        arena_free(&arena);
    }
}
