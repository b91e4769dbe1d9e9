#include "tool/pipeline/bake.h"

#include "support/os/path.h"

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
    const InputFile *input = folder ? file_set_add_input(&bake->files, folder, path, error) : NULL;
    return input ? input->path : NULL;
}

bool bake_add_output(Bake *bake, const Setting *setting, const char *path, OutputFile **file,
                     Error *error)
{
    *file = file_set_add_output(&bake->files, bake->options.output_dir, path, error);
    return *file || FAIL_LOCATED(setting, error);
}

bool bake_add_outputs(Bake *bake, Outputs *outputs, Error *error)
{
    bool ok = true;
    for (int i = 0; ok && i < outputs->count; i++) {
        Output *output = &outputs->items[i];
        ok = bake_add_output(bake, output->setting, output->path, &output->file, error);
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

bool bake_find_output_dir(Bake *bake, Error *error)
{
    if (!bake->options.output_dir) {
        const char *folder = config_folder(bake, error);
        const char *joined =
            folder ? path_join(folder, bake->config.output_dir, &bake->arena, error) : NULL;
        bake->options.output_dir = joined ? path_shorten(joined, &bake->arena, error) : NULL;
    }
    return bake->options.output_dir != NULL;
}

void bake_free(Bake *bake)
{
    file_set_free(&bake->files);
    buffer_free(&bake->notes.texts);
    buffer_free(&bake->fit_log);
    arena_free(&bake->truth.arena);
    arena_free(&bake->arena);
}
