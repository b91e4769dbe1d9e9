#include <string.h>

#include "tool/config/sections.h"

// ".h" is both an image format and a language. For an environment it holds code (the mip mapping or
// the harmonics); for a table it holds the texels.
static bool is_code(const char *path, CodeKind code)
{
    return code && language_find(path) && (code == CODE_ENVIRONMENT || !format_find(path));
}

static const Container *container_of(OutputName output)
{
    const Container *container = preset_container(output.preset, output.path);
    return container && (container->holds_skybox || !output.is_skybox) ? container : NULL;
}

bool output_is_image(OutputName output)
{
    const Container *container = container_of(output);
    return container ? !container->is_code
                     : format_find(output.path) && !is_code(output.path, output.code);
}

bool output_suits(OutputName output, const char *key, const char *value)
{
    const Container *container = container_of(output);
    const Format *format = format_find(output.path);
    if (strcmp(key, "language") == 0) { // JSON and an engine's loader stay what they are.
        return !container && language_find(output.path) != catalog_row(&LANGUAGES, LANGUAGE_JSON);
    }
    if (strcmp(key, "encoding") == 0 && container) {
        return catalog_find(&ENCODINGS, value) == encoding_of(container->encoding);
    }
    if (strcmp(key, "encoding") == 0) { // It would turn floats into integers, and clip the light.
        bool is_asked = output.type && format_allows(format, output.type);
        return encoding_allows(encoding_of(ENCODING_SRGB),
                               is_asked ? output.type : pixel_type(format->types[0]));
    }
    if (strcmp(key, "zstd") == 0) {
        return container ? container->allows_zstd : format->allows_zstd;
    }
    const PixelType *type = catalog_find(&PIXEL_TYPES, value);
    return type && (container ? type->id == container->type : format_allows(format, type));
}

// The engine takes its container in one type and encoding, so the keys can only agree.
static bool store_as_container(Output *output, Error *error)
{
    const Container *container = output->container;
    EncodeOptions *image = &output->image;
    EncodeOptions stored = {.format = catalog_row(&FORMATS, container->format),
                            .type = pixel_type(container->type),
                            .encoding = encoding_of(container->encoding),
                            .zstd = image->zstd};
    if (image->type && image->type != stored.type) {
        return FAIL_INPUT(error, "%s must have type %s, not %s; leave the type out",
                          container->entry.summary, stored.type->entry.name,
                          image->type->entry.name);
    }
    if (image->encoding && image->encoding != stored.encoding) {
        return FAIL_INPUT(error, "%s cannot have encoding %s; leave the encoding out",
                          container->entry.summary, image->encoding->entry.name);
    }
    if (image->zstd && !container->allows_zstd) {
        return FAIL_INPUT(error, "%s cannot be compressed with zstd; leave that out",
                          container->entry.summary);
    }
    *image = stored;
    return true;
}

// An output's extension picks its format, unless it names a language.
static bool choose_format(Output *output, const OutputRules *rules, Error *error)
{
    if (output->language) {
        return language_check(output->language, rules->code, error);
    }
    OutputName name = {output->path, rules->code, rules->preset, .is_skybox = rules->is_skybox};
    output->container = container_of(name);
    if (output->container) {
        return output->container->is_code || store_as_container(output, error);
    }
    name.preset = preset_for_path(output->path);
    if (name.preset && !format_find(output->path)) {
        const char *kind = preset_container(name.preset, output->path)->entry.summary;
        if (rules->takes_containers && container_of(name)) {
            return FAIL_INPUT(error, "this is %s, which needs the preset %s", kind,
                              name.preset->entry.name);
        }
        if (rules->takes_images && !rules->code) {
            return FAIL_INPUT(
                error, "this is %s, which cannot hold this map; use a KTX2, DDS or EXR file", kind);
        }
    }
    if (rules->takes_images && !is_code(output->path, rules->code)) {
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
    for (size_t i = 0; !output->image.format && i < COUNT_OF(image_keys); i++) {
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
