#include "config/sections.h"

// An output's extension picks its format, unless it names a language.
static bool choose_format(Output *output, const OutputRules *rules, Error *error)
{
    if (output->language) {
        return language_check(output->language, rules->code, error);
    }
    const Language *language = language_find(output->path);
    // Beside a cubemap, a header is wanted for its mip mapping; beside a table, for its texels.
    bool is_code =
        language && rules->code && (rules->code == CODE_ENVIRONMENT || !format_find(output->path));
    if (rules->takes_images && !is_code) {
        output->image.format = format_require(output->path, error);
        if (!output->image.format && rules->code) {
            error_append(error, "or, for a shader, glsl, hlsl, wgsl or metal");
        }
        return output->image.format != NULL;
    }
    output->language = language_require(output->path, rules->code, error);
    return output->language != NULL;
}

static bool check_keys_apply(const Output *output, Error *error)
{
    static const char *const image_keys[] = {"type", "encoding", "zstd", "flip_y"};
    for (size_t i = 0; output->language && i < COUNT_OF(image_keys); i++) {
        const Setting *key = setting_get(output->setting, image_keys[i]);
        if (key) {
            return FAIL_AT(key, error, "%s is code, and this key is for images; remove it",
                           output->path);
        }
    }
    const Setting *texture = setting_get(output->setting, "texture");
    if (texture && !output->language) {
        return FAIL_AT(texture, error, "%s is an image, and this key is for shaders; remove it",
                       output->path);
    }
    return true;
}

static bool read_output(const Setting *item, const OutputRules *rules, Arena *arena, Output *output,
                        Error *error)
{
    output->setting = item;
    bool is_object = item->kind == SETTING_OBJECT;
    if (is_object &&
        !(check_object(item, rules->keys, error) && check_present(item, "file", error))) {
        return false;
    }
    if (!read_path(is_object ? setting_get(item, "file") : item, arena, &output->path, error) ||
        !read_row(setting_get(item, "language"), &LANGUAGES, &output->language, error) ||
        !read_row(setting_get(item, "type"), &PIXEL_TYPES, &output->image.type, error) ||
        !read_row(setting_get(item, "encoding"), &ENCODINGS, &output->image.encoding, error) ||
        !read_bool(setting_get(item, "zstd"), &output->image.zstd, error)) {
        return false;
    }
    if (!choose_format(output, rules, error)) {
        return fail_output(output, error);
    }
    return check_keys_apply(output, error);
}

bool outputs_read(const Setting *owner, const OutputRules *rules, Arena *arena, Outputs *outputs,
                  Error *error)
{
    List list;
    if (!read_list(setting_get(owner, "outputs"), (Range){0, MAX_ITEM_OUTPUTS}, &list, error)) {
        return false;
    }
    *outputs = (Outputs){arena_alloc(arena, (size_t)list.count, sizeof(Output), error), list.count};
    const Setting *item = list.first;
    for (int i = 0; outputs->items && i < list.count; i++, item = item->next) {
        if (!read_output(item, rules, arena, &outputs->items[i], error)) {
            return false;
        }
    }
    return outputs->items != NULL;
}
