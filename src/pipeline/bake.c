#include "os/path.h"
#include "pipeline/depfile.h"
#include "pipeline/steps.h"

char *read_text_file(const char *path, uint64_t max_size, TextDecoder *decode, Arena *arena,
                     Error *error)
{
    FileView file;
    char *text = file_open(path, max_size, &file, error) ? decode(file.bytes, arena, error) : NULL;
    file_close(&file);
    if (!text) {
        error_prefix(error, "%s", path);
    }
    return text;
}

bool fail_item(const Setting *item, const char *name, Error *error)
{
    if (item->place.line > 0) {
        error_prefix(error, "\"%s\"", name);
    }
    return FAIL_LOCATED(item, error);
}

static const char *config_folder(Bake *bake, Error *error)
{
    return bake->config_path ? path_folder(bake->config_path, &bake->arena, error) : "";
}

const char *bake_add_input(Bake *bake, const char *path, Error *error)
{
    const char *folder = config_folder(bake, error);
    const Parcel *input = folder ? delivery_add_input(&bake->delivery, folder, path, error) : NULL;
    return input ? input->path : NULL;
}

bool bake_add_output(Bake *bake, const Setting *setting, const char *path, Parcel **first,
                     Error *error)
{
    Parcel *parcel = delivery_add_output(&bake->delivery, bake->options.output_dir, path, error);
    *first = *first ? *first : parcel;
    return parcel || FAIL_LOCATED(setting, error);
}

bool bake_add_outputs(Bake *bake, const Outputs *outputs, Parcel **first, Error *error)
{
    bool ok = true;
    for (int i = 0; ok && i < outputs->count; i++) {
        ok = bake_add_output(bake, outputs->items[i].setting, outputs->items[i].path, first, error);
    }
    return ok;
}

bool bake_load(Bake *bake, const char *path, Error *error)
{
    bake->config_path = path;
    const char *text = read_text_file(path, MAX_CONFIG_BYTES, text_decode, &bake->arena, error);
    if (!text) {
        return false;
    }
    const Setting *root = setting_parse(text, &bake->arena, error);
    return (root && config_read(root, &bake->arena, &bake->config, error)) ||
           FAIL_WITHIN(error, "%s", path);
}

typedef bool Step(Bake *bake, int index, Error *error);

static bool for_each(Bake *bake, int count, Step *step, Error *error)
{
    bool ok = true;
    for (int i = 0; ok && i < count; i++) {
        ok = step(bake, i, error);
    }
    return ok;
}

static bool find_output_dir(Bake *bake, Error *error)
{
    if (!bake->options.output_dir) {
        const char *folder = config_folder(bake, error);
        const char *joined =
            folder ? path_join(folder, bake->config.output_dir, &bake->arena, error) : NULL;
        bake->options.output_dir = joined ? path_shorten(joined, &bake->arena, error) : NULL;
    }
    return bake->options.output_dir != NULL;
}

static bool plan(Bake *bake, Error *error)
{
    const Config *config = &bake->config;
    bake->luts = arena_alloc(&bake->arena, (size_t)config->lut_count, sizeof(BakedLut), error);
    bake->fits = arena_alloc(&bake->arena, (size_t)config->fit_count, sizeof(BakedFit), error);
    bake->environments = arena_alloc(&bake->arena, (size_t)config->environment_count,
                                     sizeof(BakedEnvironment), error);
    bool wants_depfile = bake->options.depfile && !bake->options.only_check;

    return bake->luts && bake->fits && bake->environments && find_output_dir(bake, error) &&
           (!bake->config_path ||
            delivery_add_input(&bake->delivery, "", bake->config_path, error)) &&
           for_each(bake, config->lut_count, lut_plan, error) &&
           for_each(bake, config->fit_count, fit_plan, error) &&
           for_each(bake, config->environment_count, environment_plan, error) &&
           reports_plan(bake, error) &&
           (!wants_depfile || depfile_add(&bake->delivery, bake->options.depfile, error));
}

bool bake_run(Bake *bake, Error *error)
{
    const Config *config = &bake->config;
    if (config->lut_count + config->fit_count + config->environment_count == 0 &&
        !config->has_convergence) {
        notes_add(&bake->notes,
                  "the config has nothing to bake; add \"luts\", \"fits\" or \"environments\"");
    }
    bake->is_complete = plan(bake, error) && for_each(bake, config->lut_count, lut_step, error) &&
                        for_each(bake, config->fit_count, fit_step, error) &&
                        for_each(bake, config->environment_count, environment_step, error) &&
                        reports_step(bake, error) && buffer_check(&bake->notes.texts, error);
    if (!bake->is_complete && bake->config_path) {
        error_prefix(error, "%s", bake->config_path);
    }
    return bake->is_complete;
}

void bake_free(Bake *bake)
{
    delivery_free(&bake->delivery);
    buffer_free(&bake->notes.texts);
    buffer_free(&bake->fit_log);
    arena_free(&bake->truth.arena);
    arena_free(&bake->arena);
}
